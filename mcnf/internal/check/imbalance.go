package check

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// Imbalance returns the part of a point's primal residual that says whether its flows meet
// the demands: the largest relative error in a node's balance.
func Imbalance(n *model.Network, point *model.Point, runner sparse.Runner) float64 {
	if Fits(&model.Problem{Network: n}, point) != nil {
		return math.Inf(1)
	}
	subject := newNetwork(n, runner)
	rules, workers := newPrimal(subject.scale()), subject.runner.Workers()
	ledgers, flows, residuals := make([]ledger, workers), make([][]float64, workers), make([]float64, workers)
	subject.runner.Run(len(point.Aggregates), func(worker, i int) {
		tally := rules.fork()
		flows[worker], _ = ledgers[worker].balance(subject, &tally, &point.Aggregates[i], flows[worker][:0])
		residuals[worker] = max(residuals[worker], tally.residual)
	})
	return slices.Max(residuals)
}
