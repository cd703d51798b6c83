//go:build unix

package main

import (
	"bufio"
	"compress/bzip2"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/sparse"
)

// load returns the lower triangle of I + AAᵀ. A is a grid's incidence matrix, for a
// name such as 35x35x35, or else the constraints of a .mps.bz2 file.
func load(name string) (*sparse.CSC, error) {
	source := grid
	if strings.HasSuffix(name, ".mps.bz2") {
		source = constraints
	}
	a, err := source(name)
	if err != nil {
		return nil, err
	}
	normal, err := sparse.NewNormal(a)
	if err != nil {
		return nil, err
	}
	product, lower := normal.Form(slices.Repeat([]float64{1}, a.Cols)), sparse.NewTriplets(a.Rows, a.Rows)
	for j := range a.Rows {
		lower.Add(j, j, 1)
		rows, values := product.Col(j)
		for p, i := range rows {
			if int(i) >= j {
				lower.Add(int(i), j, values[p])
			}
		}
	}
	return lower.ToCSC()
}

func grid(name string) (*sparse.CSC, error) {
	strides := []int{1}
	for text := range strings.SplitSeq(name, "x") {
		side, err := strconv.Atoi(text)
		if err != nil {
			return nil, err
		}
		strides = append(strides, side*strides[len(strides)-1])
	}
	axes := len(strides) - 1
	nodes := strides[axes]
	t := sparse.NewTriplets(nodes, axes*nodes)
	for v := range nodes {
		for axis, stride := range strides[:axes] {
			if v%strides[axis+1]+stride < strides[axis+1] {
				t.Add(v, axes*v+axis, 1)
				t.Add(v+stride, axes*v+axis, -1)
			}
		}
	}
	return t.ToCSC()
}

// constraints takes the matrix alone from an MPS file whose names have no spaces.
// Package mcnf, which has the full reader, does not hand out its matrices.
func constraints(path string) (*sparse.CSC, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	sections, section := map[string][][]string{}, ""
	lines := bufio.NewScanner(bzip2.NewReader(file))
	for lines.Scan() {
		switch fields := strings.Fields(lines.Text()); {
		case len(fields) == 0 || lines.Text()[0] == '*':
		case lines.Text()[0] != ' ':
			section = fields[0]
		default:
			sections[section] = append(sections[section], fields)
		}
	}
	if err := lines.Err(); err != nil {
		return nil, err
	}
	rows, columns := map[string]int{}, map[string]int{}
	for _, fields := range sections["ROWS"] {
		if fields[0] != "N" {
			rows[fields[len(fields)-1]] = len(rows)
		}
	}
	t := sparse.NewTriplets(len(rows), len(sections["COLUMNS"]))
	for _, fields := range sections["COLUMNS"] {
		if _, known := columns[fields[0]]; !known {
			columns[fields[0]] = len(columns)
		}
		for pair := range slices.Chunk(fields[1:], 2) {
			value, err := strconv.ParseFloat(pair[len(pair)-1], 64)
			if err != nil || len(pair) != 2 {
				return nil, fmt.Errorf("cannot read the entry %q", fields)
			}
			if i, constraint := rows[pair[0]]; constraint {
				t.Add(i, columns[fields[0]], value)
			}
		}
	}
	return t.ToCSC()
}
