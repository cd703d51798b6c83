package text

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/braid/braid/mcnf/internal/model"
)

var (
	decimal = NewPattern(`^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$`)
	// OneGroup is a number whose only separator could be either kind.
	OneGroup   = NewPattern(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)
	powersOf10 = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18}
)

// ParseNumber reads a decimal number, with an exponent after E or D, or an infinity.
// It takes a comma as the decimal mark unless that could separate thousands.
func ParseNumber(text []byte) (float64, error) {
	if v, length := PlainPrefix(text); length == len(text) && length > 0 {
		return v, nil
	}
	const longest = 1100 // a float64 written out in full is shorter
	if len(text) > longest {
		return 0, fmt.Errorf("%s is not a number", Quote(string(text[:longest])))
	}
	return parseSlowly(string(text))
}

// PlainPrefix reads a minus sign, digits and a point from the start of a text. The
// length is 0 if there are no digits, or too many.
func PlainPrefix(text []byte) (v float64, length int) {
	at, sign := 0, 1.0
	if len(text) > 0 && text[0] == '-' {
		at, sign = 1, -1
	}
	first, mantissa := at, uint64(0)
	for ; at < len(text) && text[at]-'0' <= 9; at++ {
		mantissa = 10*mantissa + uint64(text[at]-'0')
	}
	digits, places := at-first, 0
	if at < len(text) && text[at] == '.' {
		for at++; at < len(text) && text[at]-'0' <= 9; at++ {
			mantissa, places = 10*mantissa+uint64(text[at]-'0'), places+1
		}
	}
	digits += places
	switch {
	case digits == 0 || digits >= len(powersOf10):
		return 0, 0
	case mantissa > 1<<53:
		v, _ = strconv.ParseFloat(string(text[:at]), 64) // it is well formed
		return v, at
	case places > 0: // both are exact, so one division rounds correctly
		return sign * float64(int64(mantissa)) / powersOf10[places], at
	}
	return sign*float64(int64(mantissa)) + 0, at
}

func parseSlowly(text string) (float64, error) {
	v, err := strconv.ParseFloat(text, 64)
	if err == nil && v == v && !strings.ContainsAny(text, "xX_") {
		return v, nil
	}
	if OneGroup().MatchString(text) {
		return 0, Ambiguous(text)
	}
	if plain := strings.NewReplacer("d", "e", ",", ".", "−", "-").Replace(strings.ToLower(text)); decimal().MatchString(plain) {
		v, _ = strconv.ParseFloat(plain, 64) // out of range gives the infinity that is meant
		return v, nil
	}
	return 0, fmt.Errorf("%s is not a number", Quote(text))
}

// Ambiguous is the error for a number that OneGroup matches.
func Ambiguous(text string) error {
	return fmt.Errorf("%s is ambiguous: its separator could mark decimals or thousands; write it without one, or with a fourth decimal", Quote(text))
}

// longestQuote is how much of a user's text a message shows.
const longestQuote = 60

// Quote shows a user's text in a message, cut short if it is long.
func Quote(text string) string {
	if len(text) > longestQuote {
		text = strings.ToValidUTF8(text[:longestQuote], "") + "…"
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
	Limit // a capacity that is unlimited if negative
	Cost  // finite, or +Inf for an arc that is closed
)

// Check returns the value, with a huge bound made infinite.
func (d Domain) Check(v float64) (float64, error) {
	v = model.Bound(v)
	switch {
	case v < 0 && d == Limit:
		return math.Inf(1), nil
	case v < 0 && (d == NonNegative || d == Capacity):
		return 0, fmt.Errorf("%g is negative", v)
	case math.IsInf(v, 0) && (d == AnyFinite || d == NonNegative || d == Cost && v < 0):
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
