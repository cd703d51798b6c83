package main

import (
	"cmp"
	"errors"
	"fmt"
	"log"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/braid/braid/mcnf"
)

// A question is a variation of a network, and the flags of its solve.
type question struct {
	name  string
	vary  variation
	flags string
}

var questions = []question{
	{"zero", zeroCosts, ""},
	{"negative", negativeCost, ""},
	{"own", ownCosts, ""},
	{"sources", severalSources, ""},
	{"penalty", penalties, "--demand-scale 2"},
	{"congestion", unchanged, "--objective congestion"},
	{"closed", closedArcs, "--objective congestion"},
	{"max-flow", unchanged, "--objective max-flow --demand-scale 2"},
	{"overload", unchanged, "--demand-scale 2"},
}

const (
	// leastBaseline is the least time, in seconds, that a plain solve counts as. A shorter one is mostly start-up.
	leastBaseline = 0.2
	// A question may take memoryMultiple times the plain solve's memory, and leastMegabytes in any case.
	memoryMultiple, leastMegabytes = 3, 300
)

func questionNames() string {
	var names []string
	for _, q := range questions {
		names = append(names, q.name)
	}
	return strings.Join(names, ",")
}

func chosenQuestions() (chosen []question, err error) {
	for name := range strings.SplitSeq(*asked, ",") {
		i := slices.IndexFunc(questions, func(q question) bool { return q.name == name })
		if i < 0 {
			return nil, fmt.Errorf("%q is none of the questions %s", name, questionNames())
		}
		chosen = append(chosen, questions[i])
	}
	return chosen, nil
}

// A survey holds the median runs on one network.
type survey struct {
	name            string
	baseline, plain measurement   // the plain solve by the binary that -other names, and by this checkout
	answers         []measurement // by question
}

// cliffs sets other questions on a network against its plain solve, all from CSV tables.
func (b *bench) cliffs() error {
	chosen, err := chosenQuestions()
	if err != nil {
		return err
	}
	var surveys []survey
	err = b.each([]string{"city/ChicagoSketch.od.gz", "city/BerlinCenter.od.gz", "BUS-2632", "grid10", "planar500"}, func(name, path string) error {
		s, err := b.survey(name, path, chosen)
		if err == nil {
			surveys = append(surveys, s)
		}
		return err
	})
	if len(surveys) > 0 {
		printCliffs(surveys, chosen)
	}
	return err
}

func (b *bench) survey(name, path string, chosen []question) (survey, error) {
	p, err := mcnf.ReadFile(path, mcnf.ReadOptions{})
	if err != nil {
		return survey{}, err
	}
	n, err := networkOf(p)
	if err != nil {
		return survey{}, err
	}
	s := survey{name: name}
	if s.baseline, s.plain, err = b.solvePlain(n, filepath.Join(b.work, name+"-plain")); err != nil {
		return survey{}, err
	}
	allowed := time.Duration(*multiple * s.unit() * float64(time.Second))
	for _, q := range chosen {
		folder := filepath.Join(b.work, name+"-"+q.name)
		if err := n.writeVaried(folder, q.vary); err != nil {
			return survey{}, fmt.Errorf("%s: %w", q.name, err)
		}
		r, err := compare(b.ask(allowed, folder, strings.Fields(q.flags)))
		if err != nil {
			return survey{}, err
		}
		log.Printf("%s, %s: %s s, %s MB, %s", name, q.name, figure(r[0].seconds), r[0].memory(), verdict(r[0]))
		s.answers = append(s.answers, r[0])
	}
	return s, nil
}

// solvePlain times the plain solve. Without -other, it is its own baseline.
func (b *bench) solvePlain(n *network, folder string) (baseline, plain measurement, err error) {
	if err := n.write(folder); err != nil {
		return baseline, plain, err
	}
	contenders := []contender{b.solve(folder)}
	if *other != "" {
		contenders = append(contenders, b.command(*other, "solve", folder, "--json", "--quiet"))
	}
	r, err := compare(contenders...)
	if err != nil {
		return baseline, plain, err
	}
	baseline, plain = r[len(r)-1], r[0]
	if baseline.timedOut {
		err = fmt.Errorf("the baseline took over %v", *limit)
	}
	return baseline, plain, err
}

// ask returns a contender that may be cut off, or end with any status.
func (b *bench) ask(allowed time.Duration, path string, flags []string) contender {
	return func() (measurement, error) {
		m, err := b.execute(allowed, solveCommand(b.simd, path, flags...)...)
		if _, exited := errors.AsType[*exec.ExitError](err); exited && m.summary().Status != "" {
			return m, nil
		}
		return m, err
	}
}

// unit returns the seconds that the questions' times are set against.
func (s survey) unit() float64 { return max(s.baseline.seconds, leastBaseline) }

func verdict(m measurement) mcnf.Status { return cmp.Or(m.summary().Status, "cut off") }

func hasVerdict(m measurement) bool {
	return slices.Contains([]mcnf.Status{mcnf.Optimal, mcnf.Infeasible, mcnf.Unbounded}, verdict(m))
}

func printCliffs(surveys []survey, chosen []question) {
	across := func(title string, cell func(survey) string) []string {
		cells := []string{title}
		for _, s := range surveys {
			cells = append(cells, cell(s))
		}
		return cells
	}
	header(across("Question", func(s survey) string { return s.name })...)
	if *other != "" {
		row(across("Baseline, s / MB", func(s survey) string { return figure(s.baseline.seconds) + " / " + s.baseline.memory() })...)
	}
	row(across("Plain, s / MB", func(s survey) string { return figure(s.plain.seconds) + " / " + s.plain.memory() })...)
	var t tally
	for i, q := range chosen {
		row(across("`"+q.name+"`", func(s survey) string { return t.add(s, q.name, s.answers[i]) })...)
	}
	fmt.Printf("\nA cell is the time over the plain solve's / MB / the verdict. %s: %s, with %d of them short of a verdict.\n",
		t.times.title(), t.times.String(), t.unanswered)
	fmt.Printf("The worst time is %s, for %s. The worst memory is %s of what is allowed, for %s.\n",
		t.slowest.figure, t.slowest.cell, t.largest.figure, t.largest.cell)
}

// A tally sums up the cells of the table cliffs.
type tally struct {
	times            mean
	unanswered       int
	slowest, largest record
}

// A record is the worst ratio so far, as a number and as written, and the cell that has it.
type record struct {
	ratio        float64
	figure, cell string
}

func (r *record) keepWorse(other record) {
	if other.ratio > r.ratio {
		*r = other
	}
}

// add returns an answer's cell. One with no verdict counts as having been cut off, however soon it gave up.
func (t *tally) add(s survey, question string, m measurement) string {
	if !hasVerdict(m) {
		t.unanswered++
		m.seconds, m.timedOut = *multiple*s.unit(), true
	}
	where, slowdown := fmt.Sprintf("`%s` on %s", question, s.name), t.times.add(m, s.unit())
	share := m.megabytes / max(memoryMultiple*s.baseline.megabytes, leastMegabytes)
	t.slowest.keepWorse(record{m.seconds / s.unit(), slowdown, where})
	t.largest.keepWorse(record{share, figure(share), where})
	return fmt.Sprintf("%s / %s / %s", slowdown, m.memory(), verdict(m))
}
