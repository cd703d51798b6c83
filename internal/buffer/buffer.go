// Package buffer resizes slices that are kept for reuse. A slice that has to grow a second
// time gets a quarter more room than it needs, so one that grows steadily is seldom copied.
package buffer

// Resized returns s with length n. It keeps the elements up to its old capacity, and
// any beyond that are zero.
func Resized[S ~[]E, E any](s S, n int) S {
	if n <= cap(s) {
		return s[:n]
	}
	grown := fresh(s, n)
	copy(grown, s[:cap(s)])
	return grown
}

// Zeroed returns n zero elements, in the storage of s if that is large enough.
func Zeroed[S ~[]E, E any](s S, n int) S {
	if n > cap(s) {
		return fresh(s, n)
	}
	clear(s[:n])
	return s[:n]
}

// Padded appends copies of filler to s until it has n elements.
func Padded[S ~[]E, E any](s S, n int, filler E) S {
	for len(s) < n {
		s = append(s, filler)
	}
	return s
}

func fresh[S ~[]E, E any](old S, n int) S {
	if cap(old) == 0 {
		return make(S, n)
	}
	return make(S, n, n+n/4)
}
