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

// A progress counts a batch's results, and on a terminal shows them in a bar.
type progress struct {
	log          io.Writer
	bar          *progressbar.ProgressBar // nil unless log is a terminal
	began        time.Time
	counts       map[mcnf.Status]int
	left, reused int
}

func newProgress(log io.Writer, total int) *progress {
	p := &progress{log: log, began: time.Now(), counts: map[mcnf.Status]int{}, left: total}
	if file, ok := log.(*os.File); ok && term.IsTerminal(int(file.Fd())) && total > 0 {
		p.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(log), progressbar.OptionShowCount(),
			progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish())
	}
	return p
}

// add must come just before the result's line is printed, which may go to the same terminal.
func (p *progress) add(r batch.Result) {
	p.counts[r.Status]++
	p.left--
	if r.Reused {
		p.reused++
	}
	if p.bar != nil {
		_ = p.bar.Clear() // a terminal that fails is no reason to stop
	}
	if r.Status == batch.Error {
		fmt.Fprintln(p.log, "braid:", r.Message)
	}
}

func (p *progress) advance() {
	if p.bar != nil {
		_ = p.bar.Add(1)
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
		_ = p.bar.Clear()
		fmt.Fprintf(p.log, "%s in %.1f s; %d were kept from an earlier run\n", strings.Join(totals, ", "), time.Since(p.began).Seconds(), p.reused)
	}
	return code
}
