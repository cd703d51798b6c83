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

// tally counts results, and on a terminal shows them.
type tally struct {
	log          io.Writer
	bar          *progressbar.ProgressBar // nil unless log is a terminal
	began        time.Time
	counts       map[mcnf.Status]int
	left, reused int
}

func newTally(log io.Writer, total int) *tally {
	t := &tally{log: log, began: time.Now(), counts: map[mcnf.Status]int{}, left: total}
	if file, ok := log.(*os.File); ok && term.IsTerminal(int(file.Fd())) && total > 0 {
		t.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(log), progressbar.OptionShowCount(),
			progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish())
	}
	return t
}

// add must come just before the result's line is printed, which may go to the same terminal.
func (t *tally) add(r batch.Result) {
	t.counts[r.Status]++
	if t.left--; r.Reused {
		t.reused++
	}
	if t.bar != nil {
		_ = t.bar.Clear() // a terminal that fails is no reason to stop
	}
	if r.Status == batch.Error {
		fmt.Fprintln(t.log, "braid:", r.Message)
	}
}

func (t *tally) advance() {
	if t.bar != nil {
		_ = t.bar.Add(1)
	}
}

// close prints the summary and returns the exit code.
func (t *tally) close(interrupted bool) (code int) {
	var parts []string
	for _, status := range []mcnf.Status{batch.Error, mcnf.Interrupted, mcnf.Stalled, mcnf.Limit, mcnf.Infeasible, mcnf.Unbounded, mcnf.Optimal} {
		if t.counts[status] > 0 {
			code, parts = cmp.Or(code, exitCode(status)), append(parts, fmt.Sprintf("%d %s", t.counts[status], status))
		}
	}
	slices.Reverse(parts)
	if t.left > 0 {
		if parts = append(parts, fmt.Sprintf("%d not started", t.left)); interrupted && code != exitError {
			code = exitUnfinished
		}
	}
	if t.bar != nil {
		_ = t.bar.Clear()
		fmt.Fprintf(t.log, "%s in %.1f s; %d were kept from an earlier run\n", strings.Join(parts, ", "), time.Since(t.began).Seconds(), t.reused)
	}
	return code
}
