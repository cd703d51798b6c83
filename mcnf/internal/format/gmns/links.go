package gmns

import (
	"unsafe"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// The names that the dialects have for a column. A final 1 stands for the first period.
var (
	timeColumns  = []string{"vdf_fftt", "vdf_fftt1", "fftt", "free_flow_time"}
	alphaColumns = []string{"vdf_alpha", "vdf_alpha1", "alpha"}
	betaColumns  = []string{"vdf_beta", "vdf_beta1", "beta"}
	tollColumns  = []string{"toll", "vdf_toll"}
	peakColumns  = []string{"vdf_plf", "vdf_plf1", "vdf_phf1"}
	// wholeColumns have the capacity of all lanes together.
	wholeColumns = []string{"vdf_cap", "vdf_cap1"}

	otherLinkColumns = []string{"directed", "dir_flag", "length", "vdf_length_mi", "free_speed", "vdf_free_speed_mph", "lanes", "capacity", "allowed_uses", "allowed_use"}
	// idleLinkColumns hold nothing that an assignment uses.
	idleLinkColumns = []string{"name", "geometry", "geometry_id", "parent_link_id", "grade", "bike_facility", "ped_facility", "parking",
		"jurisdiction", "row_width", "notes", "osm_way_id", "from_biway", "is_link", "ref_volume", "ref_cost", "obs_volume"}
)

// A direction says which ways a link goes.
type direction uint8

const (
	oneWay direction = iota
	bothWays
	// unsure is a dir_flag of 0 alone, which marks an undirected link or else one with no geometry.
	unsure
)

// A link is a row that cars may use. Its numbers are blank if they are not given.
type link struct {
	name      string
	from, to  int32
	direction direction
	offset    int // of its row

	time          float64
	length, speed float64 // in the folder's units
	miles, mph    float64
	toll          float64
	delay         model.Delay
}

// arcBytes is the memory of an arc with its road and its name.
const arcBytes = input.Growth*(input.ArcBytes+int64(unsafe.Sizeof(model.Road{}))) + input.NameBytes

// readLinks makes the arcs of the links that cars may use.
func (b *builder) readLinks() error {
	types, err := b.readTypes()
	if err != nil {
		return err
	}
	cars, err := b.readCarUses()
	if err != nil {
		return err
	}
	s, err := b.open(b.tables.Links, []string{"link_id", "from_node_id", "to_node_id"},
		timeColumns, alphaColumns, betaColumns, tollColumns, peakColumns, wholeColumns, typeColumns, otherLinkColumns, idleLinkColumns)
	if err != nil {
		return err
	}
	stated, err := b.statedUnits(s)
	if err != nil {
		return err
	}
	var links []link
	err = s.Each(func() {
		l := link{name: s.keep(s.requiredID("link_id")), from: b.node(s, "from_node_id"), to: b.node(s, "to_node_id"), offset: s.Spot().Offset}
		if b.arcNames[l.name] {
			s.Fail("link %s is listed twice", text.Quote(l.name))
		}
		b.arcNames[l.name] = true
		if cars.mayUse(s) && l.read(s, types.of(s)) && s.Affords(input.Growth*int64(unsafe.Sizeof(l))+2*arcBytes) {
			links = append(links, l)
		}
	})
	if err != nil {
		return err
	} else if links == nil {
		return text.FileErrorf(s.File(), "it has no link that cars may use, by its allowed_uses, type, lanes and capacity")
	}
	return b.addLinks(links, b.settleUnits(stated, links))
}

// read takes a link's numbers from the present row, and reports whether it is open.
func (l *link) read(s sheet, t linkType) (open bool) {
	nominal := nominalCapacity(s, t)
	if nominal == 0 {
		s.Note("a link has 0 lanes or a capacity of 0, so it is left out")
		return false
	} else if nominal != unlimited {
		l.delay = bpr(s, t, nominal)
	}
	l.direction = directionOf(s)
	l.time = s.number(text.NonNegative, timeColumns...)
	l.length, l.miles = s.number(text.NonNegative, "length"), s.number(text.NonNegative, "vdf_length_mi")
	l.speed, l.mph = firstGiven(s.number(text.NonNegative, "free_speed"), t.speed), s.number(text.NonNegative, "vdf_free_speed_mph")
	l.toll = firstGiven(s.number(text.AnyFinite, tollColumns...), 0)
	if l.toll != 0 {
		s.Note("a link has a toll, which is no part of its cost without --toll-weight")
	}
	switch length := firstGiven(l.miles, l.length); {
	case length == 0:
		l.time = firstGiven(l.time, 0)
	case given(l.time) && !given(length):
		s.Note("a link has no length, which is taken as 0")
	case given(l.time):
	case !given(length):
		s.Fail("the link has neither a length nor a free-flow time (vdf_fftt)")
	case !(firstGiven(l.mph, l.speed) > 0):
		s.Fail("the link has neither a free_speed above 0 nor a free-flow time (vdf_fftt)")
	}
	return true
}

// nominalCapacity returns the capacity of all of a link's lanes.
func nominalCapacity(s sheet, t linkType) float64 {
	if whole := s.number(text.Capacity, wholeColumns...); given(whole) {
		return whole
	}
	lanes := firstGiven(s.number(text.NonNegative, "lanes"), t.lanes)
	perLane := firstGiven(s.number(text.Capacity, "capacity"), t.laneCapacity)
	switch {
	case lanes == 0:
		return 0
	case !given(perLane):
		s.Note("a link has no capacity, so it has no delay and no limit")
		return unlimited
	case !given(lanes):
		s.Note("a link has no number of lanes, which is taken as 1")
		return perLane
	}
	return model.Bound(lanes * perLane)
}

func bpr(s sheet, t linkType, nominal float64) model.Delay {
	alpha := firstGiven(s.number(text.NonNegative, alphaColumns...), t.alpha)
	beta := firstGiven(s.number(text.NonNegative, betaColumns...), t.beta)
	if !given(alpha + beta) {
		s.Note("a link lacks the alpha or the beta of its BPR delay, which are taken as 0.15 and 4")
	}
	if factor := s.number(text.AnyFinite, peakColumns...); given(factor) && factor != 1 {
		s.Note("a link's peak load factor is left out")
	}
	return model.NewDelay(model.BPR, nominal, alpha, beta)
}

func directionOf(s sheet) direction {
	if s.word("directed") != "" {
		if s.Flag("directed", true) {
			return oneWay
		}
		return bothWays
	}
	switch flag := s.number(text.AnyFinite, "dir_flag"); {
	case flag == 0:
		return unsure
	case flag == -1:
		s.Note("a dir_flag of -1 is taken to reverse only the geometry: the link goes one way, from its from_node_id")
	case !given(flag):
		s.Note("a link does not say whether it is directed, and is taken to go one way")
	case flag != 1:
		s.Fail("the dir_flag is %g: it must be 1, -1 or 0", flag)
	}
	return oneWay
}

// addLinks adds an arc for each way of each link. Lanes count in the direction of travel, so each
// way has the whole capacity and a load of its own.
func (b *builder) addLinks(links []link, u units) error {
	joined := make(map[[2]int32]bool, len(links))
	for _, l := range links {
		joined[[2]int32{l.from, l.to}] = true
	}
	var paired, doubled text.Tally[int]
	for _, l := range links {
		road := model.Road{Time: u.minutes(&l), Length: u.lengthOf(&l), Toll: l.toll, Delay: l.delay, Soft: l.delay.Kind != model.NoDelay}
		if !(road.Time < model.Infinite) {
			return b.tables.Links.Errorf(l.offset, "the link takes %g minutes, which is too long", road.Time)
		}
		b.addArc(l.name, l.from, l.to, road)
		if l.direction == unsure && joined[[2]int32{l.to, l.from}] {
			paired.Add(l.offset)
		} else if l.direction != oneWay {
			doubled.Add(l.offset)
			b.addArc(b.newArcName(l.name+" reverse"), l.to, l.from, road)
		}
	}
	b.WarnAt(b.tables.Links, paired, "a link has a dir_flag of 0, but another goes the opposite way, so it is taken to go one way")
	b.WarnAt(b.tables.Links, doubled, "an undirected link is taken as two arcs, each with all of its lanes and its own load")
	return nil
}
