package gmns

import (
	"github.com/braid/braid/mcnf/internal/format/table"
	"github.com/braid/braid/mcnf/internal/format/text"
)

// typeColumns may each give a link's type, by its name or its number.
var typeColumns = []string{"facility_type", "link_type_name", "link_type"}

// A linkType holds what a link has where its own row is blank.
type linkType struct{ lanes, laneCapacity, speed, alpha, beta float64 }

var noType = linkType{blank, blank, blank, blank, blank}

// linkTypes holds each type under its name and its number, as table.Key spells them.
type linkTypes map[string]linkType

func (b *builder) readTypes() (linkTypes, error) {
	if b.tables.Types == nil {
		return nil, nil
	}
	capacityColumns := []string{"lane_capacity", "capacity"}
	s, err := b.open(b.tables.Types, []string{"link_type"}, capacityColumns, alphaColumns, betaColumns,
		[]string{"link_type_id", "link_type_name", "description", "lanes", "free_speed"})
	if err != nil {
		return nil, err
	}
	types := linkTypes{}
	return types, s.Each(func() {
		t := linkType{
			lanes:        s.number(text.NonNegative, "lanes"),
			laneCapacity: s.number(text.Capacity, capacityColumns...),
			speed:        s.number(text.NonNegative, "free_speed"),
			alpha:        s.number(text.NonNegative, alphaColumns...),
			beta:         s.number(text.NonNegative, betaColumns...),
		}
		name := s.requiredID("link_type")
		if _, taken := types[table.Key(name)]; taken {
			s.Fail("link type %s is listed twice", text.Quote(name))
		}
		for _, key := range []string{name, s.id("link_type_id"), s.id("link_type_name")} {
			if key != "" {
				types[s.keep(table.Key(key))] = t
			}
		}
	})
}

// of returns the type of the link in the present row.
func (types linkTypes) of(s sheet) linkType {
	if types == nil {
		return noType
	}
	for _, column := range typeColumns {
		if t, listed := types[table.Key(s.id(column))]; listed {
			return t
		}
	}
	if t, listed := types["default"]; listed {
		s.Note("a link's type is not in the table of link types, so it is taken as the type default")
		return t
	}
	s.Note("a link's type is not in the table of link types, so it takes nothing from there")
	return noType
}
