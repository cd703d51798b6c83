package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/braid/braid/mcnf"
)

const shownDelays = 20

// delays lists the links with a delay whose load over nominal is highest.
func (p *page) delays(problem *mcnf.Problem, links []link) {
	var arcs []mcnf.Arc
	for a, l := range links {
		if l.nominal > 0 && l.load > 0 {
			arcs = append(arcs, mcnf.Arc(a))
		}
	}
	if len(arcs) == 0 {
		return
	}
	use := func(a mcnf.Arc) float64 { return links[a].load / links[a].nominal }
	slices.SortStableFunc(arcs, func(a, b mcnf.Arc) int { return cmp.Compare(use(b), use(a)) })
	p.put(`<h2>Most loaded links</h2><table><tr><th>Link<th>Load<th>Nominal<th>Load over nominal<th>Time<th>`)
	for _, a := range arcs[:min(len(arcs), shownDelays)] {
		l := links[a]
		name := fmt.Sprintf("%s (%s to %s)", problem.ArcName(a), problem.NodeName(mcnf.Node(l.from)), problem.NodeName(mcnf.Node(l.to)))
		p.put(`<tr><td>{}<td>{}<td>{}<td>{}<td>{}`, name, amount(l.load), amount(l.nominal), num("%.0f%%", 100*use(a)), num("%.4g", l.time))
		p.bar(use(a) / use(arcs[0]))
	}
	p.put(`</table>`)
}
