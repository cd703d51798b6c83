package main

import (
	"math"
	"slices"
	"testing"
)

// At the optimum, a gradient step that is clipped to the box goes nowhere.
func TestOptimalityConditions(t *testing.T) {
	q, _ := membrane(side)
	x, err := solve(t.Context(), q, slices.Repeat([]float64{-load}, side*side), ceiling)
	if err != nil {
		t.Fatal(err)
	}
	qx := make([]float64, len(x))
	q.MulVecTo(qx, x)
	for i, v := range x {
		if moved := min(max(v-(qx[i]-load), 0), ceiling); math.Abs(moved-v) > 1e-6 {
			t.Fatalf("x[%d] = %g would move to %g", i, v, moved)
		}
	}
	if slices.Max(x) < ceiling-1e-6 {
		t.Error("the ceiling does not bind")
	}
}
