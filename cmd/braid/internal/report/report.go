// Package report writes a solve, or a comparison of scenarios, as one self-contained HTML page.
package report

import (
	_ "embed"
	"fmt"
	"html"
	"io"
	"math"
	"strings"

	"github.com/braid/braid/mcnf"
)

//go:embed style.css
var style string

// shownBottlenecks keeps the page small; the JSON solution has every price.
const shownBottlenecks = 50

// A page collects HTML. Its method put escapes every argument, so no name can become markup.
// (html/template would too, but it stops the linker from dropping unused methods, which slows
// the command's start.)
type page struct{ strings.Builder }

func newPage(title string) *page {
	p := new(page)
	p.put(`<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">`)
	p.put(`<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`)
	p.put(`<title>{} · Braid</title><style>`+style+`</style><main><h1>{}</h1>`, title, title)
	return p
}

func (p *page) finish(w io.Writer) error {
	p.put(`</main></html>`)
	_, err := io.WriteString(w, p.String())
	return err
}

// put writes a line of markup, with each {} replaced by the next text.
func (p *page) put(markup string, text ...string) {
	for _, t := range text {
		before, after, _ := strings.Cut(markup, "{}")
		p.WriteString(before + html.EscapeString(t))
		markup = after
	}
	p.WriteString(markup + "\n")
}

func num(format string, v float64) string { return fmt.Sprintf(format, v) }

// amount writes seven significant digits, and an exponent only for extremes.
func amount(v float64) string {
	if math.Abs(v) >= 1e7 && math.Abs(v) < 1e15 {
		return num("%.0f", v)
	}
	return num("%.7g", v)
}

func hasFlows(s *mcnf.Solution) bool { return s.Status != mcnf.Infeasible && !math.IsNaN(s.Objective) }

// Write writes the page for a solution of the problem.
func Write(w io.Writer, title string, problem *mcnf.Problem, s *mcnf.Solution) error {
	bottlenecks, err := s.Bottlenecks(problem)
	if err != nil {
		return err
	}
	if s.Goal.HasDelays() { // as the solve saw it
		problem = problem.Clone()
		problem.LiftNominalCapacities()
	}
	p := newPage(title)
	if s.Status == mcnf.Unbounded { // its prices mean nothing
		bottlenecks = nil
	}
	flows := problem.Size().Arcs > 0 && hasFlows(s)
	var unserved []shortfall
	if flows {
		unserved = shortfalls(problem, s)
	}
	p.verdict(s.Summary, total(unserved))
	if problem.Size().Arcs > 0 {
		m := newPicture(problem, s, len(bottlenecks), unserved)
		p.drawMap(m)
		p.delays(problem, m.links)
	}
	p.unserved(problem, unserved)
	p.bottlenecks(bottlenecks, s.Status, s.Goal)
	if flows {
		p.routes(problem, s)
	}
	p.convergence(s.History)
	p.times(s.Steps)
	p.put(`<p class="note">Threads: {}. Kernels: {}.</p>`, fmt.Sprint(s.Threads), s.Kernels)
	return p.finish(w)
}

var objectiveNames = map[mcnf.Objective]string{"": "Objective", mcnf.Congestion: "Peak load over capacity", mcnf.MaxFlow: "Demand served",
	mcnf.Equilibrium: "Equilibrium: Beckmann's integral", mcnf.SystemOptimum: "System optimum"}

func (p *page) fact(name, value string) { p.put(`<div><dt>{}</dt><dd>{}</dd></div>`, name, value) }

func (p *page) verdict(s mcnf.Summary, unserved float64) {
	p.put(`<p><b class="status {}">{}</b> {}</p><dl>`, string(s.Status), string(s.Status), s.Message)
	if !math.IsNaN(s.Objective) {
		p.fact(objectiveNames[s.Goal], num("%.10g", s.Objective))
		if s.Goal == mcnf.Congestion {
			p.fact("Maximum concurrent flow", num("%.7g", 1/s.Objective))
		}
		if s.Goal != "" {
			p.fact("Cost", num("%.10g", s.Cost))
		}
		if s.Goal.HasDelays() {
			p.fact("Total time", num("%.10g", s.TotalTime))
		}
		if unserved > 0 {
			p.fact("Unserved demand", amount(unserved))
		}
		if !math.IsNaN(s.Gap) { // there is a bound
			p.fact("Gap", num("%.1e", s.Gap))
		}
		p.fact("Residuals", fmt.Sprintf("%.1e primal, %.1e dual", s.PrimalResidual, s.DualResidual))
	}
	if s.Goal.HasDelays() {
		p.fact("Iterations", fmt.Sprint(s.Iterations))
	} else {
		p.fact("Iterations", fmt.Sprintf("%d, with %d PCG steps", s.Iterations, s.PCGIterations))
	}
	p.fact("Time", fmt.Sprintf("%.3f s", s.Seconds))
	p.put(`</dl>`)
}

func (p *page) bottlenecks(all []mcnf.Bottleneck, status mcnf.Status, goal mcnf.Objective) {
	p.put(`<h2>Bottlenecks</h2>`)
	switch {
	case len(all) == 0:
		p.put(`<p>No capacity has a price.</p>`)
		return
	case status == mcnf.Infeasible:
		p.put(`<p>These capacities cannot carry the demand. The price is each one's weight in the proof.</p>`)
	case status != mcnf.Optimal:
		p.put(`<p>The solve did not finish, so these prices are estimates.</p>`)
	default:
		p.put(`<p>One more unit of capacity would {} at most its price. The gain may be less, as prices need not be unique and another limit may bind first.</p>`,
			map[mcnf.Objective]string{"": "save", mcnf.Congestion: "lower the peak by", mcnf.MaxFlow: "raise the demand served by",
				mcnf.Equilibrium: "lower Beckmann's integral by", mcnf.SystemOptimum: "save"}[goal])
	}
	p.put(`<table class="ranked"><tr><th>Where<th>Flow<th>Capacity<th>Use<th>Price<th>`)
	for _, b := range all[:min(len(all), shownBottlenecks)] {
		load, use := amount(b.Load), "–"
		if status == mcnf.Infeasible {
			load = "–"
		} else if b.Capacity != 0 {
			use = num("%.0f%%", 100*b.Load/b.Capacity)
		}
		p.put(`<tr><td>{}<td>{}<td>{}<td>{}<td>{}`, b.Name, load, amount(b.Capacity), use, num("%.6g", b.Price))
		p.bar(math.Abs(b.Price / all[0].Price))
	}
	p.put(`</table>`)
	if more := len(all) - shownBottlenecks; more > 0 {
		p.put(`<p>{} more have a lower price.</p>`, fmt.Sprint(more))
	}
}

func (p *page) bar(share float64) {
	p.put(`<td class="bar"><div style="width:{}%"></div>`, num("%.1f", 100*share))
}

func (p *page) times(s mcnf.Steps) {
	names := []string{"Read", "Presolve", "Order", "Factor", "Schur preconditioner", "PCG", "Vectors", "Check"}
	seconds := []float64{s.Read, s.Presolve, s.Order, s.Factor, s.Schur, s.PCG, s.Vectors, s.Check}
	total := math.SmallestNonzeroFloat64
	for _, v := range seconds {
		total += v
	}
	p.put(`<h2>Where the time went</h2><table><tr><th>Step<th>Seconds<th>Share<th>`)
	for i, v := range seconds {
		p.put(`<tr><td>{}<td>{}<td>{}`, names[i], num("%.4f", v), num("%.0f%%", 100*v/total))
		p.bar(v / total)
	}
	p.put(`</table>`)
}
