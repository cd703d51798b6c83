package form

import (
	"math"
	"slices"

	"github.com/braid/braid/internal/forest"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// Balance makes the supplies of each connected component add up to 0, by taking a
// difference within the tolerance from the largest. If some difference is greater, it
// also returns potentials that prove the form infeasible. It changes the supplies in
// place, so it is for a new form.
func (f *Form) Balance(tolerance float64, runner sparse.Runner) (certificate *Values) {
	proofs := make([][]float64, len(f.Blocks))
	runner.Run(len(f.Blocks), func(_, k int) { proofs[k] = f.Blocks[k].balance(tolerance) })
	if k := slices.IndexFunc(proofs, func(p []float64) bool { return p != nil }); k >= 0 {
		certificate = f.NewValues()
		certificate.Potential[k] = proofs[k]
	}
	return certificate
}

func (b *Block) balance(tolerance float64) (proof []float64) {
	// A component is known by its node with the largest supply.
	sets := forest.Sets{Outranks: func(u, v int32) bool { return math.Abs(b.Supply[u]) > math.Abs(b.Supply[v]) }}
	sets.Reset(len(b.Supply))
	for a, left := 0, len(b.Supply); a < len(b.Tail) && left > 1; a++ {
		if sets.Union(b.Tail[a], b.Head[a]) {
			left--
		}
	}
	total := make([]float64, len(b.Supply))
	for v, s := range b.Supply {
		total[sets.Find(int32(v))] += s
	}
	for root, difference := range total {
		if math.Abs(difference) <= model.BalanceShare*tolerance*math.Abs(b.Supply[root]) {
			b.Supply[root] -= difference
		} else if proof == nil {
			proof = make([]float64, len(b.Supply))
			for v := range proof {
				if sets.Find(int32(v)) == int32(root) {
					proof[v] = math.Copysign(1, difference)
				}
			}
		}
	}
	return proof
}
