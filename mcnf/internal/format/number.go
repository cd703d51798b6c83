package format

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/braid/braid/mcnf/internal/model"
)

var (
	decimal = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$`)
	// oneGroup is a number whose only separator could be either kind.
	oneGroup   = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)
	powersOf10 = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}
)

// parseNumber reads a decimal number, with an exponent after E or D, or an infinity.
// It takes a comma as the decimal mark unless that could separate thousands.
func parseNumber(text []byte) (float64, error) {
	// Up to 15 digits make an exact integer, so one division rounds correctly.
	rest, sign := text, 1.0
	if len(rest) > 1 && rest[0] == '-' {
		rest, sign = rest[1:], -1
	}
	if len(rest) == 0 || len(rest) > 15 {
		return parseSlowly(string(text))
	}
	mantissa, places := int64(0), -1
	for i, c := range rest {
		if c-'0' <= 9 {
			mantissa = 10*mantissa + int64(c-'0')
		} else if c == '.' && places < 0 && len(rest) > 1 {
			places = len(rest) - 1 - i
		} else {
			return parseSlowly(string(text))
		}
	}
	if places > 0 {
		return sign * float64(mantissa) / powersOf10[places], nil
	}
	return sign*float64(mantissa) + 0, nil
}

func parseSlowly(text string) (float64, error) {
	v, err := strconv.ParseFloat(text, 64)
	if err == nil && v == v && !strings.ContainsAny(text, "xX_") {
		return v, nil
	}
	if oneGroup.MatchString(text) {
		return 0, ambiguous(text)
	}
	if plain := strings.NewReplacer("d", "e", ",", ".", "−", "-").Replace(strings.ToLower(text)); decimal.MatchString(plain) {
		v, _ = strconv.ParseFloat(plain, 64) // out of range gives the infinity that is meant
		return v, nil
	}
	return 0, fmt.Errorf("%s is not a number", quote(text))
}

func ambiguous(text string) error {
	return fmt.Errorf("%s is ambiguous: its separator could mark decimals or thousands; write it without one, or with a fourth decimal", quote(text))
}

// quote shows a user's text in a message, cut short if it is long.
func quote(text string) string {
	const longest = 60
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "…"
	}
	return strconv.Quote(text)
}

// A domain is the values that a kind of number may take.
type domain int

const (
	anyFinite   domain = iota
	nonNegative        // and finite
	capacity           // 0 to infinity
	anyBound
)

// check returns the value, with a huge bound made infinite.
func (d domain) check(v float64) (float64, error) {
	v = model.Bound(v)
	switch {
	case v < 0 && (d == nonNegative || d == capacity):
		return 0, fmt.Errorf("%g is negative", v)
	case math.IsInf(v, 0) && (d == anyFinite || d == nonNegative):
		return 0, fmt.Errorf("it must be finite, and below %g in size", model.Infinite)
	}
	return v, nil
}

// AppendNumber appends the shortest text that reads back as v.
func AppendNumber(dst []byte, v float64) []byte {
	if size := math.Abs(v); size >= 1e-5 && size < 1e15 {
		return strconv.AppendFloat(dst, v, 'f', -1, 64)
	}
	return strconv.AppendFloat(dst, v+0, 'g', -1, 64)
}
