// Command blockangular passes package ipm a block-angular linear program that is
// no network: plants that each have their own machines, and share one material.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/sparse"
)

func main() {
	const plants, material = 2, 75
	profit := []float64{10, 15}             // of a standard and a deluxe item
	hours := [][]float64{{4, 2}, {2, 5}}    // of grinding and of polishing, for each item
	open := [][]float64{{80, 60}, {60, 75}} // hours of each, at each plant

	// Each plant has two rows, two products and two slacks. The material's row and slack are last.
	a := sparse.NewTriplets(2*plants+1, 4*plants+1)
	problem := ipm.Problem{Cost: make([]float64, 4*plants+1)}
	var rowBlock []int
	for p := range plants {
		for i := range 2 {
			a.Add(2*p+i, 4*p, hours[i][0])
			a.Add(2*p+i, 4*p+1, hours[i][1])
			a.Add(2*p+i, 4*p+2+i, 1)
			a.Add(2*plants, 4*p+i, 3)
			problem.Cost[4*p+i] = -profit[i]
			problem.RHS, rowBlock = append(problem.RHS, open[p][i]), append(rowBlock, p)
		}
	}
	a.Add(2*plants, 4*plants, 1)
	problem.RHS, rowBlock = append(problem.RHS, material), append(rowBlock, -1)

	matrix, err := a.ToCSC()
	if err != nil {
		log.Fatal(err)
	}
	runner := sparse.NewRunner(0)
	problem.System, err = ipm.NewBlockAngular(matrix, rowBlock, ipm.Options{Runner: runner})
	if err != nil {
		log.Fatal(err)
	}
	var solver ipm.Solver
	var point ipm.Point
	result, err := solver.Solve(context.Background(), problem, &point, ipm.Settings{Runner: runner})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: a profit of %.2f, and material is worth %.2f a unit\n", result.Status, -result.Objective, -point.Y[2*plants])
}
