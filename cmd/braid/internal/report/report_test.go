package report

import (
	"strings"
	"testing"

	"github.com/braid/braid/cmd/braid/internal/layout"
	"github.com/braid/braid/internal/roads"
	"github.com/braid/braid/mcnf"
)

func render(t *testing.T, p *mcnf.Problem, settings mcnf.Settings) string {
	t.Helper()
	var page strings.Builder
	s, err := mcnf.Solve(t.Context(), p, settings)
	if err == nil {
		err = Write(&page, "title", p, s)
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, fault := range []string{"NaN", "Inf", "{}", "<script", "href", "src="} {
		if strings.Contains(page.String(), fault) {
			t.Errorf("the page has %q", fault)
		}
	}
	return page.String()
}

// corridor has 10 units for an arc of capacity 6, and a node that no arc touches.
func corridor() (*mcnf.Problem, mcnf.Commodity) {
	p := new(mcnf.Problem)
	west, middle, east := p.AddNode("west"), p.AddNode("middle"), p.AddNode("east")
	p.AddNode("island")
	p.AddArc(west, middle, 1, mcnf.Unlimited)
	p.AddArc(middle, east, 1, 6)
	p.AddArc(east, east, 1, 0)
	return p, p.AddDemand("grain", west, east, 10)
}

func TestPageShowsTheAnswer(t *testing.T) {
	for name, c := range map[string]struct {
		change    func(*mcnf.Problem, mcnf.Commodity)
		objective mcnf.Objective
		want      []string
	}{
		"shortfall": {func(p *mcnf.Problem, k mcnf.Commodity) { p.SetPenalty(k, 7) }, "", []string{
			"save at most", "<td>arc 2 (middle to east)<td>6<td>6<td>100%<td>5", `<g class="g4"><title>2: 6 of 6`, "east: 4 unserved",
			`<td>grain<td class="text">east<td>4`, "west → middle → east<td>6", "placed by their distances"}},
		"node": {func(p *mcnf.Problem, k mcnf.Commodity) { p.SetPenalty(k, 7); p.SetNodeCapacity(1, 2) }, "", []string{`full"><title>middle`, `<g class="g1"><title>2: 2 of 6`}},
		"coordinates": {func(p *mcnf.Problem, _ mcnf.Commodity) {
			for v := range mcnf.Node(3) {
				p.SetPosition(v, float64(v), 0)
			}
		}, mcnf.MaxFlow, []string{`translate(45.0 45.0)"><g class="node fixed"><title>west`, `translate(755.0 45.0)"><g class="node fixed"><title>east`, "Demand served</dt><dd>6<"}},
		"one place": {func(p *mcnf.Problem, _ mcnf.Commodity) {
			for v := range mcnf.Node(4) {
				p.SetPosition(v, 3, 3)
			}
		}, mcnf.Congestion, []string{"Maximum concurrent flow</dt><dd>0.6<", "lower the peak by at most"}},
		"infeasible": {func(*mcnf.Problem, mcnf.Commodity) {}, "", []string{"cannot carry the demand", `<g class="g4"><title>2:`}},
	} {
		p, k := corridor()
		c.change(p, k)
		page := render(t, p, mcnf.Settings{Objective: c.objective})
		for _, want := range c.want {
			if !strings.Contains(page, want) {
				t.Errorf("%s: the page lacks %q", name, want)
			}
		}
	}
}

func TestLargeMapHasFewElements(t *testing.T) {
	p := new(mcnf.Problem)
	roads.Build(p, roads.Options{Nodes: 400, Commodities: 2})
	page := render(t, p, mcnf.Settings{})
	drawing, _, _ := strings.Cut(page[strings.Index(page, "<svg"):], "</svg>")
	if paths, lines := strings.Count(drawing, "<path"), strings.Count(drawing, "M"); paths > 35 || lines != p.Size().Arcs/2 {
		t.Errorf("%d paths and %d lines for %d arcs", paths, lines, p.Size().Arcs)
	}
}

func TestLargestRoutesNeedNotBeOfTheLargestDemands(t *testing.T) {
	p := new(mcnf.Problem)
	from, to, other := p.AddNode(""), p.AddNode(""), p.AddNode("")
	for range 2 * shownRoutes {
		p.AddArc(from, to, 1, 1)
	}
	p.AddArc(from, other, 1, mcnf.Unlimited)
	p.AddDemand("spread", from, to, 2*shownRoutes)
	p.AddDemand("direct", from, other, 3)
	if page := render(t, p, mcnf.Settings{}); !strings.Contains(page, "<th>Amount<th>\n<tr><td>direct") {
		t.Error("the direct route is not first")
	}
}

func TestMapCrossesTheDateLine(t *testing.T) {
	places := []layout.Point{{X: 179, Y: 60}, {X: -179, Y: 60}}
	project(places)
	if width := places[1].X - places[0].X; width < 0.999 || width > 1.001 {
		t.Errorf("two degrees at 60° are %g wide", width)
	}
}
