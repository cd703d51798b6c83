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

// A measurement is one run of a process.
type measurement struct {
	seconds, megabytes float64
	modelled           float64 // seconds, in the table cores
	output             string
	differs            bool // a peer reached another objective
	timedOut           bool
}

// A contender is something to be timed. Each call runs it once.
type contender func() (measurement, error)

// execute runs a command under GNU time, since the peak memory that a child
// reports to its parent starts from the parent's own.
func (b *bench) execute(limit time.Duration, command ...string) (measurement, error) {
	ctx, cancel := context.WithTimeout(context.Background(), limit+10*time.Second)
	defer cancel()
	usage := filepath.Join(b.work, "usage")
	c := exec.CommandContext(ctx, "time", append([]string{"-q", "-f", "%M", "-o", usage, "timeout", "--foreground", "-s", "KILL", fmt.Sprint(limit.Seconds())}, command...)...)
	began := time.Now()
	output, err := c.Output()
	m := measurement{seconds: time.Since(began).Seconds(), output: string(output)}
	text, _ := os.ReadFile(usage)
	kilobytes, _ := strconv.ParseFloat(strings.TrimSpace(string(text)), 64)
	m.megabytes = kilobytes / 1024
	m.timedOut = err != nil && m.seconds >= limit.Seconds()
	if err != nil && !m.timedOut {
		return m, fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, output)
	}
	return m, nil
}

// command returns a contender that may be cut off.
func (b *bench) command(words ...string) contender {
	return func() (measurement, error) { return b.execute(*limit, words...) }
}

// solve returns a contender that must end optimal within the limit.
func (b *bench) solve(path string, flags ...string) contender {
	return func() (measurement, error) {
		m, err := b.execute(*limit, solveCommand(b.simd, path, flags...)...)
		if m.timedOut {
			err = fmt.Errorf("the solve took over %v", *limit)
		}
		return m, err
	}
}

func solveCommand(binary, path string, flags ...string) []string {
	return slices.Concat([]string{binary, "solve", path, "--json", "--quiet"}, strings.Fields(*braidFlags), flags)
}

// compare runs the contenders in turn, again and again, so that all meet the same
// noise, and returns the median run of each.
func compare(contenders ...contender) ([]measurement, error) {
	return compareBy(func(m measurement) float64 { return m.seconds }, contenders...)
}

func compareBy(key func(measurement) float64, contenders ...contender) ([]measurement, error) {
	all, spent := make([][]measurement, len(contenders)), make([]float64, len(contenders))
	for range *runs {
		for i, once := range contenders {
			if n := len(all[i]); n == 0 || !all[i][n-1].timedOut && (spent[i] < enough.Seconds() || n%2 == 0) {
				m, err := once()
				if err != nil {
					return nil, err
				}
				all[i] = append(all[i], m)
				spent[i] += m.seconds
			}
		}
	}
	medians := make([]measurement, len(contenders))
	for i, samples := range all {
		slices.SortFunc(samples, func(a, b measurement) int { return cmp.Compare(key(a), key(b)) })
		medians[i] = samples[len(samples)/2]
	}
	return medians, nil
}

func (m measurement) summary() (s mcnf.Summary) {
	_ = json.Unmarshal([]byte(m.output), &s) // a run that timed out has none
	return s
}

// solving is the measurement with the time of the solve alone.
func (m measurement) solving() measurement {
	m.seconds = m.summary().Seconds
	return m
}

func (m measurement) memory() string { return fmt.Sprintf("%.0f", m.megabytes) }
