package lu

const (
	// threshold is the least share of its column's largest entry that a pivot has. A higher
	// one is more stable, and a lower one makes less fill.
	threshold = 0.1
	// searched rows and columns are looked at for each pivot. More make less fill, but take longer.
	searched = 4
	// dependent is the share of its first size below which a column adds no rank.
	dependent = 1e-10
	// cancelled is the share of an operand below which a difference is rounding error.
	cancelled = 1e-13
	// The factors are stale after mostUpdates, for the sake of accuracy, or once the updates
	// have added to the solves the work of staleWork factorisations.
	mostUpdates, staleWork = 2000, 2
)
