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

// Grouped is a stable counting sort of the items that each visits, by their keys below n.
// Those with key k are items[start[k]:start[k+1]]. It calls each twice.
func Grouped[T any](n int, each func(visit func(key int32, item T))) (start []int32, items []T) {
	start = make([]int32, n+2)
	each(func(key int32, _ T) { start[key+2]++ })
	for k := range n {
		start[k+2] += start[k+1]
	}
	items = make([]T, start[n+1])
	each(func(key int32, item T) {
		items[start[key+1]] = item
		start[key+1]++
	})
	return start[:n+1], items
}
