package tuning

// Aggregates with lengths of their own.
const (
	// One with terms on over OwnShare of the arcs has little in common with the others, and takes Dijkstra's method.
	OwnShare = 0.25
	// So does one whose lane of a sweep needs repair at over RepairShare of the nodes, since
	// a repair visits a node twice.
	RepairShare = 0.5
)
