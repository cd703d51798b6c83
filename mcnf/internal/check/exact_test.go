package check

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

func rat(v float64) *big.Rat           { return new(big.Rat).SetFloat64(v) }
func plus(a, b *big.Rat) *big.Rat      { return new(big.Rat).Add(a, b) }
func times(a, b float64) *big.Rat      { return new(big.Rat).Mul(rat(a), rat(b)) }
func nearest(a *big.Rat) float64       { v, _ := a.Float64(); return v }
func huge(r *rand.Rand) float64        { return math.Ldexp(1+float64(r.IntN(2))*r.Float64(), r.IntN(130)) }
func decimal(r *rand.Rand) float64     { return float64(1+r.IntN(500)) / 10 }
func above(v float64, a *big.Rat) bool { return rat(v).Cmp(a) > 0 }

func TestASumKnowsItsError(t *testing.T) {
	for seed := range uint64(500) {
		r := rand.New(rand.NewPCG(seed, 1))
		var s sum
		exact, factors := new(big.Rat), make([][2]float64, 20)
		for i := range factors {
			factors[i] = [2]float64{huge(r), decimal(r) - 25}
			if i >= 12 { // the largest terms may cancel
				factors[i] = [2]float64{-factors[i-12][0], factors[i-12][1]}
			}
			s.addProduct(factors[i][0], factors[i][1])
			exact.Add(exact, times(factors[i][0], factors[i][1]))
		}
		err := new(big.Rat).Sub(plus(rat(s.high), rat(s.low)), exact)
		if err.Abs(err).Cmp(rat(s.doubt())) > 0 || above(s.floor(), exact) || s.doubt() > 1e-29*s.size {
			t.Fatalf("seed %d: %+v is off by %g", seed, s, nearest(err))
		}
		a, b := factors[0][0]*(r.Float64()-0.5), factors[0][1]
		if down, exact := addDown(a, b), plus(rat(a), rat(b)); above(down, exact) || !above(math.Nextafter(down, open), exact) {
			t.Fatalf("%v + %v rounds down to %v", a, b, down)
		}
	}
}

// exactBound returns the Lagrangian bound of a network of single demands, with Bellman and
// Ford's method on rational numbers.
func exactBound(n *model.Network, point *model.Point) *big.Rat {
	bound, lengths := new(big.Rat), make([]*big.Rat, len(n.Arcs))
	for a, arc := range n.Arcs {
		lengths[a] = plus(plus(rat(arc.Cost), rat(point.ArcPrices[a])), rat(point.NodePrices[arc.To]))
		bound.Sub(bound, times(point.ArcPrices[a], arc.Capacity))
	}
	for g, group := range n.Groups {
		for _, a := range group.Arcs {
			lengths[a].Add(lengths[a], rat(point.GroupPrices[g]))
		}
		bound.Sub(bound, times(point.GroupPrices[g], group.Capacity))
	}
	for v, capacity := range n.NodeCapacities {
		bound.Sub(bound, times(point.NodePrices[v], capacity))
	}
	for _, c := range n.Commodities {
		source, sink := c.Supplies[0], c.Supplies[1]
		distance := make([]*big.Rat, n.Nodes)
		distance[source.Node] = new(big.Rat)
		for range n.Nodes {
			for a, arc := range n.Arcs {
				if from, to := distance[arc.From], distance[arc.To]; from != nil && (to == nil || plus(from, lengths[a]).Cmp(to) < 0) {
					distance[arc.To] = plus(from, lengths[a])
				}
			}
		}
		least := distance[sink.Node]
		if sink.Optional && rat(sink.Penalty).Cmp(least) < 0 {
			least = rat(sink.Penalty)
		}
		bound.Add(bound, new(big.Rat).Mul(least, rat(source.Amount)))
	}
	return bound
}

func TestSearchesCannotHideANegativeCycle(t *testing.T) {
	for cost, optimal := range map[float64]bool{0.3: true, 0.299: false} {
		problem, point := fork()
		problem.Network.Commodities[0], point.Aggregates[0].Flow.Amounts[0] = model.Demand("", 0, 1, 1), 2
		problem.Network.Arcs[2].Cost, problem.Network.Arcs[3].Cost = cost, -(0.1 + 0.2)
		if m := Optimality(problem, point, nil); m.Within(1e-8) != optimal {
			t.Errorf("with a way back at %v: %+v", cost, m)
		}
	}
}

func TestTheBoundOfANetworkIsNeverAboveTheExactOne(t *testing.T) {
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 2))
		price := func() float64 { return []float64{0, 0, decimal(r), huge(r)}[r.IntN(4)] }
		n, point, heights := &model.Network{Nodes: 7}, new(model.Point), make([]float64, 7)
		for v := range heights { // their falls make costs negative, but no cycle
			heights[v] = float64(seed%2) * decimal(r) * math.Pow10(r.IntN(9))
		}
		for a := range int32(18) {
			arc := model.Arc{From: r.Int32N(7), To: r.Int32N(7), Cost: decimal(r), Capacity: decimal(r)}
			if a < 6 {
				arc.From, arc.To = a, a+1
			}
			arc.Cost += heights[arc.From] - heights[arc.To]
			n.Arcs, point.ArcPrices = append(n.Arcs, arc), append(point.ArcPrices, price())
		}
		for range n.Nodes {
			n.NodeCapacities, point.NodePrices = append(n.NodeCapacities, decimal(r)), append(point.NodePrices, price())
		}
		n.Groups, point.GroupPrices = []model.Group{{Capacity: decimal(r), Arcs: []int32{1, 4, 9}}}, []float64{price()}
		for k := range int32(4) {
			c := model.Demand("", r.Int32N(3), 3+r.Int32N(4), decimal(r))
			if r.IntN(2) == 0 {
				c.AllowShortfall(price())
			}
			n.Commodities, point.Aggregates = append(n.Commodities, c), append(point.Aggregates, model.Aggregate{Members: []int32{k}})
		}
		exact := exactBound(n, point)
		for refine, loss := range map[bool]float64{false: 1e-14, true: 1e-28} {
			d := dual{gauge: gauge{unit: 1}, costs: 1, horizon: math.MaxFloat64, refine: refine}
			newNetwork(n, nil).dual(&d, point, nil)
			lost := nearest(new(big.Rat).Sub(exact, plus(rat(d.objective.high), rat(d.objective.low))))
			if above(d.objective.floor(), exact) || lost < -d.objective.doubt() || lost > loss*d.objective.size {
				t.Fatalf("seed %d, refined %v: %+v is %g below the exact bound", seed, refine, d.objective, lost)
			}
		}
	}
}

// A neck has two demands that take a cheap or a dear arc, and then one that they fill. The
// least cost is known exactly, and a price of any size on the last arc proves it.
type neck struct {
	cheap, dear, first, second, capacity, price float64
	wasted                                      bool // the flows take the dear arc
}

func newNeck(r *rand.Rand) neck {
	k := neck{cheap: decimal(r), first: decimal(r), second: decimal(r), price: huge(r), wasted: r.IntN(2) == 0}
	k.dear, k.capacity = k.cheap+decimal(r), k.first+k.second // which may be too small by a rounding error
	if r.IntN(3) == 0 {
		k.capacity *= 1 - math.Pow(10, -9-6*r.Float64())
	}
	if short := nearest(new(big.Rat).Sub(plus(rat(k.first), rat(k.second)), rat(k.capacity))); k.wasted && short > 0 && r.IntN(2) == 0 {
		k.price = (k.dear - k.cheap) * (k.first + k.second) / short // what the overload is worth is just what is wasted
	}
	return k
}

func (k neck) network(r *rand.Rand) (*model.Problem, *model.Point) {
	n := &model.Network{Nodes: 3,
		Arcs:        []model.Arc{{From: 0, To: 1, Cost: k.cheap, Capacity: open}, {From: 0, To: 1, Cost: k.dear, Capacity: open}, {From: 1, To: 2, Capacity: k.capacity}},
		Commodities: []model.Commodity{model.Demand("", 0, 2, k.first), model.Demand("", 0, 2, k.second)}}
	point, arc := &model.Point{ArcPrices: []float64{0, 0, k.price}}, int32(0)
	if k.wasted {
		arc = 1
	}
	flow := func(amount float64) model.Flow {
		return model.Flow{Arcs: []int32{arc, 2}, Amounts: []float64{amount, amount}}
	}
	point.Aggregates = []model.Aggregate{{Members: []int32{0}, Flow: flow(k.first)}, {Members: []int32{1}, Flow: flow(k.second)}}
	if r.IntN(2) == 0 {
		point.Aggregates = []model.Aggregate{{Members: []int32{0, 1}, Flow: flow(k.first + k.second)}}
	}
	for i := range point.Aggregates {
		switch b := &point.Aggregates[i]; r.IntN(3) {
		case 0:
			b.Anchors = []model.Anchor{{Potential: huge(r)}}
		case 1:
			b.Potentials = []float64{0, -n.Arcs[arc].Cost, -n.Arcs[arc].Cost - k.price}
		}
	}
	return &model.Problem{Network: n}, point
}

// program has a row for each demand, which its two columns meet, and one for the capacity.
func (k neck) program(t *testing.T) (*model.Problem, *model.Point) {
	entries := sparse.NewTriplets(3, 4)
	for j := range 4 {
		entries.Add(j/2, j, 1)
		entries.Add(2, j, 1)
	}
	a, err := entries.ToCSC()
	if err != nil {
		t.Fatal(err)
	}
	lp := &model.LP{A: a, Cost: []float64{k.cheap, k.dear, k.cheap, k.dear}, Lower: make([]float64, 4), Upper: []float64{open, open, open, open},
		RowLower: []float64{k.first, k.second, -open}, RowUpper: []float64{k.first, k.second, k.capacity}}
	point := &model.Point{Values: []float64{k.first, 0, k.second, 0}, Duals: []float64{k.cheap + k.price, k.cheap + k.price, -k.price}}
	if k.wasted {
		point = &model.Point{Values: []float64{0, k.first, 0, k.second}, Duals: []float64{k.dear + k.price, k.dear + k.price, -k.price}}
	}
	return &model.Problem{LP: lp}, point
}

func TestNoMultiplierHidesAGap(t *testing.T) {
	proved := 0
	for seed := range uint64(5000) {
		r := rand.New(rand.NewPCG(seed, 3))
		k := newNeck(r)
		least := plus(times(k.cheap, k.first), times(k.cheap, k.second))
		feasible := plus(rat(k.first), rat(k.second)).Cmp(rat(k.capacity)) <= 0
		judge := func(problem *model.Problem, point *model.Point) {
			m := Optimality(problem, point, nil)
			if m.Within(1e-8) {
				proved++
			}
			if k.wasted && m.Within(1e-8) || feasible && m.DualResidual == 0 && above(m.DualObjective, least) {
				t.Fatalf("seed %d: %+v has %+v, and the least is %v", seed, k, m, nearest(least))
			}
			if _, err := Infeasibility(problem, point, 1e-8, nil); feasible && err == nil {
				t.Fatalf("seed %d: %+v is proved infeasible", seed, k)
			}
		}
		judge(k.network(r))
		judge(k.program(t))
	}
	if proved < 500 {
		t.Errorf("only %d of the optima are proved", proved)
	}
}

func TestACostBesideAHugePriceStillCounts(t *testing.T) {
	n := &model.Network{Nodes: 3, Commodities: []model.Commodity{model.Demand("", 0, 2, 10)},
		Arcs: []model.Arc{{From: 0, To: 1, Cost: 0.1, Capacity: open}, {From: 1, To: 2, Cost: 0.2, Capacity: 10}}}
	flow := model.Flow{Arcs: []int32{0, 1}, Amounts: []float64{10, 10}}
	point := &model.Point{ArcPrices: []float64{0, 1 << 60}, Aggregates: []model.Aggregate{{Members: []int32{0}, Flow: flow}}}
	if m := Optimality(&model.Problem{Network: n}, point, nil); !m.Within(1e-12) {
		t.Errorf("%+v", m)
	}
}

func TestAHugeCirculationHidesNoMissingFlow(t *testing.T) {
	n := &model.Network{Nodes: 4, Commodities: []model.Commodity{model.Demand("", 0, 2, 10)},
		Arcs: []model.Arc{{From: 0, To: 1, Capacity: open, TwoWay: true}, {From: 1, To: 0, Capacity: open}, {From: 2, To: 3, Capacity: open}, {From: 3, To: 2, Capacity: open}}}
	flow := model.Flow{Arcs: []int32{0, 1, 2, 3}, Amounts: []float64{1 << 70, 1 << 70, 1 << 70, 1 << 70}}
	point := &model.Point{ArcPrices: make([]float64, 4), Aggregates: []model.Aggregate{{Members: []int32{0}, Flow: flow, Potentials: make([]float64, 4)}}}
	if m := Optimality(&model.Problem{Network: n}, point, nil); m.PrimalResidual < 0.1 {
		t.Errorf("%+v", m)
	}
}

// The rows are x + y + z ≤ 1 and y + z = 0, so x is at most 1. The ray's other columns are
// free, and so long that the rounding of the first row would lose x.
func TestAHugeRayHidesNoRow(t *testing.T) {
	entries := sparse.NewTriplets(2, 3)
	for _, at := range [][2]int{{0, 0}, {0, 1}, {0, 2}, {1, 1}, {1, 2}} {
		entries.Add(at[0], at[1], 1)
	}
	a, err := entries.ToCSC()
	if err != nil {
		t.Fatal(err)
	}
	lp := &model.LP{A: a, Cost: []float64{-1, 0, 0}, Lower: []float64{0, -open, -open}, Upper: []float64{open, open, open}, RowLower: []float64{-open, 0}, RowUpper: []float64{1, 0}}
	point, ray := &model.Point{Values: make([]float64, 3)}, &model.Point{Values: []float64{1, 1 << 60, -(1 << 60)}}
	if Unboundedness(&model.Problem{LP: lp}, point, ray, 1e-8, nil) == nil {
		t.Error("the ray passes")
	}
}

// The row is x/10⁶ ≥ 1, which x = 10⁶ meets.
func TestATinyCertificateHidesNoColumn(t *testing.T) {
	a := &sparse.CSC{Rows: 1, Cols: 1, Start: []int32{0, 1}, Index: []int32{0}, Value: []float64{1e-6}}
	lp := &model.LP{A: a, Cost: []float64{0}, Lower: []float64{0}, Upper: []float64{open}, RowLower: []float64{1}, RowUpper: []float64{open}}
	if _, err := Infeasibility(&model.Problem{LP: lp}, &model.Point{Duals: []float64{1e-20}}, 1e-8, nil); err == nil {
		t.Error("the certificate passes")
	}
}
