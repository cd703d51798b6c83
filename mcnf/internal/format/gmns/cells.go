package gmns

import (
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/table"
	"github.com/braid/braid/mcnf/internal/format/text"
)

var (
	unlimited = math.Inf(1)
	blank     = math.NaN() // a number that is not given
)

func given(v float64) bool { return !math.IsNaN(v) }

// firstGiven returns the first of some numbers that is not blank.
func firstGiven(values ...float64) float64 {
	if i := slices.IndexFunc(values, given); i >= 0 {
		return values[i]
	}
	return blank
}

// A sheet is a table whose cells are read as GMNS writes them.
type sheet struct{ *table.Table }

// open finds a table's header. Any column that is neither required nor known gets a warning.
func (b *builder) open(src *text.Source, required []string, known ...[]string) (sheet, error) {
	if t := table.Read(b.Reader, src, required, slices.Concat(known...)...); t != nil {
		return sheet{t}, nil
	}
	if near := table.Nearest(src, required, slices.Concat(known...)...); near.Cells != nil {
		return sheet{}, src.Errorf(near.Offset, "%v", near)
	}
	return sheet{}, src.Errorf(0, "found no header: this GMNS table needs the columns %s", strings.Join(required, ", "))
}

// word returns a cell, or "" for NaN, which is the specification's mark of a missing value.
func (s sheet) word(column string) string {
	cell := s.Name(column)
	if strings.EqualFold(cell, "NaN") {
		return ""
	}
	return cell
}

// id returns a key. 7.0 is 7, since data frames write whole numbers so in a column with gaps.
func (s sheet) id(column string) string {
	cell := s.word(column)
	if digits, cut := strings.CutSuffix(cell, ".0"); cut && digits != "" && strings.Trim(digits, "-0123456789") == "" {
		return digits
	}
	return cell
}

func (s sheet) requiredID(column string) string {
	id := s.id(column)
	if id == "" {
		s.Fail("the %s is missing", column)
	}
	return id
}

// number returns the value in the first of some columns that has one, or blank.
func (s sheet) number(d text.Domain, columns ...string) float64 {
	for _, column := range columns {
		cell := s.word(column)
		if v, plain := withDecimalComma(cell, d); plain {
			return v
		} else if v, filled := s.NumberIn(cell, column, d); filled {
			return v
		}
	}
	return blank
}

// withDecimalComma reads a number whose comma can only be its decimal mark. A table learns its mark
// from the columns that it knows to be numbers, and a GMNS table may have none of those.
func withDecimalComma(cell string, d text.Domain) (v float64, ok bool) {
	if !strings.Contains(cell, ",") {
		return 0, false
	}
	v, err := text.ParseNumber([]byte(cell))
	if err == nil {
		v, err = d.Check(v)
	}
	return v, err == nil
}

// keep returns a copy of a cell, so that its whole row need not stay in memory.
func (s sheet) keep(cell string) string {
	s.Affords(input.NameBytes + int64(len(cell)))
	return strings.Clone(cell)
}
