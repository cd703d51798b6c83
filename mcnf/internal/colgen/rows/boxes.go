package rows

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/colgen/tuning"
)

// SetBoxes lets each price that has no box yet move by a share.
func (s *Active) SetBoxes(share float64) {
	for i := range s.Rows {
		if r := &s.Rows[i]; r.Ceiling == 0 {
			room := share * (r.Price + s.unit)
			r.Floor, r.Ceiling = max(0, r.Price-room), r.Price+room
		}
	}
}

// WidenBoxes lowers the floors that prices press against, and if asked raises such ceilings.
// It reports whether it moved any.
func (s *Active) WidenBoxes(raise bool) (widened bool) {
	// Flow that a high price turns away would otherwise overload one cheap row after another.
	s.firstCeiling = max(s.unit, tuning.FirstCeiling*s.highPrice())
	for i := range s.Rows {
		r := &s.Rows[i]
		if r.Slack.New() {
			continue
		}
		width := r.Ceiling - r.Floor
		if r.Ceiling-r.Price >= tuning.Pressing*width {
			r.streak = 0
		} else if raise {
			rise := math.Ldexp(width, min(int(r.streak), tuning.MostDoublings))
			if r.streak > 0 {
				rise = max(rise, s.firstCeiling)
			}
			r.Ceiling += rise
			r.Excess.Z += rise
			r.streak++
			widened = true
		}
		if fall := min(r.Floor, width); fall > 0 && r.Price-r.Floor < tuning.Pressing*width {
			r.Floor -= fall
			r.Slack.Z += fall
			widened = true
		}
	}
	return widened
}

// highPrice returns a price that few rows exceed.
func (s *Active) highPrice() float64 {
	s.sorted = append(s.sorted[:0], 0)
	for _, r := range s.Rows {
		s.sorted = append(s.sorted, r.Price)
	}
	slices.Sort(s.sorted)
	return s.sorted[int((1-tuning.HighPrices)*float64(len(s.sorted)))]
}

// MinimiseExcess gives every row the box from 0 to 1, so that a master with no costs
// minimises the total excess. The prices start as their shares of highest.
func (s *Active) MinimiseExcess(highest float64) {
	s.unit, s.firstCeiling = 1, 1
	for i, r := range s.Rows {
		s.Rows[i] = Row{ID: r.ID, Price: min(0.9, r.Price/highest), Ceiling: 1}
	}
}
