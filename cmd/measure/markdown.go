package main

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/stat"
)

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func header(cells ...string) {
	row(cells...)
	fmt.Println("|---" + strings.Repeat("|--:", len(cells)-1) + "|")
}

// figure writes three significant digits.
func figure(v float64) string {
	return fmt.Sprintf("%.*f", min(3, max(0, 2-int(math.Floor(math.Log10(v))))), v)
}

// bounded marks a figure that comes from a run that was cut off.
func bounded(o measurement, v float64) string {
	if o.timedOut {
		return ">" + figure(v)
	}
	return figure(v)
}

// A mean collects ratios of times.
type mean struct {
	ratios  []float64
	atLeast bool // some numerator was cut off
}

// add returns the ratio's cell.
func (m *mean) add(over measurement, under float64) string {
	m.ratios = append(m.ratios, over.seconds/under)
	m.atLeast = m.atLeast || over.timedOut
	return bounded(over, over.seconds/under)
}

// String gives the geometric mean.
func (m *mean) String() string {
	if len(m.ratios) == 0 {
		return "–"
	}
	return "**" + bounded(measurement{timedOut: m.atLeast}, stat.GeometricMean(m.ratios, nil)) + "**"
}

func (m *mean) title() string { return fmt.Sprintf("Geometric mean of %d", len(m.ratios)) }
