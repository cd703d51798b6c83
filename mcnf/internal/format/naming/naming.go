// Package naming gives things the distinct names that a written file needs.
package naming

import (
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/mcnf/internal/model"
)

// Names holds distinct names for the things in a network.
type Names struct{ Nodes, Arcs, Groups, Commodities, Classes []string }

// Of names everything in a network.
func Of(n *model.Network) Names {
	list := func(count int, name func(int) string) []string {
		all := make([]string, count)
		for i := range all {
			all[i] = name(i)
		}
		return Distinct(all, strings.TrimSpace)
	}
	className := func(i int) string { return n.ClassName(int32(i + 1)) }
	return Names{list(n.Nodes, n.NodeName), list(len(n.Arcs), n.ArcName), list(len(n.Groups), n.GroupName), list(len(n.Commodities), n.CommodityName), list(len(n.Classes), className)}
}

// Distinct cleans each name, and numbers those that are then empty or repeated.
func Distinct(names []string, clean func(string) string) []string {
	out, owner := make([]string, len(names)), make(map[string]int, len(names))
	for i, name := range slices.Backward(names) {
		out[i] = clean(name)
		if out[i] == name {
			owner[name] = i
		}
	}
	for i := range out {
		for first, taken := owner[out[i]]; out[i] == "" || taken && first != i; first, taken = owner[out[i]] {
			out[i] += "~" + strconv.Itoa(i+1)
		}
		owner[out[i]] = i
	}
	return out
}
