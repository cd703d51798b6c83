package detect

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// randomNetworks returns some networks whose rows are scaled by ±1 or ±2, with capacities
// on some arcs. Up to stray entries spoil them.
func randomNetworks(t *testing.T, random *rand.Rand, blocks, nodes, arcs, stray int) *model.LP {
	rows, capacities := blocks*nodes, nodes
	lp := &model.LP{RowLower: make([]float64, rows+capacities), RowUpper: make([]float64, rows+capacities)}
	scale := make([]float64, rows)
	for i := range scale {
		scale[i] = []float64{1, -1, 2, -2}[random.IntN(4)]
	}
	for i := range capacities {
		lp.RowLower[rows+i] = math.Inf(-1)
	}
	entries := sparse.NewTriplets(rows+capacities, blocks*arcs)
	for j := range blocks * arcs {
		first := random.IntN(blocks) * nodes
		tail := random.IntN(nodes)
		head := (tail + 1 + random.IntN(nodes-1)) % nodes
		entries.Add(first+tail, j, scale[first+tail])
		entries.Add(first+head, j, -scale[first+head])
		entries.Add(rows+random.IntN(capacities), j, 1)
	}
	for range stray {
		i := random.IntN(rows)
		entries.Add(i, random.IntN(blocks*arcs), scale[i])
	}
	var err error
	lp.A, err = entries.ToCSC()
	if err != nil {
		t.Fatal(err)
	}
	return lp
}

func TestDetectedRowsAreNetworks(t *testing.T) {
	const blocks, nodes, arcs = 5, 200, 3000
	for seed := range uint64(12) {
		stray := int(seed % 3)
		lp := randomNetworks(t, rand.New(rand.NewPCG(seed, 0)), blocks, nodes, arcs, stray)
		block, factor, found := Blocks(t.Context(), lp, sparse.NewRunner(0))
		alone, factorAlone, _ := Blocks(t.Context(), lp, sparse.NewRunner(1))
		if !slices.Equal(block, alone) || !slices.Equal(factor, factorAlone) {
			t.Errorf("seed %d: the threads change the result", seed)
		}
		left := len(slices.DeleteFunc(alone, func(k int32) bool { return k >= 0 }))
		if found > blocks || found < blocks-stray || left < nodes || left > nodes+2*stray {
			t.Errorf("seed %d: %d blocks and %d linking rows", seed, found, left)
		}
		for j := range lp.A.Cols {
			var ends []float64
			rows, values := lp.A.Col(j)
			for p, i := range rows {
				if block[i] >= 0 {
					ends = append(ends, factor[i]*values[p])
				}
			}
			if len(ends) > 2 || len(ends) > 0 && math.Abs(ends[0]) != 1 || len(ends) == 2 && ends[0] != -ends[1] {
				t.Fatalf("seed %d: column %d has the entries %v in the nodes' rows", seed, j, ends)
			}
		}
	}
}
