package main

import (
	"encoding/csv"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/braid/braid/internal/atomicfile"
)

// A sheet is the rows of a CSV file, the header first.
type sheet [][]string

func readSheet(path string) (sheet, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return csv.NewReader(file).ReadAll()
}

// writeSheets writes files by their names into a folder, which it makes if need be.
func writeSheets(folder string, files map[string]sheet) error {
	err := os.MkdirAll(folder, 0o777)
	for name, rows := range files {
		fill := func(w io.Writer) error { return csv.NewWriter(w).WriteAll(rows) }
		err = errors.Join(err, atomicfile.Write(filepath.Join(folder, name), fill))
	}
	return err
}

func (s sheet) cell(row int, column string) string { return s[row][slices.Index(s[0], column)] }

// number takes an empty cell as 0.
func (s sheet) number(row int, column string) float64 {
	v, _ := strconv.ParseFloat(s.cell(row, column), 64)
	return v
}

// set adds the column if the sheet lacks it.
func (s sheet) set(row int, column, text string) {
	if !slices.Contains(s[0], column) {
		for i := range s {
			s[i] = append(s[i], "")
		}
		s[0][len(s[0])-1] = column
	}
	s[row][slices.Index(s[0], column)] = text
}
