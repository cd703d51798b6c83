package supernodal

import (
	"context"
	"math"
)

// A Runner runs tasks in parallel, as package sparse describes.
type Runner interface {
	Workers() int
	Run(n int, task func(worker, index int))
}

// A plan shares out a factorisation among some number of workers. First each takes
// whole subtrees. The pieces above those go level by level, split by their rows.
type plan struct {
	workers  int
	subtrees [][2]int32 // ranges of pieces
	levels   []level

	ctx                               context.Context
	level                             *level
	subtree, gather, diagonal, finish func(worker, task int)
}

// A level is pieces that do not update each other. Its three jobs gather their updates,
// factor their diagonal blocks, and finish the strips below those.
type level struct {
	gathers   []part
	diagonals []int32 // the pieces that are gathered in parts
	finishes  []part
}

// A part is a piece's strips from lo up to hi.
type part struct{ piece, lo, hi int32 }

func (f *Factor) computeInParallel(ctx context.Context, runner Runner) {
	p := &f.plan
	if p.workers != runner.Workers() {
		*p = f.newPlan(runner.Workers())
		p.subtree, p.gather, p.diagonal, p.finish = f.subtreeTask, f.gatherTask, f.diagonalTask, f.finishTask
	}
	p.ctx = ctx
	runner.Run(len(p.subtrees), p.subtree)
	for k := 0; k < len(p.levels) && ctx.Err() == nil; k++ {
		p.level = &p.levels[k]
		runner.Run(len(p.level.gathers), p.gather)
		runner.Run(len(p.level.diagonals), p.diagonal)
		runner.Run(len(p.level.finishes), p.finish)
	}
	p.ctx = nil
}

func (f *Factor) subtreeTask(worker, task int) {
	f.workers[worker].computeAll(f.plan.ctx, f.plan.subtrees[task][0], f.plan.subtrees[task][1])
}

func (f *Factor) gatherTask(worker, task int) {
	w, t := f.workers[worker], f.plan.level.gathers[task]
	if t.lo == 0 && t.hi == strips(f.pieces[t.piece].height) {
		w.computeAll(f.plan.ctx, t.piece, t.piece+1)
	} else {
		w.gather(t.piece, t.lo, t.hi)
	}
}

func (f *Factor) diagonalTask(worker, task int) {
	f.workers[worker].factorDiagonal(&f.pieces[f.plan.level.diagonals[task]])
}

func (f *Factor) finishTask(worker, task int) {
	t := f.plan.level.finishes[task]
	f.workers[worker].solveBelow(&f.pieces[t.piece], t.lo, t.hi)
}

// cycles estimates the cost of computing piece k.
func (l *Layout) cycles(k int) float64 {
	s := &l.pieces[k]
	sum := columnCycles + float64(s.size())*(1+float64(s.width)*productCycles/2)
	for _, u := range l.updates[s.updates:l.pieces[k+1].updates] {
		source := &l.pieces[u.source]
		rows := l.rowsOf(source)[u.first:]
		columns := float64(countBelow(rows, s.first+s.width))
		sum += columnCycles + columns*(float64(len(rows))-columns/2)*(blockPairCycles+float64(source.width)*productCycles)
	}
	return sum
}

func (l *Layout) newPlan(workers int) plan {
	pieces := l.pieces[:len(l.pieces)-1]
	own, subtree, total := make([]float64, len(pieces)), make([]float64, len(pieces)), 0.0
	for k, s := range pieces {
		own[k] = l.cycles(k)
		subtree[k] += own[k]
		total += own[k]
		if s.parent >= 0 {
			subtree[s.parent] += subtree[k]
		}
	}
	limit := max(leastTaskCycles, total/float64(subtreesPerWorker*workers))
	p, depth := plan{workers: workers}, make([]int, len(pieces))
	var tops [][]int32 // the pieces above the subtrees, by level
	first, load := int32(0), 0.0
	for k := range int32(len(pieces)) {
		parent := pieces[k].parent
		if subtree[k] > limit {
			if depth[k] == len(tops) {
				tops = append(tops, nil)
			}
			tops[depth[k]] = append(tops[depth[k]], k)
			first = k + 1
			if parent >= 0 {
				depth[parent] = max(depth[parent], depth[k]+1)
			}
			continue
		}
		load += own[k]
		root := parent < 0 || subtree[parent] > limit
		if root && (2*load > limit || int(k+1) == len(pieces) || subtree[k+1] > limit) {
			p.subtrees = append(p.subtrees, [2]int32{first, k + 1})
			first, load = k+1, 0
		}
	}
	for _, top := range tops {
		p.levels = append(p.levels, l.split(top, own, workers))
	}
	return p
}

// split makes the tasks of a level.
func (l *Layout) split(pieces []int32, cycles []float64, workers int) (v level) {
	var total float64
	for _, k := range pieces {
		total += cycles[k]
	}
	grain := max(leastTaskCycles, total/float64(tasksPerWorker*workers))
	for _, k := range pieces {
		diagonal, all := strips(l.pieces[k].width), strips(l.pieces[k].height)
		count := int32(min(float64(all), math.Round(cycles[k]/grain)))
		if count < 2 || !l.pieces[k].block {
			v.gathers = append(v.gathers, part{k, 0, all})
			continue
		}
		v.gathers, v.diagonals = appendParts(v.gathers, part{k, 0, all}, count), append(v.diagonals, k)
		v.finishes = appendParts(v.finishes, part{k, diagonal, all}, min(count, all-diagonal))
	}
	return v
}

func appendParts(parts []part, whole part, count int32) []part {
	cut := func(i int32) int32 { return whole.lo + int32(int(whole.hi-whole.lo)*int(i)/int(count)) }
	for i := range count {
		parts = append(parts, part{whole.piece, cut(i), cut(i + 1)})
	}
	return parts
}
