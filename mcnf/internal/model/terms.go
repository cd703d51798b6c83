package model

import "slices"

// OncePerList returns f, but with one call for all the commodities that share their class's
// list of terms. A million may. The result of f may depend only on the terms and the class,
// and the function that is returned is for one goroutine.
func OncePerList[T any](f func(*Commodity) T) func(*Commodity) T {
	type call struct {
		on     *Commodity
		result T
	}
	calls := map[*Term]call{} // by the list's first term
	return func(c *Commodity) T {
		if c.Class == 0 || len(c.Terms) == 0 {
			return f(c)
		}
		last, known := calls[&c.Terms[0]]
		if !known || last.on.Class != c.Class || !SameTerms(last.on, c) {
			last = call{new(*c), f(c)}
			calls[&c.Terms[0]] = last
		}
		return last.result
	}
}

// ReplaceTerms gives each commodity the list that a function returns for it. That must not
// change the old list. Commodities that shared their class's list share the new one.
func ReplaceTerms(commodities []Commodity, replace func(*Commodity) []Term) {
	replace = OncePerList(replace)
	for k := range commodities {
		if c := &commodities[k]; len(c.Terms) > 0 {
			c.Terms = slices.Clip(replace(c))
		}
	}
}

// EditTerms is ReplaceTerms for a change to each term of a copy.
func EditTerms(commodities []Commodity, edit func(*Term)) {
	ReplaceTerms(commodities, func(c *Commodity) []Term {
		terms := slices.Clone(c.Terms)
		for i := range terms {
			edit(&terms[i])
		}
		return terms
	})
}

// CloneSupplies returns a copy of some commodities that shares their terms, but not their supplies.
func CloneSupplies(commodities []Commodity) []Commodity {
	count := 0
	for k := range commodities {
		count += len(commodities[k].Supplies)
	}
	clones, supplies := slices.Clone(commodities), make([]Supply, 0, count)
	for k := range clones {
		supplies = append(supplies[len(supplies):], clones[k].Supplies...)
		clones[k].Supplies = slices.Clip(supplies)
	}
	return clones
}
