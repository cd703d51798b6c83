package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/braid/braid/mcnf"
)

// An outcome is one run of a process.
type outcome struct {
	seconds, megabytes float64
	modelled           float64 // seconds, in the table cores
	output             string
	differs            bool // a peer reached another objective
	timedOut           bool
}

// A contender runs once.
type contender func() (outcome, error)

// execute runs a command under GNU time, since the peak memory that a child
// reports to its parent starts from the parent's own.
func (b *bench) execute(limit time.Duration, command ...string) (outcome, error) {
	ctx, cancel := context.WithTimeout(context.Background(), limit+10*time.Second)
	defer cancel()
	usage := filepath.Join(b.work, "usage")
	c := exec.CommandContext(ctx, "time", append([]string{"-q", "-f", "%M", "-o", usage, "timeout", "--foreground", "-s", "KILL", fmt.Sprint(limit.Seconds())}, command...)...)
	began := time.Now()
	output, err := c.Output()
	o := outcome{seconds: time.Since(began).Seconds(), output: string(output)}
	text, _ := os.ReadFile(usage)
	kilobytes, _ := strconv.ParseFloat(strings.TrimSpace(string(text)), 64)
	o.megabytes = kilobytes / 1024
	if o.timedOut = err != nil && o.seconds >= limit.Seconds(); err != nil && !o.timedOut {
		return o, fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, output)
	}
	return o, nil
}

// command returns a contender that may be cut off.
func (b *bench) command(words ...string) contender {
	return func() (outcome, error) { return b.execute(*limit, words...) }
}

// solve returns a contender that must end optimal within the limit.
func (b *bench) solve(path string, flags ...string) contender {
	return func() (outcome, error) {
		o, err := b.execute(*limit, solveCommand(b.simd, path, flags...)...)
		if o.timedOut {
			err = fmt.Errorf("the solve took over %v", *limit)
		}
		return o, err
	}
}

func solveCommand(binary, path string, flags ...string) []string {
	return slices.Concat([]string{binary, "solve", path, "--json", "--quiet"}, strings.Fields(*braidFlags), flags)
}

// compare runs the contenders in turn, again and again, so that all meet the same
// noise, and returns the median run of each.
func compare(contenders ...contender) ([]outcome, error) {
	return compareBy(func(o outcome) float64 { return o.seconds }, contenders...)
}

func compareBy(key func(outcome) float64, contenders ...contender) ([]outcome, error) {
	all, spent := make([][]outcome, len(contenders)), make([]float64, len(contenders))
	for range *runs {
		for i, once := range contenders {
			if n := len(all[i]); n == 0 || !all[i][n-1].timedOut && (spent[i] < enough.Seconds() || n%2 == 0) {
				o, err := once()
				if err != nil {
					return nil, err
				}
				all[i], spent[i] = append(all[i], o), spent[i]+o.seconds
			}
		}
	}
	medians := make([]outcome, len(contenders))
	for i, outcomes := range all {
		slices.SortFunc(outcomes, func(a, b outcome) int { return cmp.Compare(key(a), key(b)) })
		medians[i] = outcomes[len(outcomes)/2]
	}
	return medians, nil
}

func (o outcome) summary() (s mcnf.Summary) {
	_ = json.Unmarshal([]byte(o.output), &s) // a run that timed out has none
	return s
}

// solving is the outcome with the time of the solve alone.
func (o outcome) solving() outcome {
	o.seconds = o.summary().Seconds
	return o
}

func (o outcome) memory() string { return fmt.Sprintf("%.0f", o.megabytes) }
