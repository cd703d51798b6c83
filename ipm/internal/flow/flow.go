// Package flow solves the Newton systems of networks that have no linking rows,
// by a Cholesky factor or by conjugate gradients.
package flow

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/braid/braid/ipm/internal/newton"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/pcg"
	"github.com/braid/braid/sparse"
)

// A Method is an ipm.FlowSolver.
type Method int

const (
	Auto Method = iota
	Cholesky
	Jacobi
	Tree
	TreeDiagonal     // the tree plus the diagonal of the other arcs
	TreeFullDiagonal // the tree plus the diagonal of all arcs
)

// FactorBudget returns the most work at which a graph is factored from the start.
func (m Method) FactorBudget(arcs int) float64 {
	switch m {
	case Cholesky:
		return math.Inf(1)
	case Auto:
		return stepsPerFactor * float64(arcs+1)
	}
	return -1
}

// System is the ipm.System of one graph, or of several side by side in lanes.
type System struct {
	graph     kernels.Graph
	laplacian *sparse.LaplacianFactor
	theta     []float64
	node      []float64 // a work vector on the rows
	method    Method
	direct    bool
	stats     newton.Stats

	tree       *pcg.Tree // on the lanes' graphs taken as one
	tail, head []int32
	jacobi     pcg.Jacobi
	solver     pcg.Workspace
	stop       func([]float64, float64) bool
	flow, left []float64
	allowed    float64 // the energy of the flow that an arc of the forest may have to add
	gate       float64 // the preconditioned energy at which that is next checked

	// Auto's way back to Cholesky, on an ordering of its own.
	stepsBefore int
	tried       float64 // the most work for which an ordering was sought; negative if none may be
	rank        []int32
	late        *sparse.LaplacianFactor
}

// New returns the system of a graph. It borrows the graph's factor, which is nil if
// there is no ordering, and a work vector with an element for each row.
func New(graph kernels.Graph, laplacian *sparse.LaplacianFactor, work []float64, method Method) *System {
	s := &System{graph: graph, laplacian: laplacian, node: work, method: method}
	s.Reset()
	s.direct = laplacian != nil && s.tried >= 0
	s.stop = s.repairable
	return s
}

// Reset forgets the Stats, and any ordering that earlier solves led to.
func (s *System) Reset() {
	s.stats, s.stepsBefore = newton.Stats{}, 0
	s.late, s.tried = nil, s.method.FactorBudget(len(s.graph.Tail))
}

// Stats returns the work done so far.
func (s *System) Stats() newton.Stats { return s.stats }

func (s *System) Dims() (rows, cols int) { return len(s.node), len(s.graph.Tail) * s.graph.Width }

func (s *System) Residual(dst, b, x []float64) {
	copy(dst, b)
	s.graph.Drain(dst, x, nil, nil)
}

func (s *System) ReducedCost(dst, c, y []float64) { s.graph.Reduce(dst, c, nil, y) }

func (s *System) MulVecTo(dst, y []float64) { s.graph.Laplace(dst, s.theta, y) }

func (s *System) Factor(ctx context.Context, theta []float64) error {
	defer newton.Since(time.Now(), &s.stats.Factor)
	s.theta = theta
	if s.direct {
		s.laplacian.Factor(theta, s.node)
		return nil
	}
	s.reconsider(ctx)
	if s.late != nil {
		s.late.Factor(theta, s.node)
		return nil
	}
	if s.tree == nil {
		s.plantTree()
	}
	switch s.method {
	case Jacobi:
		clear(s.left)
		for a, t := range theta {
			s.left[s.tail[a]] += t
			s.left[s.head[a]] += t
		}
		s.jacobi.Update(s.left)
		fallthrough
	case Tree:
		s.tree.Update(theta, pcg.Diagonal{})
	case TreeFullDiagonal:
		s.tree.Update(theta, pcg.Diagonal{Rest: 1, Forest: 1})
	default:
		s.tree.Update(theta, pcg.Diagonal{Rest: 1})
	}
	return nil
}

// plantTree makes the tree preconditioner, on the lanes' graphs taken as one.
func (s *System) plantTree() {
	width := int32(s.graph.Width)
	for a, tail := range s.graph.Tail {
		for lane := range width {
			s.tail, s.head = append(s.tail, tail*width+lane), append(s.head, s.graph.Head[a]*width+lane)
		}
	}
	s.tree = pcg.NewTree(len(s.node), s.tail, s.head)
	s.flow, s.left = make([]float64, len(s.tail)), make([]float64, len(s.node))
}

// reconsider looks for an ordering whose factor costs less than the last
// iteration's steps did, whenever those have grown enough since it last looked.
func (s *System) reconsider(ctx context.Context) {
	graph := s.graph
	spent := stepWork * float64(s.stats.PCGSteps-s.stepsBefore) * float64(len(graph.Tail))
	s.stepsBefore = s.stats.PCGSteps
	if s.tried < 0 || s.late != nil || spent < retryGrowth*s.tried {
		return
	}
	nodes := len(s.node) / graph.Width
	s.rank, _ = sparse.OrderContext(ctx, nodes, graph.Tail, graph.Head, spent) // the solve reports a context that has ended
	s.tried = spent
	if s.rank == nil {
		return
	}
	tail, head := make([]int32, len(graph.Tail)), make([]int32, len(graph.Tail))
	for a := range tail {
		tail[a], head[a] = s.rank[graph.Tail[a]], s.rank[graph.Head[a]]
	}
	if laplacian, err := sparse.NewLaplacian(nodes, tail, head); err == nil { // too large: stay with the tree
		s.late = laplacian.NewFactor(graph.Width)
	}
}

func (s *System) Solve(ctx context.Context, dx, dy, r []float64, accuracy newton.Accuracy) error {
	defer newton.Since(time.Now(), &s.stats.Solve)
	if !s.direct && s.late == nil {
		return s.iterate(ctx, dx, dy, r, accuracy)
	}
	clear(dy)
	for range 2 { // the second pass is iterative refinement
		s.Residual(s.node, r, dx)
		s.substitute()
		s.graph.Conduct(dx, nil, s.theta, nil, s.node)
		kernels.Combine(dy, 1, dy, 1, s.node)
		if !accuracy.NeedsRefinement() {
			break
		}
	}
	return nil
}

// Repairs reports whether a solve may change Δx after it has found Δy.
func (s *System) Repairs() bool { return s.tree != nil }

// substitute solves in place on s.node, with whichever factor there is.
func (s *System) substitute() {
	if s.direct {
		s.laplacian.Solve(s.node)
		return
	}
	for v, r := range s.rank {
		copy(s.left[int(r)*s.graph.Width:][:s.graph.Width], s.node[v*s.graph.Width:])
	}
	s.late.Solve(s.left)
	for v, r := range s.rank {
		copy(s.node[v*s.graph.Width:][:s.graph.Width], s.left[int(r)*s.graph.Width:])
	}
}

// iterate solves inexactly, and then conserves flow exactly along the forest.
// Its arcs have the largest Θ, so they feel the repair least.
func (s *System) iterate(ctx context.Context, dx, dy, r []float64, accuracy newton.Accuracy) error {
	var m pcg.Preconditioner = s.tree
	if s.method == Jacobi {
		m = &s.jacobi
	}
	s.Residual(s.node, r, dx)
	s.allowed = repairShare * accuracy.Energy / float64(len(r))
	if accuracy.Size == nil || math.IsInf(s.allowed, 1) {
		s.allowed = max(newton.FullAccuracy, accuracy.Relative*accuracy.Relative) * s.repairEnergy(s.node)
	}
	s.gate = s.allowed * float64(len(r))
	result, err := s.solver.SolveTo(ctx, dy, s, m, s.node, pcg.Settings{Stop: s.stop, MaxSteps: flowSteps, Warm: true})
	s.stats.PCGSteps += result.Steps
	if err != nil && !errors.Is(err, pcg.ErrSteps) && !errors.Is(err, pcg.ErrBreakdown) {
		return err
	}
	s.graph.Conduct(dx, nil, s.theta, nil, dy)
	s.Residual(s.node, r, dx)
	s.tree.Route(dx, s.node)
	return nil
}

// repairable ends conjugate gradients once the forest can remove the residual gently. That
// test costs a pass, so it waits until the energy has fallen twice as far as the last one asked.
func (s *System) repairable(residual []float64, energy float64) bool {
	if energy > s.gate {
		return false
	}
	repair := s.repairEnergy(residual)
	s.gate = energy * s.allowed / (2 * repair)
	return repair <= s.allowed
}

// repairEnergy returns the largest f²/θ of the flow f on the forest that removes the residual.
func (s *System) repairEnergy(residual []float64) (energy float64) {
	copy(s.left, residual)
	s.tree.Route(s.flow, s.left)
	for a, f := range s.flow {
		if f != 0 {
			energy = max(energy, f*f/s.theta[a])
			s.flow[a] = 0
		}
	}
	return energy
}
