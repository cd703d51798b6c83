package ipm

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/pcg"
	"github.com/braid/braid/sparse"
)

const (
	// stepsPerFactor is about how many multiply-adds an arc costs in one
	// iteration's conjugate gradients: a factorisation cheaper than that wins.
	stepsPerFactor = 300
	// flowSteps bounds one solve. The forest repairs whatever error is left.
	flowSteps = 2000
	// repairShare is the energy that the repair may have on one arc, as a multiple of
	// what Accuracy allows a row on average.
	repairShare = 3.0
)

// factorBudget returns the most work at which a graph is factored from the start.
func (f FlowSolver) factorBudget(arcs int) float64 {
	switch f {
	case FlowCholesky:
		return math.Inf(1)
	case "", FlowAuto:
		return stepsPerFactor * float64(arcs+1)
	}
	return -1
}

// A Flow is some of a Network's blocks without their linking entries.
type Flow struct {
	system *flowSystem
}

// Restrict returns the flow's share of a problem on the whole Network and of a
// point with all its vectors in place. They share storage with the originals.
func (f Flow) Restrict(problem Problem, point Point) (Problem, Point) {
	g := f.system.group
	part := Problem{System: f.system, RHS: g.rows(problem.RHS), Cost: g.cols(problem.Cost)}
	if problem.Upper != nil {
		part.Upper = g.cols(problem.Upper)
	}
	return part, Point{X: g.cols(point.X), Y: g.rows(point.Y), Z: g.cols(point.Z), W: g.cols(point.W)}
}

// Stats returns the work done so far.
func (f Flow) Stats() Stats { return f.system.stats }

// flowSystem solves with a group's Laplacians, directly or by conjugate gradients.
type flowSystem struct {
	group  *group
	method FlowSolver
	direct bool
	stats  Stats

	tree       *pcg.Tree // on the lanes' graphs taken as one
	tail, head []int32
	jacobi     pcg.Jacobi
	solver     pcg.Workspace
	stop       func([]float64, float64) bool
	flow, left []float64
	allowed    float64 // the energy of the flow that an arc of the forest may have to add
	gate       float64 // the preconditioned energy at which that is next checked

	// FlowAuto's way back to Cholesky, on an ordering of its own.
	stepsBefore int
	tried       float64
	rank        []int32
	late        *sparse.LaplacianFactor
}

func newFlowSystem(g *group, f *family, method FlowSolver) *flowSystem {
	s := &flowSystem{group: g, method: method}
	s.reset()
	s.direct = f.laplacian != nil && s.tried >= 0
	s.stop = s.accurate
	return s
}

func (s *flowSystem) reset() {
	s.stats, s.stepsBefore, s.late, s.tried = Stats{}, 0, nil, s.method.factorBudget(len(s.group.graph.Tail))
}

func (s *flowSystem) Dims() (rows, cols int) {
	return s.group.rowHi - s.group.rowLo, s.group.colHi - s.group.colLo
}

func (s *flowSystem) Residual(dst, b, x []float64) {
	copy(dst, b)
	s.group.graph.Drain(dst, x, nil, nil)
}

func (s *flowSystem) ReducedCost(dst, c, y []float64) { s.group.graph.Reduce(dst, c, nil, y) }

func (s *flowSystem) MulVecTo(dst, y []float64) { s.group.graph.Laplace(dst, s.group.theta, y) }

func (s *flowSystem) Factor(_ context.Context, theta []float64) error {
	defer since(time.Now(), &s.stats.Factor)
	g := s.group
	g.theta = theta
	if s.direct {
		g.laplacian.Factor(theta, g.node)
		return nil
	}
	if s.reconsider(); s.late != nil {
		s.late.Factor(theta, g.node)
		return nil
	}
	if s.tree == nil {
		s.plantTree()
	}
	switch s.method {
	case FlowJacobi:
		clear(s.left)
		for a, t := range theta {
			s.left[s.tail[a]] += t
			s.left[s.head[a]] += t
		}
		s.jacobi.Update(s.left)
		fallthrough
	case FlowTree:
		s.tree.Update(theta, pcg.Diagonal{})
	default:
		s.tree.Update(theta, pcg.Diagonal{Rest: 1})
	}
	return nil
}

func (s *flowSystem) plantTree() {
	g := s.group
	for a := range g.graph.Tail {
		for lane := range int32(g.width) {
			s.tail, s.head = append(s.tail, g.graph.Tail[a]*int32(g.width)+lane), append(s.head, g.graph.Head[a]*int32(g.width)+lane)
		}
	}
	s.tree, s.flow, s.left = pcg.NewTree(len(g.node), s.tail, s.head), make([]float64, len(s.tail)), make([]float64, len(g.node))
}

// reconsider looks for an ordering whose factor costs less than the last
// iteration's steps did, whenever those have doubled since it last looked.
func (s *flowSystem) reconsider() {
	graph := s.group.graph
	spent := 3 * float64(s.stats.PCGSteps-s.stepsBefore) * float64(len(graph.Tail))
	s.stepsBefore = s.stats.PCGSteps
	if s.tried < 0 || s.late != nil || spent < 2*s.tried {
		return
	}
	nodes := len(s.group.node) / graph.Width
	if s.tried, s.rank = spent, sparse.Order(nodes, graph.Tail, graph.Head, spent); s.rank == nil {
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

func (s *flowSystem) Solve(ctx context.Context, dx, dy, r []float64, accuracy Accuracy) error {
	defer since(time.Now(), &s.stats.Solve)
	if !s.direct && s.late == nil {
		return s.iterate(ctx, dx, dy, r, accuracy)
	}
	g := s.group
	clear(dy)
	for again := true; ; again = false {
		s.Residual(g.node, r, dx)
		s.substitute()
		g.graph.Conduct(dx, nil, g.theta, nil, g.node)
		kernels.Combine(dy, 1, dy, 1, g.node)
		if !again || accuracy.Relative > refineBelow {
			return nil
		}
	}
}

func (s *flowSystem) repairs() bool { return s.tree != nil }

func (s *flowSystem) substitute() {
	g := s.group
	if s.direct {
		g.laplacian.Solve(g.node)
		return
	}
	for v, r := range s.rank {
		copy(s.left[int(r)*g.width:][:g.width], g.node[v*g.width:])
	}
	s.late.Solve(s.left)
	for v, r := range s.rank {
		copy(g.node[v*g.width:][:g.width], s.left[int(r)*g.width:])
	}
}

// iterate solves inexactly, and then conserves flow exactly along the forest.
// Its arcs have the largest Θ, so they feel the repair least.
func (s *flowSystem) iterate(ctx context.Context, dx, dy, r []float64, accuracy Accuracy) error {
	g := s.group
	var m pcg.Preconditioner = s.tree
	if s.method == FlowJacobi {
		m = &s.jacobi
	}
	s.Residual(g.node, r, dx)
	if s.allowed = repairShare * accuracy.Energy / float64(len(r)); accuracy.Size == nil || math.IsInf(s.allowed, 1) {
		s.allowed = max(fullAccuracy, accuracy.Relative*accuracy.Relative) * s.repairEnergy(g.node)
	}
	s.gate = s.allowed * float64(len(r))
	result, err := s.solver.SolveTo(ctx, dy, s, m, g.node, pcg.Settings{Stop: s.stop, MaxSteps: flowSteps, Warm: true})
	s.stats.PCGSteps += result.Steps
	if err != nil && !errors.Is(err, pcg.ErrSteps) && !errors.Is(err, pcg.ErrBreakdown) {
		return err
	}
	g.graph.Conduct(dx, nil, g.theta, nil, dy)
	s.Residual(g.node, r, dx)
	s.tree.Route(dx, g.node)
	return nil
}

func (s *flowSystem) accurate(residual []float64, energy float64) bool {
	if energy > s.gate {
		return false
	}
	repair := s.repairEnergy(residual)
	s.gate = energy * s.allowed / (2 * repair)
	return repair <= s.allowed
}

// repairEnergy returns the largest f²/θ of the flow f on the forest that removes the residual.
func (s *flowSystem) repairEnergy(residual []float64) (energy float64) {
	copy(s.left, residual)
	s.tree.Route(s.flow, s.left)
	for a, f := range s.flow {
		if f != 0 {
			energy = max(energy, f*f/s.group.theta[a])
			s.flow[a] = 0
		}
	}
	return energy
}
