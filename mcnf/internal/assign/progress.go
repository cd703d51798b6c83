package assign

// progress watches for rounds that lead nowhere.
type progress struct{ gap, overload record }

// A record is the last value that halved the one before, and the rounds since.
type record struct {
	value float64
	age   int
}

func (r *record) note(value float64) {
	r.age++
	if r.value == 0 || value < r.value/2 {
		*r = record{value: value}
	}
}

// note takes a round's measures, and returns what Round says of them.
func (p *progress) note(gap, overload, tolerance float64) (suspect, stalled bool) {
	p.gap.note(max(gap, overload, tolerance/2))
	p.overload.note(overload)
	return overload > tolerance && p.overload.age >= suspicion, p.gap.age >= patience
}
