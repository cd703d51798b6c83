// Package index makes the lists of 32-bit indices that sparse algorithms start from.
package index

// Identity returns 0, 1, …, n-1.
func Identity(n int) []int32 {
	p := make([]int32, n)
	for i := range p {
		p[i] = int32(i)
	}
	return p
}

// Offsets returns where each of n keys would start if the lists were sorted together.
func Offsets(n int, lists ...[]int32) []int32 {
	start := make([]int32, n+1)
	for _, keys := range lists {
		for _, k := range keys {
			start[k+1]++
		}
	}
	for k := range n {
		start[k+1] += start[k]
	}
	return start
}
