package sparse

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// maxMarketSize bounds the rows and columns that a header may claim, since the
// matrix takes memory for each of them however few entries follow.
const maxMarketSize = 200_000_000

// maxMarketLine is far longer than any comment, and keeps a binary file from filling memory.
const maxMarketLine = 1 << 24

// ReadMatrixMarket reads a real, integer or pattern matrix in the Matrix Market
// format, as coordinates or as an array. Numbers may have Fortran's exponents.
// Entries at the same place add up, but a pattern's stay 1.
//
// A symmetric or skew-symmetric matrix is returned with both its triangles. Its file
// may give an entry in either, or in both if they agree. An error gives the line and
// the cause.
func ReadMatrixMarket(r io.Reader) (*CSC, error) {
	m := market{lines: bufio.NewScanner(r)}
	m.lines.Buffer(nil, maxMarketLine)
	a, err := m.read()
	if err = cmp.Or(m.lines.Err(), err); err != nil {
		return nil, fmt.Errorf("sparse: Matrix Market line %d: %w", max(m.line, 1), err)
	}
	return a, nil
}

type market struct {
	lines          *bufio.Scanner
	line           int
	array, pattern bool
	mirror         float64 // what an entry is multiplied by in the other triangle
	rows, cols     int
	entries        []marketEntry
}

// A marketEntry of a symmetric matrix is moved to the lower triangle.
type marketEntry struct {
	row, col int32
	value    float64
	line     int
	moved    bool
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
	m.mirror, known = map[string]float64{"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}[b[4]]
	if !known || !m.array && b[2] != "coordinate" || !slices.Contains([]string{"real", "double", "integer", "pattern"}, b[3]) || m.array && m.pattern {
		return fmt.Errorf("%q matrices are not supported", strings.Join(b[2:], " "))
	}
	return nil
}

func (m *market) read() (*CSC, error) {
	if err := m.readBanner(); err != nil {
		return nil, err
	}
	var count, i, j int
	header, place := []*int{&m.rows, &m.cols, &count}, []*int{&i, &j}
	if m.array {
		header, place = header[:2], nil
	}
	if _, err := m.integers(0, header...); err != nil {
		return nil, err
	} else if max(m.rows, m.cols) > maxMarketSize || m.mirror != 0 && m.rows != m.cols {
		return nil, fmt.Errorf("the size %d×%d is above %d, or does not suit a symmetric matrix", m.rows, m.cols, maxMarketSize)
	}
	for j = 1; m.array && m.rows > 0 && j <= m.cols; j++ {
		for i = map[float64]int{0: 1, 1: j, -1: j + 1}[m.mirror]; i <= m.rows; i++ {
			if err := m.readEntry(place, &i, &j); err != nil {
				return nil, err
			}
		}
	}
	for range count {
		if err := m.readEntry(place, &i, &j); err != nil {
			return nil, err
		}
	}
	if m.next() != nil {
		return nil, errors.New("there are more entries than the header counts")
	} else if err := m.combine(); err != nil {
		return nil, err
	}
	return m.assemble()
}

// fortranNumber has a D or Q for the E, or no letter before the exponent's sign.
var fortranNumber = regexp.MustCompile(`^([-+]?[0-9.]+)(?:[DdQq]([-+]?[0-9]+)|([-+][0-9]+))$`)

func parseNumber(text string) (float64, error) {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil {
		v, err = strconv.ParseFloat(fortranNumber.ReplaceAllString(text, "${1}e$2$3"), 64)
	}
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return 0, fmt.Errorf("%q is not a finite number", text)
	}
	return v, nil
}

func (m *market) readEntry(place []*int, i, j *int) error {
	v, values := 1.0, 1
	if m.pattern {
		values = 0
	}
	rest, err := m.integers(values, place...)
	if err == nil && values > 0 {
		v, err = parseNumber(rest[0])
	}
	switch {
	case err != nil:
		return err
	case *i < 1 || *i > m.rows || *j < 1 || *j > m.cols:
		return fmt.Errorf("entry (%d, %d) is outside the %d×%d matrix", *i, *j, m.rows, m.cols)
	case m.mirror < 0 && *i == *j && v != 0:
		return fmt.Errorf("entry (%d, %d) of a skew-symmetric matrix is not 0", *i, *j)
	case m.mirror != 0 && *i < *j:
		m.entries = append(m.entries, marketEntry{int32(*j - 1), int32(*i - 1), m.mirror * v, m.line, true})
	case !m.array || v != 0:
		m.entries = append(m.entries, marketEntry{int32(*i - 1), int32(*j - 1), v, m.line, false})
	}
	return nil
}

// combine leaves one entry for each place, by columns.
func (m *market) combine() error {
	slices.SortFunc(m.entries, func(a, b marketEntry) int {
		return cmp.Or(cmp.Compare(a.col, b.col), cmp.Compare(a.row, b.row), cmp.Compare(a.line, b.line))
	})
	kept := m.entries[:0]
	for rest := m.entries; len(rest) > 0; {
		e := rest[0]
		var sums [2]float64 // of the triangle that came first, and of the other
		both := false
		for ; len(rest) > 0 && rest[0].row == e.row && rest[0].col == e.col; rest = rest[1:] {
			side := 0
			if rest[0].moved != e.moved {
				side, both = 1, true
			}
			m.line = rest[0].line
			sums[side] += rest[0].value
			if m.pattern {
				sums[side] = rest[0].value
			}
		}
		e.value = sums[0]
		if math.IsInf(sums[0], 0) || math.IsInf(sums[1], 0) {
			return fmt.Errorf("the entries at (%d, %d) add up to more than a float holds", e.row+1, e.col+1)
		} else if both && math.Abs(sums[0]-sums[1]) > asymmetryTolerance*math.Abs(sums[0]) {
			return fmt.Errorf("entries (%d, %d) and (%d, %d) disagree, here and on line %d", e.row+1, e.col+1, e.col+1, e.row+1, e.line)
		}
		kept = append(kept, e)
	}
	m.entries = kept
	return nil
}

// assemble takes no memory for the rows or columns but the matrix's own Start.
func (m *market) assemble() (*CSC, error) {
	ends, total := make([]int32, m.cols+2), 0
	each := func(visit func(row, col int32, v float64)) {
		for _, e := range m.entries {
			visit(e.row, e.col, e.value)
			if m.mirror != 0 && e.row != e.col {
				visit(e.col, e.row, m.mirror*e.value)
			}
		}
	}
	each(func(_, col int32, _ float64) {
		ends[col+2]++
		total++
	})
	if total > math.MaxInt32 {
		return nil, ErrTooLarge
	}
	for j := range m.cols {
		ends[j+2] += ends[j+1]
	}
	a := &CSC{m.rows, m.cols, ends[:m.cols+1], make([]int32, total), make([]float64, total)}
	each(func(row, col int32, v float64) {
		a.Index[ends[col+1]], a.Value[ends[col+1]] = row, v
		ends[col+1]++
	})
	return a, nil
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
