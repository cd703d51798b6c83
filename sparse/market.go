package sparse

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

// maxMarketSize bounds the rows and columns that a header may claim, since the
// matrix takes memory for each of them however few entries follow.
const maxMarketSize = 200_000_000

// ReadMatrixMarket reads a real, integer or pattern matrix in the Matrix Market
// format, as coordinates or as an array. A symmetric or skew-symmetric one is
// returned with both its triangles. An error gives the line and the cause.
func ReadMatrixMarket(r io.Reader) (*CSC, error) {
	m := market{lines: bufio.NewScanner(r)}
	a, err := m.read()
	if err = errors.Join(m.lines.Err(), err); err != nil {
		return nil, fmt.Errorf("sparse: Matrix Market line %d: %w", max(m.line, 1), err)
	}
	return a, nil
}

type market struct {
	lines          *bufio.Scanner
	line           int
	array, pattern bool
	mirror         float64 // what an entry is multiplied by in the other triangle
}

// next returns the fields of the next line that holds data, or nil.
func (m *market) next() []string {
	for m.lines.Scan() {
		m.line++
		if fields := strings.Fields(m.lines.Text()); len(fields) > 0 && fields[0][0] != '%' {
			return fields
		}
	}
	return nil
}

// integers reads a line's first fields, and returns the rest, which must be extra in number.
func (m *market) integers(extra int, targets ...*int) (rest []string, err error) {
	fields := m.next()
	if fields == nil {
		return nil, errors.New("the file ends early")
	} else if len(fields) != len(targets)+extra {
		return nil, fmt.Errorf("found %d fields, not %d", len(fields), len(targets)+extra)
	}
	for i, target := range targets {
		if *target, err = strconv.Atoi(fields[i]); err != nil || *target < 0 {
			return nil, fmt.Errorf("%q is not a count or an index", fields[i])
		}
	}
	return fields[len(targets):], nil
}

func (m *market) readBanner() error {
	m.lines.Scan()
	m.line++
	b := strings.Fields(strings.ToLower(strings.TrimPrefix(m.lines.Text(), "\ufeff")))
	if len(b) != 5 || b[0] != "%%matrixmarket" || b[1] != "matrix" {
		return errors.New("the file does not start with %%MatrixMarket matrix and three more words")
	}
	var known bool
	m.array, m.pattern = b[2] == "array", b[3] == "pattern"
	m.mirror, known = map[string]float64{"general": 0, "symmetric": 1, "skew-symmetric": -1}[b[4]]
	if !known || !m.array && b[2] != "coordinate" || !slices.Contains([]string{"real", "double", "integer", "pattern"}, b[3]) || m.array && m.pattern {
		return fmt.Errorf("%q matrices are not supported", strings.Join(b[2:], " "))
	}
	return nil
}

func (m *market) read() (*CSC, error) {
	if err := m.readBanner(); err != nil {
		return nil, err
	}
	var rows, cols, count, i, j int
	header, place := []*int{&rows, &cols, &count}, []*int{&i, &j}
	if m.array {
		header, place = header[:2], nil
	}
	if _, err := m.integers(0, header...); err != nil {
		return nil, err
	} else if max(rows, cols) > maxMarketSize || m.mirror != 0 && rows != cols {
		return nil, fmt.Errorf("the size %d×%d is above %d, or does not suit a symmetric matrix", rows, cols, maxMarketSize)
	}
	t := NewTriplets(rows, cols)
	for j = 1; m.array && j <= cols; j++ {
		for i = map[float64]int{0: 1, 1: j, -1: j + 1}[m.mirror]; i <= rows; i++ {
			if err := m.readEntry(t, place, &i, &j); err != nil {
				return nil, err
			}
		}
	}
	for range count {
		if err := m.readEntry(t, place, &i, &j); err != nil {
			return nil, err
		}
	}
	if m.next() != nil {
		return nil, errors.New("there are more entries than the header counts")
	}
	return t.ToCSC()
}

func (m *market) readEntry(t *Triplets, place []*int, i, j *int) error {
	v, values := 1.0, 1
	if m.pattern {
		values = 0
	}
	rest, err := m.integers(values, place...)
	if err != nil {
		return err
	}
	if values > 0 {
		if v, err = strconv.ParseFloat(rest[0], 64); err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
			return fmt.Errorf("%q is not a finite number", rest[0])
		}
	}
	if *i < 1 || *i > t.rows || *j < 1 || *j > t.cols {
		return fmt.Errorf("entry (%d, %d) is outside the %d×%d matrix", *i, *j, t.rows, t.cols)
	}
	if m.array && v == 0 {
		return nil
	}
	if t.Add(*i-1, *j-1, v); m.mirror != 0 && *i != *j {
		t.Add(*j-1, *i-1, m.mirror*v)
	}
	return nil
}

// WriteMatrixMarket writes A as a real, general matrix in coordinates.
func (a *CSC) WriteMatrixMarket(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%%%%MatrixMarket matrix coordinate real general\n%d %d %d\n", a.Rows, a.Cols, len(a.Index))
	for j := range a.Cols {
		rows, values := a.Col(j)
		for p, i := range rows {
			fmt.Fprintln(out, i+1, j+1, values[p])
		}
	}
	return out.Flush()
}

// WriteMatrixMarket writes A as a real, general matrix in coordinates.
func (a *CSR) WriteMatrixMarket(w io.Writer) error { return a.ToCSC().WriteMatrixMarket(w) }
