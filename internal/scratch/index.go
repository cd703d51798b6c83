package scratch

// Identity returns 0, 1, …, n-1.
func Identity(s *Stack, n int) []int32 {
	p := Take[int32](s, n)
	for i := range p {
		p[i] = int32(i)
	}
	return p
}

// Offsets returns where each of n keys would start if the lists were sorted together.
func Offsets(s *Stack, n int, lists ...[]int32) []int32 {
	start := Zeroed[int32](s, n+1)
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
