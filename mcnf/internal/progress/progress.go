// Package progress keeps the log, the timers and the counts of one solve.
package progress

import (
	"context"
	"fmt"
	"io"
	"runtime/pprof"
	"time"

	"github.com/braid/braid/internal/parallel"
	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/model"
)

// Stats says what a solve took. Times are in seconds.
type Stats struct {
	Iterations, Phase1Iterations, PCGIterations int
	Start                                       string
	PricingRounds, Recoveries, Threads          int
	Seconds, Phase1Seconds, Phase2Seconds       float64
	Steps                                       Steps
}

// After returns the stats of a solve together with those of earlier ones.
func (s Stats) After(e Stats) Stats {
	s.Iterations += e.Iterations
	s.Phase1Iterations += e.Phase1Iterations
	s.PCGIterations += e.PCGIterations
	s.PricingRounds += e.PricingRounds
	s.Recoveries += e.Recoveries
	s.Seconds += e.Seconds
	s.Phase1Seconds += e.Phase1Seconds
	s.Phase2Seconds += e.Phase2Seconds
	a, b := s.Steps, e.Steps
	s.Steps = Steps{a.Read + b.Read, a.Presolve + b.Presolve, a.Order + b.Order, a.Factor + b.Factor, a.Schur + b.Schur, a.PCG + b.PCG, a.Vectors + b.Vectors, a.Check + b.Check}
	return s
}

// Steps splits the time by step.
type Steps struct {
	Read, Presolve, Order, Factor, Schur, PCG, Vectors, Check float64
}

// An Iteration is one point of the coupled phase, or one round of column generation.
type Iteration struct {
	Number int
	model.Measures
	PCGIterations int
}

// A Recorder gathers what the methods report.
type Recorder struct {
	Stats
	History  []Iteration
	Progress func(Iteration) // if set, it hears of each entry of the History

	log    io.Writer
	pool   *parallel.Pool
	labels context.Context
}

// NewRecorder returns a Recorder that writes to log, unless that is nil. It labels the
// pool's work for pprof with the labels of ctx and the phase.
func NewRecorder(ctx context.Context, pool *parallel.Pool, log io.Writer) *Recorder {
	return &Recorder{Stats: Stats{Threads: pool.Workers()}, log: log, pool: pool, labels: ctx}
}

// Record enters an iteration in the history.
func (r *Recorder) Record(it Iteration) {
	r.History = append(r.History, it)
	if r.Progress != nil {
		r.Progress(it)
	}
}

// Recovering counts a recovery from a stall, and logs how it is made.
func (r *Recorder) Recovering(how string) {
	r.Logf("stalled: recovering %s", how)
	r.Recoveries++
}

// RecordedSteps returns the PCG steps of the iterations in the history.
func (r *Recorder) RecordedSteps() (steps int) {
	for _, it := range r.History {
		steps += it.PCGIterations
	}
	return steps
}

// Logging reports whether there is a log.
func (r *Recorder) Logging() bool { return r.log != nil }

// Logf writes a line to the log.
func (r *Recorder) Logf(format string, args ...any) {
	if r.log != nil {
		fmt.Fprintf(r.log, format+"\n", args...)
	}
}

// Enter begins a phase. The function that it returns ends the phase, and adds its time
// to total.
func (r *Recorder) Enter(phase string, total *float64) (leave func()) {
	outer, began := r.labels, time.Now()
	r.labels = pprof.WithLabels(outer, pprof.Labels("phase", phase))
	r.pool.Label(r.labels)
	return func() {
		*total += time.Since(began).Seconds()
		r.labels = outer
		r.pool.Label(outer)
	}
}

// AddWork enters what a Newton system did between two readings of its stats.
func (r *Recorder) AddWork(before, after ipm.Stats) {
	r.AddTimes(before, after, 1)
	r.PCGIterations += after.PCGSteps - before.PCGSteps
}

// AddTimes enters a share of the times alone, for systems that ran side by side.
func (r *Recorder) AddTimes(before, after ipm.Stats, share float64) {
	r.Steps.Factor += share * (after.Factor - before.Factor).Seconds()
	r.Steps.Schur += share * (after.Schur - before.Schur).Seconds()
	r.Steps.PCG += share * (after.Solve - before.Solve).Seconds()
}

// Finish enters the total time. What no step has claimed went on vector work.
func (r *Recorder) Finish(elapsed time.Duration) {
	s := &r.Steps
	r.Seconds = elapsed.Seconds()
	s.Vectors = max(0, r.Seconds-s.Presolve-s.Order-s.Factor-s.Schur-s.PCG-s.Check)
}
