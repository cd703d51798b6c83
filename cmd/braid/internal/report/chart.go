package report

import (
	"fmt"
	"math"

	"github.com/braid/braid/mcnf"
)

// The chart's plot area, and the powers of ten that it spans.
const (
	left, right, top, bottom = 60, 780, 10, 270
	highest, lowest          = 4, -16
)

func (p *page) convergence(history []mcnf.Iteration) {
	p.put(`<h2>Convergence</h2>`)
	if len(history) < 2 {
		p.put(`<p>The answer needed no iterations on the coupled problem.</p>`)
		return
	}
	first, last := history[0].Number, history[len(history)-1].Number
	x := func(iteration int) string {
		return num("%.1f", left+(right-left)*float64(iteration-first)/float64(max(1, last-first)))
	}
	y := func(power float64) string {
		if !(power < highest) {
			power = highest
		}
		return num("%.1f", top+(bottom-top)*(highest-max(power, lowest))/(highest-lowest))
	}
	p.put(`<svg viewBox="0 0 800 310" role="img" aria-label="The gap and residuals at each iteration">`)
	for power := float64(highest); power >= lowest; power -= 4 {
		p.put(`<path class="grid" d="M{} {}H{}"/><text x="52" y="{}" dy="4" text-anchor="end">1e{}</text>`, x(first), y(power), x(last), y(power), num("%.0f", power))
	}
	for i := first; i <= last; i += (last-first)/12 + 1 {
		p.put(`<text x="{}" y="288" text-anchor="middle">{}</text>`, x(i), fmt.Sprint(i))
	}
	for line, class := range []string{"gap", "primal", "dual"} {
		points := ""
		for _, it := range history {
			points += x(it.Number) + "," + y(math.Log10([]float64{it.Gap, it.PrimalResidual, it.DualResidual}[line])) + " "
		}
		p.put(`<polyline class="{}" points="{}"/>`, class, points)
	}
	p.put(`<text x="420" y="306" text-anchor="middle">iteration</text></svg>`)
	p.put(`<p class="key"><span class="gap">━ gap</span> <span class="primal">╍ primal residual</span> <span class="dual">┅ dual residual</span></p>`)
}
