package format

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestUnknownFormatsAreNotTakenForNumericOnes(t *testing.T) {
	one := func(content, network, message string) reading {
		return reading{[]string{"p.txt", content}, "p.txt", network, message}
	}
	const unknown = "the format is not recognised"
	checkReadings(t, map[string]reading{
		"Matrix Market": one("%%MatrixMarket matrix coordinate real general\n3 3 2\n1 1 2\n2 2 1\n", "", unknown),
		"edge list":     one("1 2 5\n2 3 4\n3 1 1\n", "", unknown),
		"measurements":  one("t x y z\n0.5 1.5 2.5 3.5\n1.5 1.5 2.5 3.5\n", "", unknown),
		"five columns":  one("10 20 30\n40 50 60 70 80\n", "", unknown),
		"a log":         one("passed failed skipped\n7 0 0\n", "", unknown),
		"a table":       one("from\tto\tcost\n1\t2\t3\n", "", "the arcs need a table of demands"),
		"od":            one("2 1 1\n1 2\n3 10\n1 2 5", town, ""),
		"od, cut short": one("2 2 1\n1 2 3 10\n", "", "p.txt:2: the file ends after 1 of its 2 arcs (it starts like the od format"),
	})
}

func TestLazyConstraintsAndCutsAreRows(t *testing.T) {
	read := func(sections string) ([]string, error) {
		p, err := Read(strings.NewReader("NAME L\nROWS\n N cost\n G a\n"+sections+"COLUMNS\n LAZYCONS cost 1 b 1\n LAZYCONS c 1\nRHS\n rhs b 5\nENDATA\n"), "p.mps", Options{})
		if err != nil {
			return nil, err
		}
		return p.LP.RowNames, nil
	}
	for _, sections := range []string{"USERCUTS\n L b\nLAZYCONS\n E c\n", "LAZYCONS 3\n L b\nlazycons 1\n E c\n"} {
		if rows, err := read(sections); !slices.Equal(rows, []string{"a", "b", "c"}) {
			t.Errorf("%q gives %v, %v", sections, rows, err)
		}
	}
	if _, err := read("LAZYCONS\n L b\n L a\n"); !strings.Contains(fmt.Sprint(err), `p.mps:7: row "a" is declared twice`) {
		t.Errorf("a repeated row gives %v", err)
	}
}
