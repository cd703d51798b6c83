package detect

const (
	// A column is dense if it has denseRatio times the mean number of entries, and its
	// rows are then tried last. A lower ratio would put true nodes behind capacities,
	// and a higher one would take the rows of a congestion level for nodes.
	denseRatio = 4
	// Rows of one class are tried shortest first, since a short row rules out few
	// others. Those of longRow entries or more keep their order.
	longRow = 1023
	// If the linking rows outnumber the nodes, they may have at most linkingWeight times
	// the nodes' entries. Beyond that, one general factorisation beats the block method.
	linkingWeight = 1
	// A node of a degree above hubDegree does not vote in Match. It says little about its
	// neighbours, and the votes cost the square of the degree.
	hubDegree = 256
	// pollEvery rows are tried between looks at the context.
	pollEvery = 4096
)
