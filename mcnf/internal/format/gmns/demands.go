package gmns

import (
	"slices"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/table"
	"github.com/braid/braid/mcnf/internal/format/text"
)

// The specification has no table of demands, so each dialect names these columns in its own way.
var (
	endColumns    = [][]string{{"o_zone_id", "d_zone_id"}, {"orig_taz", "dest_taz"}, {"o_zone", "d_zone"}, {"from_zone_id", "to_zone_id"}, {"from", "to"}}
	volumeColumns = []string{"volume", "total", "trips", "amount"}
	// idleDemandColumns hold nothing that an assignment uses.
	idleDemandColumns = []string{"o_zone_name", "d_zone_name", "accessibility", "geometry"}
)

// A trip is the demand from one zone to another.
type trip struct {
	from, to *zone
	volume   float64
}

// demandColumns returns the names that a table has for the origin, the destination and the volume.
// If it has none of the known sets, they are those that it comes nearest to.
func demandColumns(src *text.Source) (columns []string) {
	fewest := 0
	for _, ends := range endColumns {
		for _, volume := range volumeColumns {
			set := append(slices.Clone(ends), volume)
			near := table.Nearest(src, set)
			if near.Cells == nil {
				near.Missing = set
			}
			if columns == nil || len(near.Missing) < fewest {
				columns, fewest = set, len(near.Missing)
			}
			if fewest == 0 {
				return columns
			}
		}
	}
	return columns
}

// readTrips reads the demands between different zones, and adds the zones that no node lies in.
func (b *builder) readTrips(zones *zoning) (trips []trip, err error) {
	const tripBytes = input.Growth*24 + input.DemandBytes + input.NameBytes
	columns := demandColumns(b.tables.Demands)
	s, err := b.open(b.tables.Demands, columns, idleDemandColumns)
	if err != nil {
		return nil, err
	}
	zoneIn := func(column string) *zone {
		z := zones.find(s, s.requiredID(column))
		if !z.used() {
			z.firstTrip = s.Spot()
		}
		return z
	}
	places := map[[2]*zone]int{} // in trips
	err = s.Each(func() {
		switch volume := s.number(text.NonNegative, columns[2]); {
		case !given(volume):
			s.Note("a demand's " + columns[2] + " is blank, and is taken as 0")
		case volume == 0:
		case s.requiredID(columns[0]) == s.requiredID(columns[1]):
			s.Note("a demand stays within its zone, so it is left out")
		default:
			ends := [2]*zone{zoneIn(columns[0]), zoneIn(columns[1])}
			if k, repeated := places[ends]; repeated {
				s.Note("a pair of zones is listed again, and its demands are added up")
				trips[k].volume += volume
			} else if s.Affords(tripBytes) {
				places[ends] = len(trips)
				trips = append(trips, trip{ends[0], ends[1], volume})
			}
		}
	})
	if trips != nil && b.HasDelays() {
		b.Warn("%s: the demands are taken as cars in one hour, since capacities are by the hour", s.File())
	}
	return trips, err
}

// addDemands makes a commodity of each trip, once its zones have their nodes.
func (b *builder) addDemands(trips []trip) {
	demands := input.NewDemands(len(trips))
	for k, t := range trips {
		demands.Set(k, t.from.node, t.to.node, t.volume)
		demands.Commodities[k].Name = t.from.id + ">" + t.to.id
	}
	b.Commodities = demands.Commodities
}
