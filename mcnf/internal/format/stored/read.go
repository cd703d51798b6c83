package stored

import (
	"math"
	"slices"

	"github.com/mailru/easyjson/jlexer"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// reader gathers a file's keys, which may come in any order.
type reader struct {
	decoder
	verdict Verdict
	answer  Answer
	format  string

	lp         model.LP
	n          model.Network
	point, ray model.Point

	limits, outflows []nodeLimit
	supplies         []model.Supply // a slab that commodities share
	unserved         []model.Shortfall
	alone            []routing   // found inside a commodity
	shared           []routing   // under the key "bundles"
	second           []routing   // the duals under the key "cheapest"
	lists            [][]float64 // of potentials
}

type nodeLimit struct {
	node            int32
	capacity, price float64
}

// A routing is the flows and duals of one aggregate, as a file holds them.
type routing struct {
	model.Aggregate
	list  int32 // the number of its list of potentials, or -1
	ray   model.Flow
	class int32 // of every member

	// If each member is a single demand, these give the members' supplies.
	source  int32
	sinks   []int32
	amounts []float64
}

// Read reads a solution file of any version, plain or compressed.
func Read(path string, options input.Options) (Verdict, *Answer, error) {
	files := input.NewReader(options)
	src, err := files.Open(path)
	if err != nil {
		return Verdict{}, nil, err
	}
	r := &reader{decoder: decoder{Lexer: jlexer.Lexer{Data: src.Text}, memory: files}}
	for _, key := range measureKeys(&r.verdict.Measures) {
		*key.value = math.NaN()
	}
	r.verdict.TotalTime = math.NaN()
	r.object(r.field)
	r.Consumed()
	r.checkFormat()
	r.checkVersion()
	if err := r.fault(src); err != nil {
		return Verdict{}, nil, err
	} else if err := r.fillLists(src); err != nil {
		return Verdict{}, nil, err
	}
	r.n.Principle = principles[r.verdict.Goal]
	if r.n.Principle == model.Linear {
		r.verdict.TotalTime = 0
	}
	answer := r.answer
	point, ray := r.point, r.ray // copies, so that nothing keeps the text
	answer.Point, answer.Ray = &point, &ray
	if answer.Pattern != "" {
		answer.Problem.LP, answer.Cheapest = &model.LP{ColNames: r.lp.ColNames, RowNames: r.lp.RowNames}, nil
	} else if err := r.assemble(&answer); err != nil {
		return Verdict{}, nil, text.FileError(path, err)
	}
	return r.verdict, &answer, nil
}

func (r *reader) checkFormat() {
	if r.format != formatName {
		r.fail("its \"format\" is %s, not %q", text.Quote(r.format), formatName)
	}
}

func (r *reader) checkVersion() {
	if v := r.answer.Version; v < 1 || v > trafficVersion {
		r.fail("its \"version\" is %d, and this release reads up to version %d", v, trafficVersion)
	}
}

func (r *reader) field(key string) {
	switch key {
	case "format":
		r.format = r.String()
		r.checkFormat()
	case "version":
		r.answer.Version = r.Int()
		r.checkVersion()
	case "problem":
		r.answer.Problem.Name = r.String()
	case "status":
		r.verdict.Status = r.String()
	case "message":
		r.verdict.Message = r.String()
	case "goal":
		r.verdict.Goal = r.String()
		if r.verdict.Cost == 0 {
			r.verdict.Cost = math.NaN() // unless a number follows
		}
	case "cost":
		r.verdict.Cost = r.Float64()
	case "total_time":
		r.verdict.TotalTime = r.Float64()
	case "toll_weight":
		r.n.Weights.Toll = r.Float64()
	case "distance_weight":
		r.n.Weights.Distance = r.Float64()
	case "level":
		r.point.Level = r.Float64()
	case "pattern":
		r.answer.Pattern = r.String()
	case "columns":
		r.list(96, r.column)
	case "rows":
		r.list(72, r.row)
	case "nodes":
		r.list(48, func() { grow(&r.n.NodeNames, r.name(len(r.n.NodeNames))) })
	case "terminals":
		r.n.Centroids = r.indices()
	case "node_capacities":
		r.tuples(2, 2, func(v int32, x []float64) { r.limits = append(r.limits, nodeLimit{v, x[0], x[1]}) })
	case "node_outflows":
		r.tuples(2, 2, func(v int32, x []float64) { r.outflows = append(r.outflows, nodeLimit{v, x[0], x[1]}) })
	case "arcs":
		r.n.Arcs = slices.Grow(r.n.Arcs, r.linesAhead(48))
		r.list(160, r.arc)
	case "groups":
		r.list(168, r.group)
	case "classes":
		r.list(288, r.class)
	case "commodities":
		r.n.Commodities = slices.Grow(r.n.Commodities, r.linesAhead(80))
		r.list(160, r.commodity)
	case "bundles":
		r.list(routingBytes, r.aggregate)
	case "cheapest":
		r.cheapest()
	case "potentials":
		r.list(72, func() { grow(&r.lists, r.numbers()) })
	default:
		r.numberField(key, measureKeys(&r.verdict.Measures)...)
	}
}

// routingBytes covers a routing in a growing list, and the two aggregates made of it.
const routingBytes = 1300

// numberField reads the number of a known key, and skips the value of any other.
func (r *reader) numberField(key string, known ...numberKey) {
	for _, k := range known {
		if k.name == key {
			*k.value = r.Float64()
			return
		}
	}
	r.SkipRecursive()
}

// namedNumbers reads an object of a name and some numbers.
func (r *reader) namedNumbers(name *string, known ...numberKey) {
	r.object(func(key string) {
		if key == "name" {
			*name = r.String()
		} else {
			r.numberField(key, known...)
		}
	})
}

func (r *reader) column() {
	r.namedNumbers(grow(&r.lp.ColNames, ""), numberKey{"value", grow(&r.point.Values, 0)}, numberKey{"ray", grow(&r.ray.Values, 0)})
}

func (r *reader) row() {
	r.namedNumbers(grow(&r.lp.RowNames, ""), numberKey{"dual", grow(&r.point.Duals, 0)})
}

func (r *reader) arc() {
	arc, price := grow(&r.n.Arcs, model.Arc{Capacity: unlimited}), grow(&r.point.ArcPrices, 0)
	r.object(func(key string) {
		switch key {
		case "name":
			arc.Name = r.name(len(r.n.Arcs) - 1)
		case "from":
			arc.From = r.index()
		case "to":
			arc.To = r.index()
		case "two_way":
			arc.TwoWay = r.Bool()
		case "road":
			r.road()
		case "lower":
			arc.Lower = r.Float64()
		case "lower_price":
			r.padLowerPrices()
			r.point.LowerPrices[len(r.n.Arcs)-1] = r.Float64()
		default:
			r.numberField(key, numberKey{"price", price}, numberKey{"capacity", &arc.Capacity}, numberKey{"cost", &arc.Cost})
		}
	})
}

// padLowerPrices gives each arc so far a place among them.
func (r *reader) padLowerPrices() {
	r.point.LowerPrices = buffer.Padded(r.point.LowerPrices, len(r.n.Arcs), 0)
}

func (r *reader) group() {
	group, price := grow(&r.n.Groups, model.Group{Capacity: unlimited}), grow(&r.point.GroupPrices, 0)
	r.object(func(key string) {
		switch key {
		case "name":
			group.Name = r.name(len(r.n.Groups) - 1)
		case "arcs":
			group.Arcs = r.indices()
		default:
			r.numberField(key, numberKey{"price", price}, numberKey{"capacity", &group.Capacity})
		}
	})
}

func (r *reader) commodity() {
	k := len(r.n.Commodities)
	c := grow(&r.n.Commodities, model.Commodity{})
	var own *routing
	r.object(func(key string) {
		switch key {
		case "name":
			c.Name = r.name(k)
		case "supplies":
			c.Supplies = r.readSupplies()
		case "unserved":
			r.tuples(1, 2, func(i int32, x []float64) {
				u := grow(&r.unserved, model.Shortfall{Commodity: int32(k), Supply: i, Amount: x[0]})
				if len(x) == 2 {
					u.Served = x[1]
				}
			})
		case "restricted":
			c.Restricted = r.Bool()
		case "terms":
			r.tuples(2, 3, func(a int32, x []float64) {
				if t := grow(&c.Terms, model.Term{Arc: a, Lower: x[0], Upper: model.Bound(x[1])}); len(x) == 3 {
					t.OwnCost, t.Cost = true, x[2]
				}
			})
		case "terms_of":
			if earlier := int(r.index()); earlier >= k {
				r.fail(`"terms_of" must be an earlier commodity`)
			} else if r.Ok() {
				c.Terms = slices.Clip(r.n.Commodities[earlier].Terms)
			}
		default:
			if own == nil {
				r.charge(routingBytes)
				own = grow(&r.alone, routing{Aggregate: model.Aggregate{Members: []int32{int32(k)}}, list: -1})
			}
			r.routingField(key, own)
		}
	})
}

func (r *reader) readSupplies() []model.Supply {
	const slab, usual = 1024, 2
	if cap(r.supplies) < usual {
		r.supplies = make([]model.Supply, 0, slab)
	}
	r.tuples(1, 2, func(v int32, x []float64) {
		s := model.Supply{Node: v, Amount: model.Bound(x[0])}
		if len(x) == 2 {
			s.Optional, s.Penalty = true, x[1]
		}
		r.supplies = append(r.supplies, s)
	})
	own := slices.Clip(r.supplies)
	r.supplies = r.supplies[len(own):]
	return own
}

func (r *reader) aggregate() {
	b := grow(&r.shared, routing{list: -1})
	r.object(func(key string) {
		switch key {
		case "members":
			b.Members = r.indices()
		case "source":
			b.source = r.index()
		case "sinks":
			b.sinks = r.indices()
			r.charge(48 * len(b.sinks))
		case "amounts":
			b.amounts = r.numbers()
		default:
			r.routingField(key, b)
		}
	})
}

func (r *reader) routingField(key string, b *routing) {
	switch key {
	case "potentials":
		b.list = r.index()
	case "class":
		b.class = r.index() + 1
	case "anchors":
		r.tuples(1, 1, func(v int32, x []float64) { b.Anchors = append(b.Anchors, model.Anchor{Node: v, Potential: x[0]}) })
	case "surcharges":
		r.tuples(1, 1, func(a int32, x []float64) { b.BoundDuals.Add(a, x[0]) })
	case "spare":
		b.Spare = r.indices()
	case "ray":
		r.object(func(key string) { r.flowField(key, &b.ray) })
	default:
		r.flowField(key, &b.Flow)
	}
}

func (r *reader) flowField(key string, f *model.Flow) {
	switch key {
	case "arcs":
		f.Arcs = r.indices()
	case "flows":
		f.Amounts = r.numbers()
	default:
		r.SkipRecursive()
	}
}

func (r *reader) cheapest() {
	p := new(model.Point)
	r.answer.Cheapest = p
	r.object(func(key string) {
		switch key {
		case "arc_prices":
			p.ArcPrices = r.numbers()
		case "group_prices":
			p.GroupPrices = r.numbers()
		case "node_prices":
			p.NodePrices = r.numbers()
		case "outflow_prices":
			p.OutflowPrices = r.numbers()
		case "lower_prices":
			p.LowerPrices = r.numbers()
		case "duals":
			r.list(routingBytes, func() {
				b := grow(&r.second, routing{list: -1})
				r.object(func(key string) { r.routingField(key, b) })
			})
		default:
			r.numberField(key, numberKey{"penalty", &r.answer.Penalty})
		}
	})
}
