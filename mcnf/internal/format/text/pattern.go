package text

import (
	"regexp"
	"sync"
)

// A Pattern compiles a regular expression at its first use. Compiling those of all
// the formats would take longer than reading a small file.
type Pattern func() *regexp.Regexp

// NewPattern returns the pattern of a valid expression.
func NewPattern(expression string) Pattern {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
