package report

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/braid/braid/cmd/braid/internal/compare"
	"github.com/braid/braid/mcnf"
)

// shownChanges is how many of a scenario's changes the page lists. The table has them all.
const shownChanges = 6

// WriteScenarios writes the page for a comparison.
func WriteScenarios(w io.Writer, title string, r compare.Ranking) error {
	p := newPage(title)
	p.overview(r)
	largest := math.SmallestNonzeroFloat64
	for _, row := range r.Rows {
		if row.Change != nil {
			largest = max(largest, math.Abs(*row.Change))
		}
	}
	p.put(`<h2>Scenarios, the worst first</h2><table class="scenarios"><tr><th>Rank<th class="text">Scenario<th>Objective<th>Change<th><th>Unserved<th class="text">New bottlenecks`)
	for i, row := range r.Rows {
		changes := strings.Split(row.Changes, "; ")
		p.put(`<tr><td>{}<td class="text">{}<div class="note">{}</div>`, fmt.Sprint(i+1), row.Scenario, firstOf(changes[:min(len(changes), shownChanges)], len(changes)))
		if row.Status != mcnf.Optimal {
			p.put(`<td class="text" colspan="5"><b class="status">{}</b> {}`, string(row.Status), row.Message)
			continue
		}
		p.put(`<td>{}<td>{}<div class="note">{}</div>`, amount(*row.Objective), compare.Figure("%+.6g", row.Change), compare.Percent(row.ChangeShare()))
		p.changeBar(row.Change, largest, r.Maximize)
		p.put(`<td>{}<td class="text note">`, compare.Figure("%.6g", row.Unserved))
		if row.NewBottlenecks != nil {
			p.put(`{}`, firstOf(row.WorstBottlenecks, *row.NewBottlenecks))
		}
	}
	p.put(`</table>`)
	return p.finish(w)
}

// overview shows the base, and counts the scenarios by their status.
func (p *page) overview(r compare.Ranking) {
	if status := string(r.Base.BaseStatus); status != "" {
		p.put(`<p>The base is <b class="status {}">{}</b></p>`, status, status)
	}
	p.put(`<dl>`)
	if r.Base.BaseObjective != nil {
		p.fact(objectiveNames[r.Goal], num("%.10g", *r.Base.BaseObjective))
	}
	if r.Base.BaseUnserved != nil {
		p.fact("Unserved demand", amount(*r.Base.BaseUnserved))
	}
	var statuses []mcnf.Status
	counts := map[mcnf.Status]int{}
	for _, row := range r.Rows {
		if counts[row.Status] == 0 {
			statuses = append(statuses, row.Status)
		}
		counts[row.Status]++
	}
	for _, status := range statuses {
		p.fact("Scenarios: "+string(status), fmt.Sprint(counts[status]))
	}
	p.put(`</dl>`)
}

// changeBar draws a change against the largest, in a colour that says whether it is a loss or a gain.
func (p *page) changeBar(change *float64, largest float64, maximize bool) {
	if change == nil {
		p.put(`<td>`)
		return
	}
	class := "loss"
	if *change > 0 == maximize {
		class = "gain"
	}
	p.put(`<td class="bar"><div class="{}" style="width:{}%"></div>`, class, num("%.1f", 100*math.Abs(*change)/largest))
}

// firstOf lists the first few of so many items.
func firstOf(first []string, count int) string {
	if more := count - len(first); more > 0 {
		return fmt.Sprintf("%s; and %d more", strings.Join(first, "; "), more)
	}
	return strings.Join(first, "; ")
}
