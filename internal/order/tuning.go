package order

import "math"

// The numbers here trade the time of an ordering against the fill of its factor. Each can
// change the order, and so the rounding of a solution, but none depends on the machine.

// An Effort says which orderings are worth trying.
type Effort struct {
	// Nested dissection is tried if the multiply-adds under minimum degree exceed both of these.
	PerEdge  float64 // for each edge of the graph
	PerEntry float64 // for each entry of the factor

	// MeanFill makes the mean local fill the score in a graph that has hubs. In a network that
	// saves up to a third of the entries; in a matrix made of cliques it often loses.
	MeanFill bool
}

// For each edge, a nested dissection takes as long as some 40,000 multiply-adds on dense
// tiles. A Laplacian's multiply-adds are far slower, and are repeated for every lane, so
// dissection pays sooner there.
var (
	ForLaplacian  = Effort{PerEdge: 200, MeanFill: true}
	ForSupernodal = Effort{PerEdge: 2000, PerEntry: 250}
)

// Minimum degree.
const (
	// bitNodes is the most nodes in a bitGraph. Its matrix then takes 2 MB; a larger one
	// misses the cache too often.
	bitNodes = 4096
	// Updating a row of a bitGraph costs as much as updating an adjacency list that has
	// rowEntries entries, and one more for each nodesPerEntry nodes of the graph.
	rowEntries    = 6
	nodesPerEntry = 320
)

// denseDegree is the degree above which a node is set aside and ordered last, as AMD does
// with dense rows. Such a node is in most cliques, and would make every update slow.
func denseDegree(nodes int) int32 { return int32(16 + 10*math.Sqrt(float64(nodes))) }

// Nested dissection. Cutting further or trying more costs time, and saves ever less fill.
const (
	// leafSize is the size of a part on which minimum degree is as good as dissection.
	leafSize = 300
	// fillLeafSize is that size for mean fill, provided that there are leastParts parts.
	fillLeafSize = 1500
	leastParts   = 6
	// maxDepth stops the recursion once the separators that cause most fill are found.
	maxDepth = 7
	// The separators above carefulDepth matter most. Each is the best of carefulTries,
	// made on the graph coarsened by the factor carefulShrink, where a try costs little.
	carefulDepth  = 2
	carefulTries  = 4
	carefulShrink = 16
)

// The multilevel search for one separator.
const (
	// coarsest is the size to which a graph is coarsened before it is first cut.
	coarsest = 80
	// firstCuts is the number of initial cuts tried on the coarsest graph.
	firstCuts = 2
	// window is the number of adjacent nodes that a matching visits in random order before
	// it moves on. A larger one is more random, and misses the cache more often.
	window = 64
	// A refinement pass gives up after blindMoves moves for each node of the separator without
	// finding a better one, or when its score is worse by the factor hopeless. It needs long
	// walks: the best cuts of a grid are diagonal, and lie across wide plateaus.
	blindMoves = 4
	hopeless   = 1.2
	// maxPasses bounds a refinement in which every pass still gains a little.
	maxPasses = 12
	// gainBuckets is the number of gains that a gainQueue tells apart. More take longer to scan.
	gainBuckets = 128
)
