package main

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/braid/braid/mcnf"
)

// solving holds the flags that solve, batch and scenarios share.
type solving struct {
	input
	settings mcnf.Settings
	profiles profiles
}

func (s *solving) register(c *cobra.Command) {
	s.input.register(c)
	s.profiles.register(c)
	f := c.Flags()
	f.Float64Var(&s.settings.Tolerance, "tol", 1e-8, "the relative gap and residuals of an optimum")
	f.IntVar(&s.settings.Threads, "threads", 0, "the most threads to use (default: all cores)")
	f.Var((*duration)(&s.settings.TimeLimit), "time-limit", "stop solving after this long, such as 90s or 5m, with the best point so far")
	f.IntVar(&s.settings.MaxIterations, "max-iterations", 500, "stop after this many iterations, with the best point so far")
	objectiveFlag(c, &s.settings.Objective, "what to optimise")
	f.BoolVar(&s.settings.Vertex, "vertex", false, "cross over to a basic optimal solution: a vertex, as the simplex method gives")
	choice(c, (*string)(&s.settings.Pricing), "pricing", "auto", "whether to use column generation, which starts with few variables and brings in the rest by shortest paths", "auto", "on", "off")
	choice(c, (*string)(&s.settings.Start), "start", "auto", "the starting point", "auto", "cold", "paper", "warm")
	f.Float64Var(&s.settings.Phase1Gap, "phase1-gap", 0, "the relative gap at which phase 1 stops (default: the start's own)")
	choice(c, (*string)(&s.settings.FlowSolver), "flow-solver", "auto", "how phase 1 solves its systems", "auto", "cholesky", "jacobi", "tree", "tree-diag", "tree-paper")
	choice(c, (*string)(&s.settings.Preconditioner), "precond", "auto", "the preconditioner for the linking rows", "auto", "power", "cholesky")
	f.IntVar(&s.settings.Terms, "terms", 0, "the terms after the first in --precond power")
}

// finish checks the flags, and shares those that reading and solving both use.
func (s *solving) finish() error {
	s.Threads, s.settings.MaxMemory = s.settings.Threads, s.MaxMemory
	if s.settings.Tolerance == 0 || s.settings.MaxIterations == 0 {
		return usagef("--tol and --max-iterations must be above 0")
	} else if err := s.settings.Validate(); err != nil {
		return usageError{err}
	}
	return s.validate()
}

func objectiveFlag(c *cobra.Command, target *mcnf.Objective, usage string) {
	choice(c, (*string)(target), "objective", string(mcnf.LeastCost), usage,
		string(mcnf.LeastCost), string(mcnf.Congestion), string(mcnf.MaxFlow), string(mcnf.Equilibrium), string(mcnf.SystemOptimum))
}

// choice adds a flag that takes one of some words, with completion.
func choice(c *cobra.Command, target *string, name, value, usage string, words ...string) {
	*target = value
	c.Flags().Var(&word{target, words}, name, usage+": "+strings.Join(words, ", "))
	// This fails only for a flag that is missing or registered twice.
	_ = c.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}

// A word is the value of a flag that choice adds.
type word struct {
	value *string
	words []string
}

func (w *word) Type() string   { return "word" }
func (w *word) String() string { return *w.value }

func (w *word) Set(text string) error {
	*w.value = strings.ToLower(text)
	if !slices.Contains(w.words, *w.value) {
		return errors.New("use one of " + strings.Join(w.words, ", "))
	}
	return nil
}

// duration is a time.Duration that may also be given as plain seconds.
type duration time.Duration

func (d *duration) Type() string   { return "duration" }
func (d *duration) String() string { return time.Duration(*d).String() }

func (d *duration) Set(text string) error {
	if seconds, err := strconv.ParseFloat(text, 64); err == nil {
		text = strconv.FormatFloat(seconds, 'f', -1, 64) + "s"
	}
	v, err := time.ParseDuration(text)
	*d = duration(v)
	return err
}

// A weight is a finite number that may be left unset.
type weight struct {
	value float64
	set   bool
}

func (w *weight) Type() string { return "float" }

func (w *weight) String() string {
	if !w.set {
		return ""
	}
	return strconv.FormatFloat(w.value, 'g', -1, 64)
}

func (w *weight) Set(text string) error {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || !(v >= 0) || math.IsInf(v, 1) {
		return errors.New("give a number from 0 up")
	}
	*w = weight{v, true}
	return nil
}

type byteSize int64

func (b *byteSize) Type() string   { return "size" }
func (b *byteSize) String() string { return strconv.FormatInt(int64(*b), 10) }

func (b *byteSize) Set(text string) error {
	v, err := humanize.ParseBytes(text)
	if err != nil || v == 0 {
		return errors.New("give a size such as 500MB or 4GiB")
	}
	*b = byteSize(min(v, math.MaxInt64))
	return nil
}
