package plain

import (
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// constants returns the constant in the objective of a trimmed network whose penalties are
// on what goes unserved, and the penalties on what was trimmed.
func constants(whole, trimmed *model.Network) (offset, forgone float64) {
	offset = whole.Offset
	if !whole.Rewards && whole == trimmed {
		return offset, 0
	}
	for k := range trimmed.Commodities {
		for i, s := range trimmed.Commodities[k].Supplies {
			if s.MayGoUnserved() && whole.Rewards {
				offset += s.Penalty * s.Amount
			} else if s.MayGoUnserved() {
				forgone += whole.Weight(trimmed.Commodities[k].Class) * s.Penalty * (s.Amount - whole.Commodities[k].Supplies[i].Amount)
			}
		}
	}
	return offset, forgone
}

// restated returns aggregates whose shortfalls are of the demands of another network, with
// the same amounts served. One of the networks is the other, trimmed.
func restated(aggregates []model.Aggregate, from, to *model.Network) []model.Aggregate {
	if from == to {
		return aggregates
	}
	aggregates = slices.Clone(aggregates)
	for i := range aggregates {
		b := &aggregates[i]
		var unserved []model.Shortfall
		for _, k := range b.Members {
			for j, s := range to.Commodities[k].Supplies {
				short := model.Shortfall{Commodity: k, Supply: int32(j), Amount: b.Shortfall(k, j)}
				if old := from.Commodities[k].Supplies[j]; s.Amount != old.Amount {
					short.Served = b.Served(k, j, -old.Amount)
					short.Amount = -s.Amount - short.Served
				}
				if short.Amount > 0 {
					unserved = append(unserved, short)
				}
			}
		}
		b.Unserved = unserved
	}
	return aggregates
}
