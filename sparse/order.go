package sparse

// dissectionWork is the multiply-adds for each edge beyond which the factor is
// dear enough for a second ordering to be worth trying.
const dissectionWork = 200

// Order orders a graph's nodes to keep a Cholesky factor sparse, and returns each
// node's place in the order. It uses approximate minimum degree, or nested
// dissection where the fill is heavy and that does better. Edges may repeat or be
// loops. It gives up and returns nil once minimum degree is sure to need more than
// maxWork multiply-adds for a factorisation; +Inf sets no limit.
func Order(nodes int, tail, head []int32, maxWork float64) (rank []int32) {
	return newGraph(nodes, tail, head).order(maxWork)
}

func (g graph) order(maxWork float64) (rank []int32) {
	order, work := g.minimumDegree(make([]int8, g.nodes()), maxWork)
	if order == nil {
		return nil
	}
	if g.nodes() > 2*leafSize && work > dissectionWork*float64(len(g.next)/2) {
		if dissected, _ := g.minimumDegree(g.dissect(), work); dissected != nil {
			order = dissected
		}
	}
	return g.postorder(order)
}
