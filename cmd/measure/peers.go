package main

import (
	_ "embed"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"

	"github.com/braid/braid/internal/shared"
)

//go:embed highs.py
var highsScript []byte

// agreement is how closely objectives must agree: Clp prints ten digits, and IPX
// with no crossover is good to about this.
const agreement = 1e-6

var (
	objectiveLine = regexp.MustCompile(`(?:Optimal objective|Objective value\s*:)\s*(\S+)`)
	// HiGHS 1.2 can spoil IPX's objective in postsolve, so the one in IPX's own summary counts too.
	interiorLine  = regexp.MustCompile(`objective value:\s+(\S+)`)
	solveTimeLine = regexp.MustCompile(`Solve time (\S+)`)
)

func find(pattern *regexp.Regexp, text string) (float64, bool) {
	m := pattern.FindStringSubmatch(text)
	if m == nil {
		return 0, false
	}
	v, err := strconv.ParseFloat(m[1], 64)
	return v, err == nil
}

// highs returns a function that gives the command line of a HiGHS solver.
func (b *bench) highs() (func(solver, path string) []string, error) {
	if _, err := exec.LookPath("highs"); err == nil {
		return func(solver, path string) []string {
			return []string{"highs", "--solver", solver, "--run_crossover", "off", path}
		}, nil
	}
	script := filepath.Join(b.work, "highs.py")
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if exec.Command(python, "-c", "import scipy.optimize._highs._highs_wrapper").Run() == nil {
			fmt.Print("HiGHS is SciPy's: its times leave out reading, and its memory includes Python's.\n\n")
			return func(solver, path string) []string { return []string{python, script, solver, path} }, os.WriteFile(script, highsScript, 0o666)
		}
	}
	return nil, fmt.Errorf("found neither highs on PATH nor a SciPy from 1.6 to 1.14")
}

func (b *bench) peers(instances []string) error {
	highs, err := b.highs()
	if err != nil {
		return err
	}
	header("Instance", "Braid", "Clp dual", "HiGHS simplex", "HiGHS IPX", "Fastest peer / Braid", "Braid MB", "IPX MB", "Braid reads MB/s")
	var names []string
	var ratios []float64
	for _, instance := range orDefault(instances, shared.Suite) {
		path, err := b.plainMPS(instance)
		if err != nil {
			return err
		}
		results, err := b.compare(solveCommand(b.simd, path), []string{"clp", path, "-dualsimplex"}, highs("simplex", path), highs("ipm", path))
		if err != nil {
			return err
		}
		braid, cells, best := results[0], []string{shortName(instance), figure(results[0].seconds)}, outcome{seconds: math.Inf(1)}
		for i, o := range results[1:] {
			agrees := func(line *regexp.Regexp) bool {
				objective, found := find(line, o.output)
				return found && math.Abs(objective/braid.summary().Objective-1) <= agreement
			}
			if !o.timedOut && !agrees(objectiveLine) && !agrees(interiorLine) {
				return fmt.Errorf("%s: Braid has %v, but peer %d printed\n%s", instance, braid.summary().Objective, i+1, o.output)
			}
			if seconds, found := find(solveTimeLine, o.output); found {
				o.seconds = seconds
			}
			if cells = append(cells, bounded(o, o.seconds)); o.seconds < best.seconds {
				best = o
			}
		}
		info, err := os.Stat(path)
		if err != nil {
			return err
		}
		memory := "–"
		if !results[3].timedOut {
			memory = fmt.Sprintf("%.0f", results[3].megabytes)
		}
		names, ratios = append(names, cells[0]), append(ratios, best.seconds/braid.seconds)
		row(append(cells, bounded(best, best.seconds/braid.seconds), fmt.Sprintf("%.0f", braid.megabytes), memory, fmt.Sprintf("%.0f", float64(info.Size())/1e6/braid.summary().Steps.Read))...)
	}
	row("Geometric mean", "", "", "", "", "**"+figure(geometricMean(ratios))+"**", "", "", "")
	if *plot == "" {
		return nil
	}
	return os.WriteFile(*plot, []byte(drawRatios(names, ratios)), 0o666)
}

// bounded marks a figure that comes from a run that was cut off.
func bounded(o outcome, v float64) string {
	if o.timedOut {
		return ">" + figure(v)
	}
	return figure(v)
}

// drawRatios draws a bar from 1 to each ratio, on a logarithmic scale.
func drawRatios(names []string, ratios []float64) string {
	const line = 24
	x := func(ratio float64) float64 { return 220 + 190*math.Log10(ratio) }
	bottom := 36 + line*len(names)
	svg := fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 680 %d" font-family="sans-serif" font-size="13">
<rect width="100%%" height="100%%" fill="#fff"/><text x="10" y="20" font-weight="bold">Time of the fastest peer over Braid's</text>
`, bottom+26)
	for _, tick := range []float64{0.5, 1, 2, 5, 10, 20, 50, 100} {
		svg += fmt.Sprintf(`<path d="M%.0f 32V%d" stroke="#ddd"/><text x="%.0[1]f" y="%[3]d" text-anchor="middle">%g×</text>`+"\n", x(tick), bottom, bottom+16, tick)
	}
	for i, ratio := range ratios {
		y, colour := 36+line*i, "#2f7ed8"
		if ratio < 1 {
			colour = "#d9730d"
		}
		svg += fmt.Sprintf(`<text x="10" y="%d">%s</text><path d="M%.0f %dH%.0f" stroke="%s" stroke-width="16"/><text x="%.0f" y="%[1]d">%[8]s×</text>`+"\n",
			y+14, names[i], x(1), y+10, x(ratio), colour, x(max(1, ratio))+6, figure(ratio))
	}
	return svg + "</svg>\n"
}
