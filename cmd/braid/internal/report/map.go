package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/braid/braid/cmd/braid/internal/layout"
)

const (
	mapWidth, mapHeight, mapMargin = 800, 620, 45
	// Up to these counts each arc has its own arrow and tip, and each node its name.
	detailedArcs, namedNodes = 400, 60
	// mostLines and mostMarks keep the page quick to open.
	mostLines, mostMarks = 60_000, 300
	numberedBottlenecks  = 10
	// clearance is how far a line keeps from a node, and a number from its line.
	clearance = 9
)

// A grade says how full an arc is. Higher ones are drawn on top.
type grade int

const (
	idle grade = iota
	light
	busy
	nearlyFull
	priced
	overNominal
)

var gradeNames = [...]string{"no flow", "under half full, or no limit", "half full", "90% full", "bottleneck", "over nominal"}

func (g grade) class() string { return fmt.Sprint("g", int(g)) }

// A link is an arc as the map shows it.
type link struct {
	from, to       int
	load, capacity float64
	nominal, time  float64 // under an objective with delays; nominal is 0 if the arc has none
	twoWay         bool
	bow            float64 // how far its middle is drawn to the right of the straight line
	rank           int     // among the bottlenecks, from 1; 0 if it is none
}

func (l link) grade() grade {
	full := cmp.Or(l.nominal, l.capacity)
	switch {
	case l.rank > 0:
		return priced
	case !(l.load > 0):
		return idle
	case l.nominal > 0 && l.load > l.nominal:
		return overNominal
	case l.load >= 0.9*full:
		return nearlyFull
	case l.load >= 0.5*full:
		return busy
	}
	return light
}

func (l link) ends() [2]int { return [2]int{min(l.from, l.to), max(l.from, l.to)} }

func byWeight(a, b link) int {
	return cmp.Or(cmp.Compare(a.grade(), b.grade()), cmp.Compare(a.load, b.load))
}

// A picture is all that the map shows.
type picture struct {
	places   []layout.Point
	given    bool // the places are the model's own
	links    []link
	nodeRank map[int]int     // the nodes that are bottlenecks
	unserved map[int]float64 // by destination
	nodeName func(node int) string
	arcName  func(arc int) string
}

func (p *page) drawMap(m *picture) {
	height := m.fit()
	p.put(`<h2>Map</h2><div class="zoom">Zoom <input type="radio" name="zoom" id="z1" checked><label for="z1">1×</label>`)
	p.put(`<input type="radio" name="zoom" id="z3"><label for="z3">3×</label><input type="radio" name="zoom" id="z9"><label for="z9">9×</label>`)
	p.put(`<div class="map" style="aspect-ratio:{}/{}">`, fmt.Sprint(mapWidth), num("%.0f", height))
	p.put(`<svg viewBox="0 0 {} {}" role="img" aria-label="The network, with each arc's load">`, fmt.Sprint(mapWidth), num("%.0f", height))
	heaviest, omitted := math.SmallestNonzeroFloat64, 0
	for _, l := range m.links {
		heaviest = max(heaviest, l.load)
	}
	if len(m.links) <= detailedArcs {
		p.arrows(m, heaviest)
		p.nodes(m)
	} else {
		omitted = p.lines(m, heaviest)
	}
	p.marks(m)
	p.put(`</svg></div></div><p class="key">`)
	delayed := slices.ContainsFunc(m.links, func(l link) bool { return l.nominal > 0 })
	for g, name := range gradeNames {
		if grade(g) == overNominal && !delayed {
			continue
		}
		p.put(`<span><b class="{}">━</b> {}</span>`, grade(g).class(), name)
	}
	if len(m.unserved) > 0 {
		p.put(`<span><b class="short">◯</b> unserved</span>`)
	}
	note := "Wider lines carry more, and the numbers are those of the dearest bottlenecks."
	if delayed {
		note += " An arc with a delay is full at its nominal capacity."
	}
	if len(m.links) > detailedArcs {
		note += " Of the arcs between two nodes, the fullest is shown."
	}
	if omitted > 0 {
		note += fmt.Sprintf(" The %d emptiest lines are left out.", omitted)
	}
	if !m.given {
		note += " The nodes are placed by their distances in the network: give them all coordinates for a true map."
	}
	p.put(`</p><p class="note">{}</p>`, note)
}

// fit moves the places into the drawing, with north up, and returns its height.
func (m *picture) fit() float64 {
	box := layout.Bounds(m.places)
	width, height := box.Size()
	scale := min((mapWidth-2*mapMargin)/width, (mapHeight-2*mapMargin)/height)
	if math.IsInf(scale, 0) { // all is in one place
		scale = 0
	}
	for v, at := range m.places {
		m.places[v] = layout.Point{X: mapWidth/2 + scale*(at.X-box.Min.X-width/2), Y: mapMargin + scale*(box.Max.Y-at.Y)}
	}
	return scale*height + 2*mapMargin
}

func coordinates(at layout.Point) string {
	return strconv.FormatFloat(at.X, 'f', 1, 64) + " " + strconv.FormatFloat(at.Y, 'f', 1, 64)
}

// bend returns the middle of a link's line, some way to the right of the straight one.
func (m *picture) bend(l link, by float64) layout.Point {
	a, b := m.places[l.from], m.places[l.to]
	length := a.Distance(b)
	if length == 0 {
		return a
	}
	return layout.Point{X: (a.X+b.X)/2 - by*(b.Y-a.Y)/length, Y: (a.Y+b.Y)/2 + by*(b.X-a.X)/length}
}

// crossesNode reports whether a straight line would seem to touch a named node that it does not.
func (m *picture) crossesNode(l link) bool {
	a, b := m.places[l.from], m.places[l.to]
	return len(m.places) <= namedNodes && slices.ContainsFunc(m.places, func(at layout.Point) bool {
		aside := math.Abs((b.X-a.X)*(at.Y-a.Y)-(b.Y-a.Y)*(at.X-a.X)) / a.Distance(b)
		return aside < clearance && max(at.Distance(a), at.Distance(b)) < a.Distance(b)-clearance
	})
}

// arrows draws each arc by itself. Arcs between the same nodes bend apart.
func (p *page) arrows(m *picture, heaviest float64) {
	between, before := map[[2]int]int{}, map[[2]int]int{}
	for _, l := range m.links {
		between[l.ends()]++
	}
	thickest := min(9, max(3, 60/math.Sqrt(float64(len(m.links)))))
	for a, l := range m.links {
		var by float64
		if between[l.ends()] > 1 {
			by = thickest * (0.7 + 1.4*float64(before[[2]int{l.from, l.to}]))
			before[[2]int{l.from, l.to}]++
		}
		if m.crossesNode(l) {
			by += 2 * clearance
		}
		m.links[a].bow = by
		from, to, width := m.places[l.from], m.places[l.to], 1+(thickest-1)*math.Sqrt(max(0, l.load)/heaviest)
		p.put(`<g class="{}"><title>{}: {}</title><path d="M{}Q{} {}" stroke-width="{}"/>`, l.grade().class(), m.arcName(a), describeLoad(l),
			coordinates(from), coordinates(m.bend(l, 2*by)), coordinates(to), num("%.1f", width))
		if !l.twoWay && l.from != l.to {
			p.put(`<g transform="translate({}) rotate({}) scale({})"><polygon class="fixed" points="1,0 -1,0.8 -1,-0.8"/></g>`,
				coordinates(m.bend(l, by)), num("%.0f", math.Atan2(to.Y-from.Y, to.X-from.X)*180/math.Pi), num("%.1f", 3+0.8*width))
		}
		p.put(`</g>`)
	}
}

func describeLoad(l link) string {
	if l.nominal > 0 {
		return fmt.Sprintf("%s of a nominal %s, in a time of %.4g", amount(l.load), amount(l.nominal), l.time)
	} else if math.IsInf(l.capacity, 1) {
		return amount(l.load)
	}
	return amount(l.load) + " of " + amount(l.capacity)
}

func (p *page) nodes(m *picture) {
	for v, at := range m.places {
		if !at.Known() {
			continue
		}
		class := "node fixed"
		if m.nodeRank[v] > 0 {
			class += " full"
		}
		p.put(`<g transform="translate({})"><g class="{}"><title>{}</title>`, coordinates(at), class, m.nodeName(v))
		if len(m.places) > namedNodes {
			p.put(`<circle r="2"/></g></g>`)
		} else {
			p.put(`<circle r="5"/><text y="-11">{}</text></g></g>`, m.nodeName(v))
		}
	}
}

// lines draws a large network as one path for each grade and width, since a browser's
// time goes by the count of elements. It returns how many lines it left out.
func (p *page) lines(m *picture, heaviest float64) (omitted int) {
	lines := slices.Clone(m.links)
	slices.SortFunc(lines, func(a, b link) int {
		x, y := a.ends(), b.ends()
		return cmp.Or(cmp.Compare(x[0], y[0]), cmp.Compare(x[1], y[1]), byWeight(b, a))
	})
	lines = slices.CompactFunc(lines, func(a, b link) bool { return a.ends() == b.ends() })
	slices.SortStableFunc(lines, byWeight)
	omitted = max(0, len(lines)-mostLines)
	lines = lines[omitted:]

	const steps = 6
	thickest := min(5, max(2.5, 200/math.Sqrt(float64(len(lines)))))
	step := func(l link) float64 { return math.Ceil(steps * math.Sqrt(max(0, l.load)/heaviest)) }
	for len(lines) > 0 {
		first, path := lines[0], []byte(nil)
		for ; len(lines) > 0 && lines[0].grade() == first.grade() && step(lines[0]) == step(first); lines = lines[1:] {
			path = fmt.Appendf(path, "M%s %s", coordinates(m.places[lines[0].from]), coordinates(m.places[lines[0].to]))
		}
		p.put(`<path class="{}" stroke-width="{}" d="{}"/>`, first.grade().class(), num("%.1f", 0.4+(thickest-0.4)*step(first)/steps), string(path))
	}
	return omitted
}

// marks rings the places where demand went unserved, and numbers the dearest bottlenecks.
func (p *page) marks(m *picture) {
	short := slices.SortedFunc(maps.Keys(m.unserved), func(a, b int) int { return cmp.Or(cmp.Compare(m.unserved[b], m.unserved[a]), cmp.Compare(a, b)) })
	for _, v := range short[:min(len(short), mostMarks)] {
		if m.places[v].Known() {
			p.put(`<g transform="translate({})"><circle class="short fixed" r="{}"><title>{}: {} unserved</title></circle></g>`, coordinates(m.places[v]),
				num("%.1f", 2+14*math.Sqrt(m.unserved[v]/m.unserved[short[0]])), m.nodeName(v), amount(m.unserved[v]))
		}
	}
	type badge struct{ at, aside layout.Point } // only the first moves with the zoom
	var badges [numberedBottlenecks + 1]*badge
	for _, l := range m.links {
		if l.rank > 0 && l.rank <= numberedBottlenecks {
			at, beside := m.bend(l, l.bow), m.bend(l, l.bow+2*clearance)
			badges[l.rank] = &badge{at, layout.Point{X: beside.X - at.X, Y: beside.Y - at.Y}}
		}
	}
	for v, rank := range m.nodeRank {
		if at := m.places[v]; rank <= numberedBottlenecks && at.Known() {
			badges[rank] = &badge{at, layout.Point{Y: 2 * clearance}}
		}
	}
	for rank, b := range slices.Backward(badges[:]) {
		if b != nil {
			p.put(`<g transform="translate({})"><g class="badge fixed"><g transform="translate({})"><circle r="9"/><text y="4">{}</text></g></g></g>`,
				coordinates(b.at), coordinates(b.aside), fmt.Sprint(rank))
		}
	}
}
