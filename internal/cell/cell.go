// Package cell makes text safe to put in a spreadsheet.
package cell

import "strings"

// Guard returns a name as a CSV cell that a spreadsheet will not take for a formula.
func Guard(name string) string {
	if rest := strings.TrimLeft(name, "' "); rest != "" && strings.ContainsRune("=+-@\t\r\n", rune(rest[0])) {
		return "'" + name
	}
	return name
}
