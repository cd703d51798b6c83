package model

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// A DelayKind names a volume-delay function. Below, x is the load over the nominal capacity.
type DelayKind uint8

// The kinds, each with the time that it gives for a free time t.
const (
	NoDelay   DelayKind = iota // t
	BPR                        // t·(1 + alpha·x^beta)
	Conical                    // t·(2 + √(alpha²(1−x)² + beta²) − alpha·(1−x) − beta)
	Akcelik                    // t + alpha·(x−1 + √((x−1)² + beta·x))
	Kleinrock                  // t + alpha/(nominal − load)
)

var delayNames = []string{"", "bpr", "conical", "akcelik", "kleinrock"}

func (k DelayKind) String() string { return delayNames[k] }

// ParseDelayKind returns the kind with a name. The empty name is NoDelay.
func ParseDelayKind(name string) (DelayKind, error) {
	k := slices.Index(delayNames, name)
	if k < 0 {
		return NoDelay, fmt.Errorf("unknown delay %q: use bpr, conical, akcelik or kleinrock", name)
	}
	return DelayKind(k), nil
}

// A Delay says how much longer than its free time an arc takes under a load.
type Delay struct {
	Kind                 DelayKind
	Nominal, Alpha, Beta float64
}

// NewDelay returns a delay with the customary alpha and beta in place of any that is NaN.
func NewDelay(kind DelayKind, nominal, alpha, beta float64) Delay {
	or := func(given, customary float64) float64 {
		if math.IsNaN(given) {
			return customary
		}
		return given
	}
	switch kind {
	case BPR:
		return Delay{kind, nominal, or(alpha, 0.15), or(beta, 4)}
	case Conical: // this beta makes the time at no load the free time (Spiess, 1990)
		alpha = or(alpha, 4)
		return Delay{kind, nominal, alpha, or(beta, (2*alpha-1)/(2*alpha-2))}
	case Akcelik: // for times in hours and a period of one hour
		return Delay{kind, nominal, or(alpha, 0.25), or(beta, 0.8)}
	case Kleinrock:
		return Delay{kind, nominal, or(alpha, 1), or(beta, 0)}
	}
	return Delay{}
}

// Validate returns an error unless the delay is a finite function that never falls as the load grows.
func (d Delay) Validate() error {
	switch {
	case d.Kind == NoDelay:
		return nil
	case !(d.Nominal > 0 && finite(d.Nominal)):
		return fmt.Errorf("the nominal capacity of a delay must be positive and finite, and is %g", d.Nominal)
	case d.Kind == Conical && !(d.Alpha > 1):
		return fmt.Errorf("a conical delay needs an alpha above 1, and has %g", d.Alpha)
	case !(d.Alpha >= 0 && finite(d.Alpha)):
		return fmt.Errorf("the alpha of a delay must be finite, and 0 or more, and is %g", d.Alpha)
	case !(d.Beta >= 0 && finite(d.Beta)):
		return fmt.Errorf("the beta of a delay must be finite, and 0 or more, and is %g", d.Beta)
	case d.Kind == Conical && !(d.Beta > 0 && d.At(1, 0).Value >= -1):
		return fmt.Errorf("a conical delay with alpha %g needs a beta that is positive and leaves no time negative, and has %g", d.Alpha, d.Beta)
	case d.Kind == Kleinrock && d.Alpha == 0:
		return errors.New("a kleinrock delay needs a positive alpha")
	case d.Kind == Kleinrock && d.Beta != 0:
		return fmt.Errorf("a kleinrock delay takes no beta, and has %g", d.Beta)
	}
	return nil
}

// A Tangent is a function's value and derivative at one load.
type Tangent struct{ Value, Slope float64 }

// At returns the delay at a load, given the free time. A kleinrock delay is +Inf from its nominal capacity on.
func (d Delay) At(free, load float64) Tangent {
	t, _ := d.derivatives(free, load)
	return t
}

// Marginal returns the derivative of load times delay: what one more unit costs all who share the arc.
func (d Delay) Marginal(free, load float64) Tangent {
	t, bend := d.derivatives(free, load)
	if load <= 0 {
		return Tangent{t.Value, 2 * t.Slope}
	}
	return Tangent{t.Value + load*t.Slope, 2*t.Slope + bend}
}

// derivatives returns the tangent, and the load times the second derivative.
func (d Delay) derivatives(free, load float64) (t Tangent, bend float64) {
	load = max(load, 0)
	x := load / d.Nominal
	switch d.Kind {
	case BPR:
		scale := free * d.Alpha
		if scale == 0 || d.Beta == 0 {
			return Tangent{Value: scale}, 0
		} else if x == 0 {
			return Tangent{Slope: scale * d.Beta * power(0, d.Beta-1) / d.Nominal}, 0
		}
		rate := scale * power(x, d.Beta-1)
		slope := d.Beta * rate / d.Nominal
		return Tangent{rate * x, slope}, (d.Beta - 1) * slope
	case Conical:
		u := d.Alpha * (x - 1)
		rise, root := hyperbola(u, d.Beta*d.Beta)
		rate := free * d.Alpha / d.Nominal
		return Tangent{free * (1 - d.Beta + rise), rate * rise / root}, rate * d.Alpha * x * d.Beta * d.Beta / (root * root * root)
	case Akcelik:
		rise, root := hyperbola(x-1, d.Beta*x)
		if root == 0 { // the corner that a beta of 0 leaves
			return Tangent{Slope: d.Alpha / d.Nominal}, 0
		}
		rate := d.Alpha / d.Nominal
		return Tangent{d.Alpha * rise, rate * (rise + d.Beta/2) / root}, rate * x * d.Beta * (1 - d.Beta/4) / (root * root * root)
	case Kleinrock:
		if load >= d.Nominal {
			return Tangent{math.Inf(1), math.Inf(1)}, math.Inf(1)
		}
		inverse := 1 / (d.Nominal - load)
		slope := d.Alpha * inverse * inverse
		return Tangent{d.Alpha * inverse, slope}, 2 * load * slope * inverse
	}
	return Tangent{}, 0
}

// Integral returns the integral of the delay from no load to a load.
func (d Delay) Integral(free, load float64) float64 {
	if load <= 0 {
		return 0
	}
	x := load / d.Nominal
	switch d.Kind {
	case BPR:
		return load * d.At(free, load).Value / (d.Beta + 1)
	case Conical:
		area := hyperbolaArea(-d.Alpha, d.Alpha*x, d.Beta*d.Beta) / d.Alpha
		return free * d.Nominal * ((1-d.Beta)*x + area)
	case Akcelik: // with u = x − 1 + beta/2, the root is √(u² + beta − beta²/4)
		area := hyperbolaArea(d.Beta/2-1, x, d.Beta*(1-d.Beta/4))
		return d.Alpha * d.Nominal * (area - d.Beta/2*x)
	case Kleinrock:
		return -d.Alpha * math.Log1p(-min(x, 1))
	}
	return 0
}

// hyperbola returns u + √(u² + k), without cancellation, and that root.
func hyperbola(u, k float64) (rise, root float64) {
	root = math.Sqrt(u*u + k)
	if u < 0 {
		return k / (root - u), root
	}
	return u + root, root
}

// hyperbolaArea returns the integral of r = u + √(u² + k) over some width from u on. In terms of r
// it is r²/4 + k·log(r)/2. The growth of r is found directly, so a small width loses no digits.
func hyperbolaArea(u, width, k float64) float64 {
	first, firstRoot := hyperbola(u, k)
	last, lastRoot := hyperbola(u+width, k)
	growth := width * (first + last) / (firstRoot + lastRoot)
	area := growth * (first + last) / 4
	if k != 0 {
		area += k / 2 * math.Log1p(growth/first)
	}
	return area
}

// power is math.Pow, but quick for the small whole exponents that most roads have.
func power(x, exponent float64) float64 {
	const small = 8
	whole := int(exponent)
	if exponent < 0 || exponent > small || float64(whole) != exponent {
		return math.Pow(x, exponent)
	}
	product := 1.0
	for range whole {
		product *= x
	}
	return product
}
