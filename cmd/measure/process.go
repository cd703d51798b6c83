package main

import (
	"bufio"
	"compress/bzip2"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/braid/braid/internal/atomicfile"
	"github.com/braid/braid/mcnf"
)

// enough is the time after which a measurement is not repeated.
const enough = 8 * time.Second

// An outcome is one run of a process.
type outcome struct {
	seconds, megabytes float64
	output             string
	timedOut           bool
}

// execute runs a command under GNU time, since the peak memory that a child
// reports to its parent starts from the parent's own.
func (b *bench) execute(command []string) (outcome, error) {
	ctx, cancel := context.WithTimeout(context.Background(), *limit+10*time.Second)
	defer cancel()
	usage := filepath.Join(b.work, "usage")
	c := exec.CommandContext(ctx, "time", append([]string{"-q", "-f", "%M", "-o", usage, "timeout", "-s", "KILL", fmt.Sprint(limit.Seconds())}, command...)...)
	began := time.Now()
	output, err := c.Output()
	o := outcome{seconds: time.Since(began).Seconds(), output: string(output)}
	if o.timedOut = o.seconds >= limit.Seconds(); err != nil && !o.timedOut {
		return o, fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, output)
	}
	text, _ := os.ReadFile(usage)
	kilobytes, _ := strconv.ParseFloat(strings.TrimSpace(string(text)), 64)
	o.megabytes = kilobytes / 1024
	return o, nil
}

// compare runs the commands in turn, again and again, so that all meet the same
// noise, and returns the median run of each.
func (b *bench) compare(commands ...[]string) ([]outcome, error) {
	return b.compareBy(func(o outcome) float64 { return o.seconds }, commands...)
}

func (b *bench) compareBy(key func(outcome) float64, commands ...[]string) ([]outcome, error) {
	all, spent := make([][]outcome, len(commands)), make([]float64, len(commands))
	for range *runs {
		for i, command := range commands {
			if spent[i] < enough.Seconds() || len(all[i])%2 == 0 {
				o, err := b.execute(command)
				if err != nil {
					return nil, err
				}
				all[i], spent[i] = append(all[i], o), spent[i]+o.seconds
			}
		}
	}
	medians := make([]outcome, len(commands))
	for i := range all {
		medians[i] = median(all[i], key)
	}
	return medians, nil
}

func solveCommand(binary, path string, flags ...string) []string {
	return append([]string{binary, "solve", path, "--json", "--quiet"}, flags...)
}

func (o outcome) summary() (s mcnf.Summary) {
	_ = json.Unmarshal([]byte(o.output), &s) // a run that timed out has none
	return s
}

// plainMPS returns an instance as a plain MPS file: the original if there is one.
func (b *bench) plainMPS(instance string) (string, error) {
	from, to := filepath.Join(b.data, instance), filepath.Join(b.work, shortName(instance)+".mps")
	if !strings.HasSuffix(from, ".mps.bz2") {
		return to, exec.Command(b.simd, "convert", from, to).Run()
	}
	file, err := os.Open(from)
	if err != nil {
		return "", err
	}
	defer file.Close()
	return to, atomicfile.Write(to, func(w io.Writer) error {
		_, err := io.Copy(w, bzip2.NewReader(bufio.NewReader(file)))
		return err
	})
}
