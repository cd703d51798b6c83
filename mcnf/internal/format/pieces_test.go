package format

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// longProgram returns the lines of a file whose every section takes several pieces. Column
// j has entries in rows j and j+1, and names of every length.
func longProgram(n int) (rows, columns, rhs []string) {
	name := func(kind string, i int) string { return fmt.Sprintf("%s%s%d", kind, strings.Repeat("_", i%20), i) }
	for i := range n {
		rows = append(rows, " E "+name("r", i))
		columns = append(columns, fmt.Sprintf(" %s %s 1 cost %d", name("c", i), name("r", i), i), fmt.Sprintf(" %s %s -1", name("c", i), name("r", (i+1)%n)))
		rhs = append(rhs, fmt.Sprintf(" set %s %d", name("r", i), i))
	}
	return rows, columns, rhs
}

func readLines(rows, columns, rhs []string) (*model.Problem, error) {
	lines := slices.Concat([]string{"ROWS", " N cost"}, rows, []string{"COLUMNS"}, columns, []string{"RHS"}, rhs, []string{"ENDATA"})
	return Read(strings.NewReader(strings.Join(lines, "\n")), "p.mps", Options{Runner: sparse.NewRunner(0)})
}

func TestScatteredColumnsAreJoined(t *testing.T) {
	const n = 8000
	rows, columns, rhs := longProgram(n)
	want, err := readLines(rows, columns, rhs)
	if err != nil || want.LP.A.Cols != n || len(want.LP.A.Index) != 2*n || want.LP.Cost[n-1] != n-1 || want.LP.RowUpper[n-1] != n-1 {
		t.Fatalf("the program is misread: %v", err)
	}
	var halves [2][]string
	for i, line := range columns {
		halves[1-i%2] = append(halves[1-i%2], line)
	}
	if got, err := readLines(rows, slices.Concat(halves[:]...), rhs); err != nil || !reflect.DeepEqual(got.LP, want.LP) {
		t.Errorf("scattered columns give another program: %v", err)
	}
}

func TestTheFirstFaultOfALongFileIsReported(t *testing.T) {
	const n = 8000
	rows, columns, rhs := longProgram(n)
	plus := func(lines []string, more ...string) []string { return slices.Concat(lines, more) }
	for want, parts := range map[string][3][]string{
		fmt.Sprintf(`:%d: row "r0" is declared twice`, n+3):              {plus(rows, " L r0", " L r_1", " X"), columns, rhs},
		fmt.Sprintf(`:%d: a row needs a type`, n+3):                      {plus(rows, " X", " L r0"), columns, rhs},
		fmt.Sprintf(`:%d: column "c0" has two costs`, 3*n+4):             {rows, plus(columns, " c0 cost 1"), rhs},
		fmt.Sprintf(`:%d: column "c0" has two entries in row "r0"`, n+4): {rows, plus(columns, " c0 r0 1"), rhs},
		fmt.Sprintf(`:%d: a row has a second right-hand side`, 4*n+5):    {rows, columns, plus(rhs, " set r0 1", " set unknown 1")},
	} {
		if _, err := readLines(parts[0], parts[1], parts[2]); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %s, got %v", want, err)
		}
	}
}
