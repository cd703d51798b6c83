package rows

import (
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

// WidenBoxes moves the floors and ceilings that prices press against, and reports whether there were any.
func (s *Active) WidenBoxes() (widened bool) {
	// Flow that a high price turns away would otherwise overload one cheap row after another.
	s.firstCeiling = s.unit
	for _, r := range s.Rows {
		s.firstCeiling = max(s.firstCeiling, r.Price)
	}
	for i := range s.Rows {
		r := &s.Rows[i]
		if r.Slack.New() {
			continue
		}
		width := r.Ceiling - r.Floor
		rise := width
		if r.rising {
			rise = max(rise, s.firstCeiling)
		}
		r.rising = r.Ceiling-r.Price < tuning.Pressing*width
		if r.rising {
			r.Ceiling += rise
			r.Excess.Z += rise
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

// MinimiseExcess gives every row the box from 0 to 1, so that a master with no costs
// minimises the total excess. The prices start as their shares of highest.
func (s *Active) MinimiseExcess(highest float64) {
	s.unit, s.firstCeiling = 1, 1
	for i, r := range s.Rows {
		s.Rows[i] = Row{ID: r.ID, Price: min(0.9, r.Price/highest), Ceiling: 1}
	}
}
