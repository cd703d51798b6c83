//go:build unix

// Command race times the analysis, factor and solve of package sparse against
// CHOLMOD's on one core, and prints a table. scripts/rivals/run builds and starts it.
//
//	race PEER MATRIX...
package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/braid/braid/sparse"
)

// patience is the seconds for which a step is repeated.
const patience = 0.1

type result struct {
	seconds [3]float64 // analysis, factor and solve
	entries int
}

func main() {
	log.SetFlags(0)
	if len(os.Args) < 3 {
		log.Fatal("usage: race PEER MATRIX...")
	}
	runtime.GOMAXPROCS(1)
	fmt.Println("| Matrix | Rows | Entries of L | CHOLMOD's | Analysis, ms | Speed | Factor, ms | Speed | Solve, ms | Speed |")
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|")
	var speeds [3][]float64
	for _, name := range os.Args[2:] {
		a, err := load(name)
		if err != nil {
			log.Fatalf("%s: %v", name, err)
		}
		ours, ourErr := braid(a)
		theirs, theirErr := cholmod(os.Args[1], a)
		if err := errors.Join(ourErr, theirErr); err != nil {
			log.Fatalf("%s: %v", name, err)
		}
		fmt.Printf("| %s | %d | %d | %d |", strings.TrimSuffix(filepath.Base(name), ".mps.bz2"), a.Rows, ours.entries, theirs.entries)
		for step, seconds := range ours.seconds {
			speeds[step] = append(speeds[step], theirs.seconds[step]/seconds)
			fmt.Printf(" %.3g | %.2f |", 1000*seconds, theirs.seconds[step]/seconds)
		}
		fmt.Println()
	}
	mean := func(step int) float64 { return stat.GeometricMean(speeds[step], nil) }
	fmt.Printf("| Geometric mean | | | | | %.2f | | %.2f | | %.2f |\n", mean(0), mean(1), mean(2))
}

// least returns the least processor time of a step, which is repeated at least
// twice and for the given time. The time of prepare, which comes before each, is not counted.
func least(seconds float64, prepare, step func()) float64 {
	now := func() float64 {
		var usage syscall.Rusage
		if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
			log.Fatal(err)
		}
		return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
	}
	runtime.GC()
	best := math.Inf(1)
	for round := 0; round < 2 || seconds > 0; round++ {
		prepare()
		start := now()
		step()
		took := now() - start
		best, seconds = min(best, took), seconds-took
	}
	return best
}

func braid(a *sparse.CSC) (r result, err error) {
	var symbolic *sparse.Symbolic
	// CHOLMOD frees its last analysis before the next, so that neither side's pages are all new.
	free, nothing := func() { symbolic = nil; runtime.GC() }, func() {}
	r.seconds[0] = least(patience, free, func() { symbolic, err = sparse.Analyze(a) })
	if err != nil {
		return r, err
	}
	factor := sparse.NewCholesky(symbolic)
	r.seconds[1] = least(patience, nothing, func() { err = factor.Factor(a, nil) })
	if err != nil {
		return r, err
	}
	x, b := make([]float64, a.Rows), slices.Repeat([]float64{1}, a.Rows)
	r.seconds[2] = least(patience/4, nothing, func() { factor.SolveTo(x, b) })
	r.entries = symbolic.Entries()
	return r, check(a, x, b)
}

// check refuses an x that does not solve the system whose lower triangle is a.
func check(a *sparse.CSC, x, b []float64) error {
	lower, upper := make([]float64, len(x)), make([]float64, len(x))
	a.MulVecTo(lower, x)
	a.MulTransVecTo(upper, x)
	limit := 1e-12 * floats.Norm(a.Value, math.Inf(1)) * floats.Norm(x, math.Inf(1))
	for i := range x {
		if residual := math.Abs(lower[i] + upper[i] - a.At(i, i)*x[i] - b[i]); !(residual <= limit) {
			return fmt.Errorf("row %d has the residual %g", i, residual)
		}
	}
	return nil
}

func cholmod(peer string, a *sparse.CSC) (r result, err error) {
	var input bytes.Buffer
	err = errors.Join(
		binary.Write(&input, binary.NativeEndian, slices.Concat([]int32{int32(a.Rows), int32(len(a.Index))}, a.Start, a.Index)),
		binary.Write(&input, binary.NativeEndian, a.Value))
	if err != nil {
		return r, err
	}
	command := exec.Command(peer, fmt.Sprint(patience))
	command.Stdin, command.Stderr = &input, os.Stderr
	output, err := command.Output()
	if err != nil {
		return r, fmt.Errorf("CHOLMOD: %w", err)
	}
	_, err = fmt.Sscan(string(output), &r.seconds[0], &r.seconds[1], &r.seconds[2], &r.entries)
	return r, err
}
