package colgen

import (
	"errors"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf/internal/colgen/master"
)

// A batch is the aggregates of one master.Batch, and what their trees take of the rows
// and the objective while the chords are empty.
type batch struct {
	aggregates []aggregate
	used       []float64
	cost       float64
	err        error
}

// size returns the size of a subgraph's core, which has the root and the merges.
func (g *subgraph) size() master.Size {
	if len(g.merges) == 0 {
		return master.Size{}
	}
	return master.Size{Nodes: len(g.merges) + 1, Arcs: len(g.merges) + len(g.chords), Chords: len(g.chords)}
}

// deal cuts the aggregates into batches, each with enough work to be worth adding up its rows.
// They may be half that large if there would otherwise be too few for a large machine.
func (s *solver) deal() []master.Size {
	const least, treeShare, wanted = 1024, 32, 64
	variables, arcs := s.count()
	ample := max(least, len(s.rows.active))
	enough := min(ample, max(ample/2, (variables+arcs/treeShare)/wanted))
	var sizes []master.Size
	var size master.Size
	first, work := 0, 0
	for k := range s.aggregates {
		b := &s.aggregates[k]
		core := b.size()
		size = master.Size{Nodes: size.Nodes + core.Nodes, Arcs: size.Arcs + core.Arcs, Chords: size.Chords + core.Chords}
		if work += core.Arcs + len(b.arc)/treeShare; work >= enough || k == len(s.aggregates)-1 {
			if len(sizes) == len(s.batches) {
				s.batches = append(s.batches, batch{})
			}
			s.batches[len(sizes)].aggregates = s.aggregates[first : k+1]
			sizes, size, first, work = append(sizes, size), master.Size{}, k+1, 0
		}
	}
	return sizes
}

// restrict writes the subgraphs and the active rows into the restricted problem. New
// variables get products of mu. Each chord pays floor for carrying its aggregate's total, which
// keeps flow from growing without end round cycles that cost nothing.
func (s *solver) restrict(mu, floor float64) error {
	p, rows := s.program, s.rows
	p.Lay(s.deal(), len(rows.active))
	s.settings.Runner.Run(len(p.Batches), func(worker, i int) {
		w, at, target := &s.builders[worker], &s.batches[i], p.Batches[i]
		w.solver, w.mu, w.floor = s, mu, floor
		at.used, at.cost = zeroed(at.used, len(rows.active)), 0
		next := cursor{merge: target.Chords}
		for k := range at.aggregates {
			w.hang(&at.aggregates[k], at)
			next = w.writeCore(&at.aggregates[k], target, next)
		}
		at.err = p.Order(target)
	})
	var err error
	first, _, _ := p.Link(0)
	p.Offset = s.net.costWeight * s.fixedCost
	for i := range p.Batches {
		at := &s.batches[i]
		kernels.Combine(p.RHS[first:], 1, p.RHS[first:], -1, at.used)
		p.Offset, err = p.Offset+at.cost, errors.Join(err, at.err)
	}
	s.writeRows(mu)
	return err
}

func (s *solver) writeRows(mu float64) {
	p, rows := s.program, s.rows
	levelRoom, levelCost := 0.0, s.net.LevelCost
	for i := range rows.active {
		r := &rows.active[i]
		if r.slack.z == 0 {
			rows.admit(r, mu)
		}
		row, slack, excess := p.Link(i)
		p.RHS[row], p.Y[row], p.Level[i] = p.RHS[row]-rows.fixedLoad(r.id), -r.price, 0
		if levelCost > 0 {
			p.Level[i] = -rows.capacity[r.id] / levelCost
		} else {
			p.RHS[row] += rows.capacity[r.id]
		}
		s.put(slack, r.slack, -r.refund, infinity)
		s.put(excess, r.excess, r.penalty, infinity)
	}
	if levelCost > 0 {
		if levelRoom = infinity; rows.level.z == 0 {
			rows.level.z = mu / rows.level.x
		}
	}
	s.put(p.LevelColumn(), rows.level, min(levelRoom, 1), levelRoom)
}

func (s *solver) put(column int, v variable, cost, upper float64) {
	p := s.program
	p.X[column], p.Z[column], p.W[column], p.Cost[column], p.Upper[column] = min(v.x, upper*(1-1e-15)), v.z, v.w, cost, upper
}

// readBack copies the restricted problem's point into the subgraphs and the rows.
func (s *solver) readBack() {
	p := s.program
	get := func(column int) variable { return variable{p.X[column], p.Z[column], p.W[column]} }
	s.settings.Runner.Run(len(p.Batches), func(_, i int) {
		chord := p.Batches[i].FirstCol
		merge := chord + p.Batches[i].Chords
		for k := range s.batches[i].aggregates {
			b := &s.batches[i].aggregates[k]
			for j := range b.chords {
				b.chords[j].variable = get(chord + j)
			}
			for j := range b.merges {
				b.merges[j].variable = get(merge + j)
			}
			chord, merge = chord+len(b.chords), merge+len(b.merges)
		}
	})
	for i := range s.rows.active {
		r := &s.rows.active[i]
		row, slack, excess := p.Link(i)
		r.price, r.slack, r.excess = max(0, -p.Y[row]), get(slack), get(excess)
	}
	s.rows.level = get(p.LevelColumn())
}
