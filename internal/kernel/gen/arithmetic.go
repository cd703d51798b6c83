package main

import (
	"regexp"
	"strings"
)

// A spelling writes out the arithmetic operations, with $0, $1 and $2 for their
// operands. As functions they would be inlined, but the compiler marks each inlined
// call with a no-op unless its line has an instruction of its own, and those no-ops
// cost a tight loop a tenth of its speed.
type spelling map[string]string

var (
	methods   = spelling{"add": "$0.Add($1)", "sub": "$0.Sub($1)", "mul": "$0.Mul($1)", "fma": "$0.MulAdd($1, $2)"}
	operators = spelling{"add": "($0 + $1)", "sub": "($0 - $1)", "mul": "($0 * $1)", "fma": "($0*$1 + $2)"}

	operation = regexp.MustCompile(`\b(add|sub|mul|fma)\(`)
)

func (s spelling) expand(text string) string {
	m := operation.FindStringSubmatchIndex(text)
	if m == nil {
		return text
	}
	result, operand, from, end := s[text[m[2]:m[3]]], '0', m[1], m[1]
	for depth := 1; depth > 0; end++ {
		switch text[end] {
		case '(':
			depth++
		case ')':
			depth--
		}
		if depth == 0 || depth == 1 && text[end] == ',' {
			result = strings.Replace(result, "$"+string(operand), s.expand(strings.TrimSpace(text[from:end])), 1)
			operand, from = operand+1, end+1
		}
	}
	return text[:m[0]] + result + s.expand(text[end:])
}
