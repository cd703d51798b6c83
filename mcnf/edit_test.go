package mcnf_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"

	"github.com/braid/braid/mcnf"
)

// bakery returns a program whose optimum is 37, at 4, 6 and 0.
func bakery() *mcnf.Problem {
	p := new(mcnf.Problem)
	p.SetMaximize(true)
	p.SetOffset(1)
	columns := []mcnf.Column{p.AddColumn("bread", 3, 0, open), p.AddColumn("cake", 4, 0, open), p.AddColumn("", 1, 0, open)}
	for i, row := range [][]float64{{1, 1, 1, 10}, {1, 2, 1, 16}, {0, 1, 5, 50}} {
		p.AddRow([]string{"flour", "oven", ""}[i], -open, row[3])
		for _, j := range columns {
			p.SetCoefficient(mcnf.Row(i), j, row[j])
		}
	}
	return p
}

func TestABuiltProgramIsLikeOneFromAFile(t *testing.T) {
	for _, p := range []*mcnf.Problem{bakery(), converted(t, bakery(), "p.mps"), converted(t, bakery(), "p.json")} {
		if s := solve(t, p, mcnf.Settings{}); !near(s.Objective, 37, 1e-7) || p.Size().Nonzeros != 8 || !p.Maximize() || p.Offset() != 1 {
			t.Errorf("%+v: %+v", p.Size(), s.Summary)
		}
		cake, _ := p.FindColumn("cake")
		oven, _ := p.FindRow("oven")
		p.SetCoefficient(oven, cake, 0)
		if s := solve(t, p, mcnf.Settings{}); !near(s.Objective, 41, 1e-7) || p.Size().Nonzeros != 7 {
			t.Errorf("with no oven for cake, %+v: %+v", p.Size(), s.Summary)
		}
	}
	for want, build := range map[float64]func(*mcnf.Problem){
		2: func(p *mcnf.Problem) { p.SetOffset(2) },
		3: func(p *mcnf.Problem) { p.AddColumn("", 1, 3, 4) },
		0: func(p *mcnf.Problem) { p.AddRow("", -1, 1) },
	} {
		if s := solve(t, with(new(mcnf.Problem), build), mcnf.Settings{}); !near(s.Objective, want, 1e-7) {
			t.Errorf("%+v, want %g", s.Summary, want)
		}
	}
}

func TestCoefficientsMayComeInAnyOrder(t *testing.T) {
	p, r, want := bakery(), rand.New(rand.NewPCG(1, 2)), map[[2]int]float64{}
	for step := range 400 {
		if step%50 == 0 {
			p.AddRow("", 0, 1)
			p.AddColumn("", 0, 0, 1)
		}
		cell := [2]int{r.IntN(len(p.RowNames())), r.IntN(len(p.ColumnNames()))}
		want[cell] = float64(r.IntN(3))
		p.SetCoefficient(mcnf.Row(cell[0]), mcnf.Column(cell[1]), want[cell])
		if step%7 == 0 {
			if err := mcnf.ModelOf(p).LP.A.Validate(); err != nil {
				t.Fatal(err)
			}
		}
		for cell, value := range want {
			if got := p.Coefficient(mcnf.Row(cell[0]), mcnf.Column(cell[1])); got != value {
				t.Fatalf("step %d: %v is %g, want %g", step, cell, got, value)
			}
		}
	}
}

func TestCopiesOfAProgramChangeByThemselves(t *testing.T) {
	for what, edit := range map[string]func(*mcnf.Problem){
		"row":           func(p *mcnf.Problem) { p.AddRow("new", 0, 1) },
		"column":        func(p *mcnf.Problem) { p.AddColumn("new", 1, 0, 1) },
		"coefficient":   func(p *mcnf.Problem) { p.SetCoefficient(0, 0, 7) },
		"cost":          func(p *mcnf.Problem) { p.SetColumnCost(0, 7) },
		"row bounds":    func(p *mcnf.Problem) { p.SetRowBounds(0, 1, 7) },
		"column bounds": func(p *mcnf.Problem) { p.SetColumnBounds(0, 1, 7) },
		"sense":         func(p *mcnf.Problem) { p.SetMaximize(false) },
		"offset":        func(p *mcnf.Problem) { p.SetOffset(7) },
	} {
		before, after := contents(t, bakery()), contents(t, with(bakery(), edit))
		for _, copyOf := range []func(*mcnf.Problem) *mcnf.Problem{(*mcnf.Problem).Clone, func(p *mcnf.Problem) *mcnf.Problem { return must(p.Program("")) }} {
			p := bakery()
			first, second := copyOf(p), copyOf(p)
			edit(p)
			edit(first)
			if before == after || contents(t, p) != after || contents(t, first) != after || contents(t, second) != before {
				t.Errorf("a change of the %s shows in a copy", what)
			}
		}
	}
}

func TestAnAssignedCopyKeepsTheListsThatItBorrows(t *testing.T) {
	for what, edit := range edits {
		p := twoRoads()
		q := *p
		q.SetGeographic(true)
		want := contents(t, &q)
		edit(p)
		if contents(t, &q) != want {
			t.Errorf("a change of the %s shows in the copy", what)
		}
	}
}

func TestAnEditCopiesOnlyItsList(t *testing.T) {
	p := ringRoad(1, 9, 5, true)
	p.SetCommodityCost(1, 0, 2)
	old, q := mcnf.ModelOf(p).Network, p.Clone()
	q.SetCapacity(0, 1)
	if n := mcnf.ModelOf(q).Network; &n.Roads[0] != &old.Roads[0] {
		t.Error("a capacity copies the roads")
	}
	q.SetCost(0, 1)
	if n := mcnf.ModelOf(q).Network; &n.Commodities[0] != &old.Commodities[0] || &n.NodeNames[0] != &old.NodeNames[0] {
		t.Error("an arc's edit copies the commodities or the nodes")
	}
	q = p.Clone()
	q.SetDemand(1, 9)
	n := mcnf.ModelOf(q).Network
	if &n.Arcs[0] != &old.Arcs[0] || &n.Commodities[0].Supplies[0] != &old.Commodities[0].Supplies[0] || &n.Commodities[1].Terms[0] != &old.Commodities[1].Terms[0] {
		t.Error("a demand copies more than its own supplies")
	}
}

func TestAnEditAfterASolveIsValidated(t *testing.T) {
	bounded := func() *mcnf.Problem {
		p := network(3, [][4]float64{{0, 1, 1, open}, {1, 2, 1, open}}, []float64{2, 0, -2})
		p.SetBounds(0, 1, 1, open)
		p.AddClass("", 1)
		p.SetClass(0, 0)
		return p
	}
	for _, c := range []struct {
		p    *mcnf.Problem
		edit func(*mcnf.Problem)
		want string
	}{
		{bounded(), func(p *mcnf.Problem) { p.SetTwoWay(1, true) }, "two-way"},
		{bounded(), func(p *mcnf.Problem) { p.ForbidTransit(1) }, "may not be crossed"},
		{bounded(), func(p *mcnf.Problem) { p.BarClass(0, 1) }, "barred"},
		{bounded(), func(p *mcnf.Problem) { p.SetCapacity(0, -1) }, "capacity -1"},
		{bounded(), func(p *mcnf.Problem) { p.SetSupply(0, 0, math.NaN()) }, "not finite"},
		{bounded(), func(p *mcnf.Problem) { p.AddRow("", 0, 1) }, "is a network"},
		{plants(), func(p *mcnf.Problem) { p.SetDemand(0, 1) }, "not one demand"},
		{twoRoads(), func(p *mcnf.Problem) { p.SetDemand(0, -1) }, "cannot be -1"},
		{twoRoads(), func(p *mcnf.Problem) { p.SetDemand(4, 1) }, "no Commodity 4"},
		{bakery(), func(p *mcnf.Problem) { p.SetCoefficient(3, 0, 1) }, "no Row 3"},
		{bakery(), func(p *mcnf.Problem) { p.SetCoefficient(0, 0, math.NaN()) }, "not finite"},
		{bakery(), func(p *mcnf.Problem) { p.SetColumnCost(-1, 1) }, "no Column -1"},
		{bakery(), func(p *mcnf.Problem) { p.SetRowBounds(0, 0, math.NaN()) }, "row flour"},
		{bakery(), func(p *mcnf.Problem) { p.AddNode("") }, "is a linear program"},
	} {
		solve(t, c.p, mcnf.Settings{})
		c.edit(c.p)
		for _, p := range []*mcnf.Problem{c.p, c.p.Clone()} {
			if _, err := mcnf.Solve(t.Context(), p, mcnf.Settings{}); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("want %q, got %v", c.want, err)
			}
		}
	}
}

func TestADemandComesBackFromZero(t *testing.T) {
	for _, ends := range [][2]mcnf.Node{{0, 1}, {1, 0}} {
		build := func(amount float64) *mcnf.Problem {
			p := network(2, [][4]float64{{0, 1, 1, 3}, {1, 0, 2, 3}})
			p.SetPenalty(p.AddDemand("", ends[0], ends[1], amount), 9)
			return p
		}
		for how, p := range map[string]*mcnf.Problem{
			"added":  build(0),
			"set":    with(build(2), func(p *mcnf.Problem) { p.SetDemand(0, 0) }),
			"scaled": with(build(2), func(p *mcnf.Problem) { p.ScaleDemands(0) }),
		} {
			if s := solve(t, p, mcnf.Settings{}); s.Objective != 0 {
				t.Errorf("%s to 0: %+v", how, s.Summary)
			}
			for _, name := range []string{"p.json", "p.csv"} {
				if s := solve(t, converted(t, p, name), mcnf.Settings{}); s.Objective != 0 {
					t.Errorf("%s to 0, as %s: %+v", how, name, s.Summary)
				}
			}
			p.SetDemand(0, 5)
			if from, to, amount, _ := p.Demand(0); from != ends[0] || to != ends[1] || amount != 5 || contents(t, p) != contents(t, build(5)) {
				t.Errorf("%s to 0 and back:\n%s", how, contents(t, p))
			}
		}
	}
}

func TestLookupsFollowEdits(t *testing.T) {
	p := new(mcnf.Problem)
	for i := range 200 {
		v := p.AddNode(fmt.Sprint("n", i%150))
		a := p.AddArc(v, 0, 1, 1)
		if got, found := p.FindArc(fmt.Sprint(i + 1)); !found || got != a {
			t.Fatalf("arc %d is not found by its number", a)
		}
		p.SetArcName(a, fmt.Sprint("a", i))
		node, _ := p.FindNode(fmt.Sprint("n", i%150))
		arc, _ := p.FindArc(fmt.Sprint("a", i/2))
		if _, found := p.FindArc(fmt.Sprint(i + 1)); found || int(node) != i%150 || int(arc) != i/2 {
			t.Fatalf("step %d: node %d, arc %d, and the old name gives %v", i, node, arc, found)
		}
	}
	var group sync.WaitGroup
	for i := range 4 {
		group.Go(func() {
			q, name := p.Clone(), fmt.Sprint("own", i)
			q.AddDemand(name, 1, 0, 1)
			q.AddGroup(name, 1, 0)
			q.AddClass(name, 1)
			q.SetArcName(3, name)
			_, commodity := q.FindCommodity(name)
			_, group := q.FindGroup(name)
			_, class := q.FindClass(name)
			_, row := q.FindRow(name)
			_, leaked := p.FindArc(name)
			if a, _ := q.FindArc(name); a != 3 || !commodity || !group || !class || row || leaked {
				t.Errorf("%s: %v", name, []any{a, commodity, group, class, row, leaked})
			}
		})
	}
	group.Wait()
}

func TestGettersReturnWhatWasSet(t *testing.T) {
	p := twoRoads()
	p.SetLength(0, 6)
	p.SetTollWeight(2)
	p.SetDistanceWeight(3)
	p.SetCommodityCost(0, 1, 7)
	p.BarClass(0, 1)
	p.SetClass(0, 0)
	p.ForbidTransit(1)
	p.SetPenalty(0, 11)
	inherited := p.ClassTollWeight(0)
	p.SetClassTollWeight(0, 5)
	for want, got := range map[string]string{
		"1 6 1 2 3 21":   fmt.Sprint(p.FreeTime(0), p.Length(0), p.Toll(0), p.TollWeight(), p.DistanceWeight(), p.Cost(0)),
		"1 9\n":          fmt.Sprintln(p.GroupName(0), p.GroupCapacity(0)),
		"7 true":         fmt.Sprint(p.CommodityCost(0, 1)),
		"0 8":            fmt.Sprint(p.Bounds(0, 0)),
		"4 true":         fmt.Sprint(p.ClassCost(0, 0)),
		"0 true":         fmt.Sprint(p.ClassOf(0)),
		"1 1 2 3 2 5\n":  fmt.Sprintln(p.Classes(), p.ClassName(0), p.ClassSize(0), p.ClassSizeIn(0, 0), inherited, p.ClassTollWeight(0)),
		"false true":     fmt.Sprint(p.ClassBarred(0, 0), p.ClassBarred(0, 1)),
		"true false":     fmt.Sprint(p.TransitForbidden(1), p.TransitForbidden(0)),
		"-5 5 0 11 +Inf": fmt.Sprint(p.Supply(0, 1), p.Available(0, 0), p.Available(0, 1), p.Penalty(0), p.PenaltyAt(0, 0)),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
