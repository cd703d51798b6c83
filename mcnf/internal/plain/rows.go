package plain

import (
	"iter"
	"math"
	"slices"

	"github.com/braid/braid/internal/scratch"
	"github.com/braid/braid/mcnf/internal/model"
)

// Rows are the capacity rows, which link the commodities. Each bounds a load: the flows of all
// commodities on some arcs, each times its class's Size in the row. Row a is arc a's own, and
// the rows after those are groups of arcs. Every method takes its rows from here.
//
// As a constraint, row i is Sign(i)·load + LevelEntry(i)·ℓ ≤ RHS(i). The sign is -1 only for
// the last rows, which are the arcs' least loads. Column generation takes none of those.
type Rows struct {
	Capacity []float64 // +Inf if the row is no limit; for a least load, minus that
	// LevelCost, if positive, multiplies every finite capacity by one variable, the level,
	// which costs this much a unit. The methods' variable is ℓ = LevelCost·level, at a cost of 1.
	LevelCost float64

	user       *model.Network // for its classes
	inLoads    bool           // a unit of flow is one of load, not one of its class
	arcs       int32
	firstLeast int32     // the first row that is a least load
	groups     [][]int32 // the arcs of each
	// groupRows[start[a]:start[a+1]] are the rows of arc a's groups. Both are nil if there are none.
	start, groupRows []int32
}

func newRows(user *model.Network, arcs []model.Arc, groups []model.Group) Rows {
	r := Rows{Capacity: make([]float64, 0, len(arcs)+len(groups)), LevelCost: user.LevelCost, user: user, arcs: int32(len(arcs))}
	for a := range arcs {
		r.Capacity = append(r.Capacity, arcs[a].Capacity)
	}
	for _, g := range groups {
		r.Capacity = append(r.Capacity, g.Capacity)
		r.groups = append(r.groups, g.Arcs)
	}
	r.firstLeast = int32(len(r.Capacity))
	for a := range arcs {
		if arcs[a].Lower > 0 {
			r.Capacity = append(r.Capacity, -arcs[a].Lower)
			r.groups = append(r.groups, []int32{int32(a)})
		}
	}
	if len(r.groups) == 0 {
		return r
	}
	r.start, r.groupRows = scratch.Grouped(len(arcs), func(visit func(arc, row int32)) {
		for g, members := range r.groups {
			for _, a := range members {
				visit(a, r.arcs+int32(g))
			}
		}
	})
	return r
}

// HasLeastLoads reports whether some row is one.
func (r *Rows) HasLeastLoads() bool { return int(r.firstLeast) < len(r.Capacity) }

// Sign returns the coefficient of the load in a row.
func (r *Rows) Sign(row int32) float64 {
	if row >= r.firstLeast {
		return -1
	}
	return 1
}

// Size returns what one unit of a class's flow adds to the load of a row. Reduce counts flows
// in units of load, so that it is then 1 unless the class has its own size in the row's group.
func (r *Rows) Size(class, row int32) float64 {
	c := r.user.Class(class)
	size := c.Size
	if g := row - r.arcs; g >= 0 && int(g) < len(r.user.Groups) {
		size = c.SizeIn(g)
	}
	if r.inLoads {
		return size / c.Size
	}
	return size
}

// Sized reports whether a class has a Size other than 1 in some row that is a limit.
func (r *Rows) Sized(class int32) bool {
	c := r.user.Class(class)
	return c.Size != 1 && !r.inLoads || slices.ContainsFunc(c.GroupSizes, func(own model.GroupSize) bool {
		return own.Size != c.Size && !math.IsInf(r.Capacity[r.arcs+own.Group], 1)
	})
}

// HasSizes reports whether some class is Sized. Column generation takes no such rows.
func (r *Rows) HasSizes() bool { return r.someClass(r.Sized) }

func (r *Rows) someClass(test func(class int32) bool) bool {
	for i := range r.user.Classes {
		if test(int32(i + 1)) {
			return true
		}
	}
	return false
}

// leastLoads yields the row and the arc of each.
func (r *Rows) leastLoads() iter.Seq2[int32, int32] {
	return func(yield func(row, arc int32) bool) {
		for row := r.firstLeast; int(row) < len(r.Capacity); row++ {
			if !yield(row, r.groups[row-r.arcs][0]) {
				return
			}
		}
	}
}

// HasGroups reports whether some row is not an arc's own.
func (r *Rows) HasGroups() bool { return r.start != nil }

// GroupsOf returns the rows that an arc is in besides its own, in ascending order.
// A number beyond the arcs has none.
func (r *Rows) GroupsOf(arc int32) []int32 {
	if r.start == nil || arc >= r.arcs {
		return nil
	}
	return r.groupRows[r.start[arc]:r.start[arc+1]]
}

// AppendArcs appends the arcs of a row to dst.
func (r *Rows) AppendArcs(dst []int32, row int32) []int32 {
	if row < r.arcs {
		return append(dst, row)
	}
	return append(dst, r.groups[row-r.arcs]...)
}

// SumGroups completes a vector by row from its first entries, which are the arcs'. It heeds
// no class's own size in a group.
func (r *Rows) SumGroups(loads []float64) {
	for g, arcs := range r.groups {
		sum := 0.0
		for _, a := range arcs {
			sum += loads[a]
		}
		loads[int(r.arcs)+g] = sum
	}
}

// AddPrices returns a length plus what a unit of a class's flow pays at the prices of an arc's rows.
func (r *Rows) AddPrices(length float64, class, arc int32, prices []float64) float64 {
	length += r.Size(class, arc) * prices[arc]
	for _, row := range r.GroupsOf(arc) {
		length += r.Sign(row) * r.Size(class, row) * prices[row]
	}
	return length
}

// Finite returns the rows that are limits.
func (r *Rows) Finite() []int32 {
	rows := make([]int32, 0, len(r.Capacity))
	for row, capacity := range r.Capacity {
		if !math.IsInf(capacity, 1) {
			rows = append(rows, int32(row))
		}
	}
	return rows
}

// HasLevel reports whether the capacities grow with a level.
func (r *Rows) HasLevel() bool { return r.LevelCost > 0 }

func (r *Rows) scales(row int32) bool { return r.HasLevel() && row < r.firstLeast }

// RHS returns a finite row's right-hand side.
func (r *Rows) RHS(row int32) float64 {
	if r.scales(row) {
		return 0
	}
	return r.Capacity[row]
}

// LevelEntry returns the coefficient of ℓ in a finite row.
func (r *Rows) LevelEntry(row int32) float64 {
	if !r.scales(row) {
		return 0
	}
	return -r.Capacity[row] / r.LevelCost
}

// Limit returns the most that a row may carry at ℓ.
func (r *Rows) Limit(row int32, scaledLevel float64) float64 {
	if r.scales(row) && r.Capacity[row] <= math.MaxFloat64 {
		return r.Capacity[row] * scaledLevel / r.LevelCost
	}
	return r.Capacity[row]
}

// Level returns the level for a value of ℓ, or 0 if there is none.
func (r *Rows) Level(scaledLevel float64) float64 {
	if !r.HasLevel() {
		return 0
	}
	return scaledLevel / r.LevelCost
}
