package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/braid/braid/cmd/braid/internal/batch"
	"github.com/braid/braid/mcnf"
)

// A progress prints and counts a batch's results, and on a terminal shows them in a bar.
type progress struct {
	out, log     io.Writer
	bar          *progressbar.ProgressBar // nil unless log is a terminal
	began        time.Time
	counts       map[mcnf.Status]int
	left, reused int
}

func newProgress(out, log io.Writer, total int) *progress {
	p := &progress{out: out, log: log, began: time.Now(), counts: map[mcnf.Status]int{}, left: total}
	if file, ok := log.(*os.File); ok && term.IsTerminal(int(file.Fd())) && total > 0 {
		p.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(log), progressbar.OptionShowCount(),
			progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish())
	}
	return p
}

// report prints a result's line. That may go to the bar's terminal, so the bar is cleared first.
func (p *progress) report(r batch.Result) error {
	p.counts[r.Status]++
	p.left--
	if r.Reused {
		p.reused++
	}
	p.clear()
	if r.Status == batch.Error {
		fmt.Fprintln(p.log, "braid:", r.Message)
	}
	_, err := p.out.Write(r.Line())
	if p.bar != nil {
		_ = p.bar.Add(1)
	}
	return err
}

// note prints a line to the log, between the results.
func (p *progress) note(line string) {
	p.clear()
	fmt.Fprintln(p.log, line)
}

func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear() // a terminal that fails is no reason to stop
	}
}

// close prints the summary and returns the exit code.
func (p *progress) close(interrupted bool) (code int) {
	var totals []string
	for _, status := range []mcnf.Status{batch.Error, mcnf.Interrupted, mcnf.Stalled, mcnf.Limit, mcnf.Infeasible, mcnf.Unbounded, mcnf.Optimal} {
		if p.counts[status] > 0 {
			code = cmp.Or(code, exitCode(status))
			totals = append(totals, fmt.Sprintf("%d %s", p.counts[status], status))
		}
	}
	slices.Reverse(totals)
	if p.left > 0 {
		totals = append(totals, fmt.Sprintf("%d not started", p.left))
		if interrupted && code != exitError {
			code = exitUnfinished
		}
	}
	if p.bar != nil {
		p.note(fmt.Sprintf("%s in %.1f s; %d were kept from an earlier run", strings.Join(totals, ", "), time.Since(p.began).Seconds(), p.reused))
	}
	return code
}
