package normal

import (
	"math"
	"slices"

	"github.com/braid/braid/sparse"
)

// Opposites returns pairs of columns, each the negative of the other. No column is in two.
func Opposites(a *sparse.CSC) (pairs [][2]int32) {
	waiting := map[uint64]int32{}
	for j := range int32(a.Cols) {
		rows, values := a.Col(int(j))
		if len(rows) == 0 {
			continue
		}
		key := hash(rows, values, -1)
		if k, found := waiting[key]; found {
			otherRows, others := a.Col(int(k))
			if slices.Equal(rows, otherRows) && slices.EqualFunc(values, others, func(v, w float64) bool { return v == -w }) {
				pairs = append(pairs, [2]int32{k, j})
				delete(waiting, key)
				continue
			}
		}
		waiting[hash(rows, values, 1)] = j
	}
	return pairs
}

func hash(rows []int32, values []float64, sign float64) (h uint64) {
	const odd = 0x9e3779b97f4a7c15 // 2⁶⁴ over the golden ratio
	for p, i := range rows {
		h = (h ^ h>>32 ^ uint64(i)) * odd
		h = (h ^ h>>32 ^ math.Float64bits(sign*values[p])) * odd
	}
	return h
}
