// Package pricing is the pricing step of column generation. It finds each aggregate's
// shortest paths under the rows' prices, which give a Lagrangian bound on the whole problem,
// and brings the arcs that would save the most into the subgraphs.
package pricing

import (
	"math"
	"sync/atomic"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf/internal/colgen/rows"
	"github.com/braid/braid/mcnf/internal/colgen/subgraph"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
	"github.com/braid/braid/mcnf/internal/paths"
	"github.com/braid/braid/mcnf/internal/paths/transport"
	"github.com/braid/braid/sparse"
)

var infinity = math.Inf(1)

// A Pricer edits the subgraphs and adds their flows to the loads. It only reads the prices
// that it is given.
type Pricer struct {
	// Gains are those that the last sweep saw.
	Gains subgraph.Gains
	// MaxBytes bounds the memory of the subgraphs. Set it after Reset.
	MaxBytes int64

	origins []origin
	all     []*origin
	pending []*origin // those that the sweep in hand has to search
	loads   *rows.Loads
	runner  sparse.Runner
	workers []worker
	lengths lengths
	method  method
	arcs    atomic.Int64 // in the subgraphs that the sweep in hand has finished
}

// An origin is an aggregate, with what its last search found.
type origin struct {
	*subgraph.Aggregate
	Tally
	corridor corridor
	stretch  paths.Stretch // of the sequence
	unpriced unpriced
	skipped  bool // by the sweep in hand
	apart    bool // its own lengths are too many for the hierarchy, or its tariff has too few others
	solvedAt int  // the version of the lengths that its sources' potentials were last found for
}

// A worker is one thread's memory.
type worker struct {
	number       int
	editor       subgraph.Editor
	planter      subgraph.Planter
	router       subgraph.Router
	gains        subgraph.Gains
	search       *paths.Search
	sweep        lanes
	queries      [kernels.Lanes]paths.Query // of the sweep's lanes
	least        []paths.Own                // a corridor's own lengths
	tree         paths.Tree                 // of the lane or the source in hand
	transport    transport.Problem
	served       []int32   // the sinks of one of its sources
	targets      []int32   // their nodes
	reaches      []reach   // by source
	flow, before []float64 // on a tree
	distances    []float64 // along one
}

// Reset readies the pricer for some aggregates, at prices of 0. Those of one tariff must come
// together. It keeps its searches and its hierarchy if the graph is the same.
func (p *Pricer) Reset(n *subgraph.Network, aggregates []subgraph.Aggregate, loads *rows.Loads, runner sparse.Runner) {
	if p.lengths.net == nil || p.lengths.net.Graph != n.Graph || len(p.workers) != runner.Workers() {
		*p = Pricer{workers: make([]worker, runner.Workers())}
	}
	p.loads, p.runner = loads, runner
	p.origins, p.all = buffer.Resized(p.origins, len(aggregates)), p.all[:0]
	for k := range aggregates {
		p.origins[k] = origin{Aggregate: &aggregates[k], apart: aggregates[k].Restricted || len(aggregates[k].Terms) > int(tuning.OwnShare*float64(n.Arcs))}
		p.all = append(p.all, &p.origins[k])
	}
	p.Gains = subgraph.Gains{}
	p.method.reset()
	p.lengths.net, p.lengths.tariff = nil, 0
	if len(aggregates) > 0 {
		p.lengths.tariff = aggregates[0].Tariff
	}
	p.SetPrices(n, nil)
}

func (p *Pricer) worker(number int) *worker {
	w := &p.workers[number]
	if w.search == nil {
		w.number, w.search = number, paths.NewSearch(p.lengths.net.Graph)
	}
	return w
}

// Tally returns what the last sweep found for the kth aggregate.
func (p *Pricer) Tally(k int) Tally { return p.origins[k].Tally }
