package text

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
	// OneGroup is a number whose only separator could be either kind.
	OneGroup   = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)
	powersOf10 = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}
)

// ParseNumber reads a decimal number, with an exponent after E or D, or an infinity.
// It takes a comma as the decimal mark unless that could separate thousands.
func ParseNumber(text []byte) (float64, error) {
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
	if OneGroup.MatchString(text) {
		return 0, Ambiguous(text)
	}
	if plain := strings.NewReplacer("d", "e", ",", ".", "−", "-").Replace(strings.ToLower(text)); decimal.MatchString(plain) {
		v, _ = strconv.ParseFloat(plain, 64) // out of range gives the infinity that is meant
		return v, nil
	}
	return 0, fmt.Errorf("%s is not a number", Quote(text))
}

// Ambiguous is the error for a number that OneGroup matches.
func Ambiguous(text string) error {
	return fmt.Errorf("%s is ambiguous: its separator could mark decimals or thousands; write it without one, or with a fourth decimal", Quote(text))
}

// Quote shows a user's text in a message, cut short if it is long.
func Quote(text string) string {
	const longest = 60
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "…"
	}
	return strconv.Quote(text)
}

// A Domain is the values that a kind of number may take.
type Domain int

const (
	AnyFinite   Domain = iota
	NonNegative        // and finite
	Capacity           // 0 to infinity
	AnyBound
)

// Check returns the value, with a huge bound made infinite.
func (d Domain) Check(v float64) (float64, error) {
	v = model.Bound(v)
	switch {
	case v < 0 && (d == NonNegative || d == Capacity):
		return 0, fmt.Errorf("%g is negative", v)
	case math.IsInf(v, 0) && (d == AnyFinite || d == NonNegative):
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
