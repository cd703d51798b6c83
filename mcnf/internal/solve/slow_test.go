package solve

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// slowAssignment is a plain method to hold the real one to. It lists every simple path of each
// demand, and evens out two at a time by bisection. Hard limits get quadratic penalties with multipliers.
type slowAssignment struct {
	*model.Network
	routes             [][]route // by commodity
	loads, multipliers []float64 // by capacity; an arc's load is its delay's too
}

// A route with no arcs stands for going unserved.
type route struct {
	flow, cost float64
	arcs       []int32
	rows       []int
	sizes      []float64
}

const slowStiffness = 3

// slowTime is each delay as its source prints it, less the free time.
func slowTime(r model.Road, load float64) float64 {
	d := r.Delay
	x := max(load, 0) / d.Nominal
	switch d.Kind {
	case model.BPR:
		return r.Time * d.Alpha * math.Pow(x, d.Beta)
	case model.Conical:
		return r.Time * (1 + math.Hypot(d.Alpha*(1-x), d.Beta) - d.Alpha*(1-x) - d.Beta)
	case model.Akcelik:
		return d.Alpha * (x - 1 + math.Sqrt((x-1)*(x-1)+d.Beta*x))
	case model.Kleinrock:
		if over := load - 0.999*d.Nominal; over > 0 { // any steep line will do where no optimum lies
			return d.Alpha / d.Nominal * (1e3 + 1e6*over/d.Nominal)
		}
		return d.Alpha / (d.Nominal - load)
	}
	return 0
}

func (s *slowAssignment) delayPrice(a int32) float64 {
	road, load := s.Roads[a], s.loads[a]
	if s.Principle == model.Equilibrium {
		return slowTime(road, load)
	}
	step := 1e-5 * max(load, 1e-9)
	return ((load+step)*slowTime(road, load+step) - (load-step)*slowTime(road, load-step)) / (2 * step)
}

func (s *slowAssignment) limitPrice(row int) float64 {
	return max(0, s.multipliers[row]+slowStiffness*(s.loads[row]-s.Capacity(row)))
}

func (s *slowAssignment) price(r *route, size float64) float64 {
	price := size * r.cost
	for _, a := range r.arcs {
		price += size * s.delayPrice(a)
	}
	for i, row := range r.rows {
		price += r.sizes[i] * s.limitPrice(row)
	}
	return price
}

func (s *slowAssignment) add(r *route, amount float64) {
	r.flow += amount
	for i, row := range r.rows {
		s.loads[row] += r.sizes[i] * amount
	}
}

// list appends the routes that go on from the last of some nodes.
func (s *slowAssignment) list(c *model.Commodity, nodes []int32, to int32, r route, routes []route) []route {
	at, class := nodes[len(nodes)-1], s.Class(c.Class)
	if at == to {
		return append(routes, r)
	}
	for use := range s.Uses(c) {
		arc := s.Arcs[use.Arc]
		head := arc.From + arc.To - at
		if arc.From != at && !(arc.TwoWay && arc.To == at) || slices.Contains(nodes, head) || s.Barred(c, at) {
			continue
		}
		longer := route{cost: r.cost + use.Cost, arcs: append(slices.Clip(r.arcs), use.Arc),
			rows:  append(slices.Clip(r.rows), int(use.Arc), len(s.Arcs)+len(s.Groups)+int(head)),
			sizes: append(slices.Clip(r.sizes), class.Size, class.Size)}
		for g, group := range s.Groups {
			if slices.Contains(group.Arcs, use.Arc) {
				longer.rows, longer.sizes = append(longer.rows, len(s.Arcs)+g), append(longer.sizes, class.SizeIn(int32(g)))
			}
		}
		routes = s.list(c, append(slices.Clip(nodes), head), to, longer, routes)
	}
	return routes
}

// even moves flow from one route to a cheaper one until they cost the same.
func (s *slowAssignment) even(from, to *route, size float64) {
	for step := from.flow; step > 1e-13; step /= 2 {
		moved := min(step, from.flow)
		s.add(from, -moved)
		s.add(to, moved)
		if s.price(to, size) > s.price(from, size) {
			s.add(from, moved)
			s.add(to, -moved)
		} else if from.flow == 0 {
			return
		}
	}
}

// slowObjective solves a feasible network whose commodities are each one demand.
func slowObjective(n *model.Network, passes int) float64 {
	rows := len(n.Arcs) + len(n.Groups) + n.Nodes
	s := &slowAssignment{Network: n, loads: make([]float64, rows), multipliers: make([]float64, rows)}
	for k := range n.Commodities {
		c := &n.Commodities[k]
		source, sink := c.Supplies[0], c.Supplies[1]
		if source.Amount < 0 {
			source, sink = sink, source
		}
		var routes []route
		if sink.Optional {
			routes = append(routes, route{cost: sink.Penalty})
		}
		s.routes = append(s.routes, s.list(c, []int32{source.Node}, sink.Node, route{}, routes))
		s.add(&s.routes[k][0], source.Amount)
	}
	for pass := range passes {
		for k, routes := range s.routes {
			size, best := n.Class(n.Commodities[k].Class).Size, &routes[0]
			for i := range routes {
				if s.price(&routes[i], size) < s.price(best, size) {
					best = &routes[i]
				}
			}
			for i := range routes {
				if r := &routes[i]; r != best && s.price(r, size) > s.price(best, size)+1e-9 {
					s.even(r, best, size)
				}
			}
		}
		for row := 0; pass%5 == 4 && row < rows; row++ {
			s.multipliers[row] = s.limitPrice(row)
		}
	}
	return s.objective()
}

func (s *slowAssignment) objective() (total float64) {
	for k, routes := range s.routes {
		for _, r := range routes {
			total += s.Class(s.Commodities[k].Class).Size * r.flow * r.cost
		}
	}
	for a, road := range s.Roads {
		load := s.loads[a]
		if s.Principle == model.System {
			total += load * slowTime(road, load)
			continue
		}
		const parts = 20000
		for i := range parts {
			total += load / parts * slowTime(road, load*(float64(i)+0.5)/parts)
		}
	}
	return total
}
