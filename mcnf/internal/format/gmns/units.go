package gmns

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/table"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// A unit has its size in metres, metres an hour, or minutes. The zero unit is one that is not known.
type unit struct {
	name string
	size float64
}

var (
	foot, metre, kilometre, mile = unit{"feet", 0.3048}, unit{"metres", 1}, unit{"kilometres", 1000}, unit{"miles", 1609.344}
	mph, kph                     = unit{"mph", mile.size}, unit{"km/h", kilometre.size}
	minute                       = unit{"minutes", 1}
)

// spellings gives the names of each unit of a quantity, as table.Key spells them.
type spellings map[unit][]string

var (
	lengthUnits = spellings{
		foot:      {"ft", "foot", "feet"},
		metre:     {"m", "meter", "meters", "metre", "metres"},
		kilometre: {"km", "kilometer", "kilometers", "kilometre", "kilometres"},
		mile:      {"mi", "mile", "miles"},
	}
	speedUnits = spellings{
		mph:                        {"mph", "mih", "mihr", "milesperhour", "mileperhour"},
		kph:                        {"kph", "kmh", "kmph", "kmhr", "kilometersperhour", "kilometresperhour"},
		{"m/s", 3600}:              {"ms", "mps", "meterspersecond", "metrespersecond"},
		{"ft/s", 3600 * foot.size}: {"fts", "fps", "feetpersecond"},
	}
	timeUnits = spellings{
		{"seconds", 1.0 / 60}: {"s", "sec", "second", "seconds"},
		minute:                {"min", "minute", "minutes"},
		{"hours", 60}:         {"h", "hr", "hour", "hours"},
	}
)

// parse returns the unit with a name, or the zero unit for no name.
func (known spellings) parse(s sheet, name string) unit {
	var names []string
	for u := range known {
		if slices.Contains(known[u], table.Key(name)) {
			return u
		}
		names = append(names, u.name)
	}
	if name != "" {
		slices.Sort(names)
		s.Fail("the unit %s is unknown: use one of %s", text.Quote(name), strings.Join(names, ", "))
	}
	return unit{}
}

// inHeader returns the unit that the header of one of some columns has in brackets.
func (known spellings) inHeader(s sheet, columns ...string) unit {
	for _, header := range s.Header {
		at := strings.IndexAny(header, "([")
		if at >= 0 && slices.ContainsFunc(columns, func(c string) bool { return table.Key(c) == table.Key(header) }) {
			return known.parse(s, strings.Trim(header[at:], "()[] "))
		}
	}
	return unit{}
}

// units are those of a folder. short is the unit of widths, which projected coordinates mostly share.
type units struct{ length, short, speed, time unit }

// statedUnits returns the units in the header of the links, or else in the configuration.
func (b *builder) statedUnits(links sheet) (units, error) {
	u := units{
		length: lengthUnits.inHeader(links, "length"),
		speed:  speedUnits.inHeader(links, "free_speed"),
		time:   cmp.Or(timeUnits.inHeader(links, timeColumns...), minute),
	}
	if b.tables.Config == nil {
		return u, nil
	}
	// No column is required, so the header is found by the first that it has.
	columns := []string{"long_length", "short_length", "speed", "dataset_name", "crs", "geometry_field_format", "currency", "version_number", "id_type"}
	first := slices.IndexFunc(columns, func(column string) bool { return table.Nearest(b.tables.Config, []string{column}).Cells != nil })
	if first < 0 {
		return u, b.tables.Config.Errorf(0, "found no header: the configuration gives the units in the columns long_length and speed")
	}
	s, err := b.open(b.tables.Config, columns[first:first+1], columns[first+1:])
	if err != nil {
		return u, err
	}
	rows := 0
	err = s.Each(func() {
		rows++
		if rows > 1 {
			s.Fail("the configuration must have one row")
		}
		u.length = cmp.Or(u.length, lengthUnits.parse(s, s.word("long_length")))
		u.short = lengthUnits.parse(s, s.word("short_length"))
		u.speed = cmp.Or(u.speed, speedUnits.parse(s, s.word("speed")))
	})
	return u, err
}

// The bounds by which units are judged. Each is on the median over the links.
const (
	detour      = 1.1     // a link's usual length over the straight line between its ends
	fitFactor   = 1.5     // a unit fits the coordinates if it is within this factor of what they give
	wrongFactor = 2.5     // a stated unit is wrong if it is further off; a mile for a kilometre may be winding roads
	longestLink = 50_000  // metres; if links seem longer, the coordinates are a sketch's and not degrees
	widestMap   = 40_000  // a coordinate above the Earth's girth in kilometres is in feet or metres
	mostMiles   = 50      // longer links with no other sign of their unit are in metres
	slowest     = 3_000   // metres an hour
	fastest     = 200_000 // likewise

)

// degree is the metres in a degree of latitude.
const degree = 111_195

// settleUnits fills in the units that some link's time needs, and corrects a unit of length that
// the coordinates contradict.
func (b *builder) settleUnits(u units, links []link) units {
	var lengths, speeds []float64 // those that decide a time
	for _, l := range links {
		if !given(l.time) && !given(l.miles) {
			lengths = append(lengths, l.length)
		}
		if !given(l.time) && !given(l.mph) {
			speeds = append(speeds, l.speed)
		}
	}
	mixed := slices.ContainsFunc(links, func(l link) bool { return given(l.length) }) && slices.ContainsFunc(links, func(l link) bool { return given(l.miles) && !given(l.length) })
	if lengths != nil || mixed {
		u.length = b.lengthUnit(u, links, median(lengths))
	} else if speeds != nil {
		u.length = cmp.Or(u.length, fitting(b.measureUnit(u, links)))
	}
	u.length = cmp.Or(u.length, mile)
	if speeds == nil {
		return u
	}
	if u.speed == (unit{}) {
		u.speed = kph
		if u.length == mile || u.length == foot {
			u.speed = mph
		}
		b.Warn("%s: no config.csv gives the unit of speed, so it is taken as %s, to go with %s", b.tables.Links.Name, u.speed.name, u.length.name)
	}
	if usual := median(speeds); usual*u.speed.size < slowest || usual*u.speed.size > fastest {
		b.Warn("%s: the median free_speed is %g %s: is that the right unit?", b.tables.Links.Name, usual, u.speed.name)
	}
	return u
}

// lengthUnit returns the unit of the column length, whose median is usual.
func (b *builder) lengthUnit(stated units, links []link, usual float64) unit {
	file, measured := b.tables.Links.Name, b.measureUnit(stated, links)
	fit := fitting(measured)
	switch unstated := stated.length == (unit{}); {
	case unstated && fit != unit{}:
		b.Warn("%s: no config.csv gives the unit of length, so it is taken as %s, which fits the coordinates", file, fit.name)
		return fit
	case unstated:
		guess := mile
		if usual > mostMiles {
			guess = metre
		}
		b.Warn("%s: neither a config.csv nor the coordinates give the unit of length, so it is taken as %s", file, guess.name)
		return guess
	case fit == stated.length:
	case fit != unit{} && factor(measured, stated.length.size) > wrongFactor:
		b.Warn("%s: the lengths are said to be in %s, but are taken as %s, which fits the coordinates", file, stated.length.name, fit.name)
		return fit
	case fit != unit{}:
		b.Warn("%s: the lengths are taken as %s, as stated, though %s would fit the coordinates better", file, stated.length.name, fit.name)
	case usual*stated.length.size > mostMiles*mile.size:
		b.Warn("%s: the median length is %g %s: is that the right unit?", file, usual, stated.length.name)
	}
	return stated.length
}

// measureUnit returns the metres in a unit of length by the coordinates, or blank if they do not tell.
func (b *builder) measureUnit(stated units, links []link) float64 {
	scale := cmp.Or(stated.short, metre).size // of a coordinate
	switch {
	case b.Geographic:
		scale = degree
	case !slices.ContainsFunc(b.Places, func(at model.Place) bool { return max(math.Abs(at.X), math.Abs(at.Y)) > widestMap }):
		return blank
	case stated.length == foot || stated.length == metre:
		scale = stated.length.size
	case stated.length == mile:
		scale = cmp.Or(stated.short, foot).size
	}
	var distances, sizes []float64
	for _, l := range links {
		from, to := b.Places[l.from], b.Places[l.to]
		east, north := to.X-from.X, to.Y-from.Y
		if b.Geographic {
			east *= math.Cos(from.Y * math.Pi / 180)
		}
		if distance := scale * math.Hypot(east, north); distance > 0 && l.length > 0 {
			distances, sizes = append(distances, distance), append(sizes, detour*distance/l.length)
		}
	}
	if median(distances) > longestLink {
		return blank
	}
	return median(sizes)
}

// fitting returns the unit of length that is nearest to so many metres, or the zero unit if none fits.
func fitting(metres float64) (nearest unit) {
	least := fitFactor
	for _, u := range []unit{foot, metre, kilometre, mile} {
		if off := factor(metres, u.size); off < least {
			nearest, least = u, off
		}
	}
	return nearest
}

// factor returns the larger of two numbers over the smaller.
func factor(a, b float64) float64 { return max(a/b, b/a) }

// median sorts some numbers and returns the middle one, or blank if there are none.
func median(values []float64) float64 {
	if len(values) == 0 {
		return blank
	}
	slices.Sort(values)
	return values[len(values)/2]
}

// minutes returns a link's free-flow time. The columns that name their units come first.
func (u units) minutes(l *link) float64 {
	if given(l.time) {
		return l.time * u.time.size
	}
	length, lengthUnit := l.length, u.length
	if given(l.miles) {
		length, lengthUnit = l.miles, mile
	}
	speed, speedUnit := l.speed, u.speed
	if given(l.mph) {
		speed, speedUnit = l.mph, mph
	}
	return 60 * length / speed * (lengthUnit.size / speedUnit.size)
}

// lengthOf returns a link's length in the unit of the column length.
func (u units) lengthOf(l *link) float64 {
	return firstGiven(l.length, l.miles*(mile.size/u.length.size), 0)
}
