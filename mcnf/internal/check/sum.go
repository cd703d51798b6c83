package check

import "math"

// roundoff is twice the largest relative error of one operation. The factor covers the
// errors in adding up the errors.
const roundoff = 0x1p-52

// A sum is a total in twice the working precision, with a bound on its error. Terms may
// cancel by any amount: what is lost shows in the bound.
type sum struct {
	high, low float64 // the total is high + low
	drift     float64 // roundoff times this bounds the error
	size      float64 // the total of the terms' magnitudes
}

// twoSum returns a + b rounded, and exactly what the rounding left out (Knuth).
func twoSum(a, b float64) (rounded, rest float64) {
	rounded = a + b
	part := rounded - a
	return rounded, (a - (rounded - part)) + (b - part)
}

func sumOf(term float64) sum { return sum{high: term, size: math.Abs(term)} }

// difference returns a - b exactly, as one term.
func difference(a, b float64) sum {
	high, low := twoSum(a, -b)
	return sum{high: high, low: low, size: math.Abs(high)}
}

func (s *sum) add(term float64) {
	high, rest := twoSum(s.high, term)
	low := s.low + rest
	*s = sum{high, low, s.drift + math.Abs(low), s.size + math.Abs(term)}
}

func (s *sum) addProduct(a, b float64) {
	product := float64(a * b) // the conversion keeps the compiler from fusing it with a sum
	high, rest := twoSum(s.high, product)
	rest += math.FMA(a, b, -product)
	low := s.low + rest
	*s = sum{high, low, s.drift + (math.Abs(rest) + math.Abs(low)), s.size + math.Abs(product)}
}

// addTimes is addProduct for a factor that is usually 1.
func (s *sum) addTimes(factor, term float64) {
	if factor == 1 {
		s.add(term)
	} else {
		s.addProduct(factor, term)
	}
}

// addScaled adds a multiple of another sum.
func (s *sum) addScaled(factor float64, t sum) {
	if t == (sum{}) {
		return
	}
	size := s.size + math.Abs(factor)*t.size
	s.addProduct(factor, t.high)
	if t.low != 0 {
		s.addProduct(factor, t.low)
	}
	s.drift, s.size = s.drift+math.Abs(factor)*t.drift, size
}

// less returns the sum less a number.
func (s sum) less(term float64) sum {
	s.add(-term)
	return s
}

func (s sum) value() float64 { return s.high + s.low }

// doubt bounds the error of high + low.
func (s sum) doubt() float64 { return roundoff * s.drift }

// floor returns a number that is not above the true total.
func (s sum) floor() float64 { return addDown(s.high, addDown(s.low, -s.doubt())) }

// addDown returns a + b, rounded down.
func addDown(a, b float64) float64 {
	rounded, rest := twoSum(a, b)
	var step int64 // it is as often 0 as not, so it is applied with no branch
	if rest < 0 {
		step = 1
	}
	bits := int64(math.Float64bits(rounded))
	return math.Float64frombits(uint64(bits - step*(bits>>63|1)))
}
