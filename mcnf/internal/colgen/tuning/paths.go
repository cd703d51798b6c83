package tuning

// Aggregates with lengths of their own.
const (
	// One with terms on over OwnShare of the arcs has little in common with the others, and takes Dijkstra's method.
	OwnShare = 0.25
	// So does one whose lane of a sweep needs repair at over RepairShare of the nodes, since
	// a repair visits a node twice.
	RepairShare = 0.5
)

// Aggregates with several sources.
const (
	// Up to MostSources, their potentials come from a transportation problem, which takes a search from each.
	MostSources = 32
	// A source's dual starts with room to move either way: SourceRoom typical costs, or SourceShare
	// of its aggregate's highest potential. Less takes rounds to widen, and more lets the bound swing.
	SourceRoom, SourceShare = 2.0, 0.1
)

// Networks with no large cycles, such as timetables.
const (
	// Their arcs are put in sequence, unless the small cycles would make that over MostRepeats times as many.
	MostRepeats = 3
	// It is used if a pass has fewer than PassWork entries for each arc that a search scans. A search
	// takes some 250 times as long for an arc as a pass for one lane of an entry, but corridors save much of that.
	PassWork = 100.0
)

// Memory, with the garbage between collections.
const (
	// ArcBytes is for an arc of a subgraph, with its shares of the answer and of its check.
	ArcBytes = 80
	// A hierarchy, at EntryBytes an entry, or the corridors, at WaypointBytes a node, only save
	// time. They may take SpareShare of the memory that is left for the routes.
	EntryBytes, WaypointBytes, SpareShare = 64, 32, 0.5
)
