package format

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf/internal/format/jsonmodel"
	"github.com/braid/braid/mcnf/internal/format/mps"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

func TestMPSRules(t *testing.T) {
	inf := math.Inf(1)
	p, err := Read(strings.NewReader(`NAME
OBJSENSE MAXIMIZE
ROWS
 L l
 N obj
 G g
 N spare
 E up
 E down
COLUMNS
 RHS obj 1. l .5
 RHS spare 9
 NAME g 1D3
 m 'MARKER' 'INTORG'
 b up 1 down -1
 m 'MARKER' 'INTEND'
 RHS g 2
 c obj 2
 d obj 3
 e obj 4
RHS
 l 10 g 20
 set up 30 down 40
 set obj 7 spare 8
 other l 99
RANGES
 l -1 g -2
 set up 3 down -4
BOUNDS
 UP RHS -5
 MI set NAME
 UP set NAME 1e20
 BV b
 FX set c 2
 FR d
 LO e -3
 UP e -1
ENDATA
`), "x", Options{Relax: true})
	if err != nil {
		t.Fatal(err)
	}
	want := &model.LP{Maximize: true, Offset: -7,
		A:    &sparse.CSC{Rows: 4, Cols: 6, Start: []int32{0, 2, 3, 5, 5, 5, 5}, Index: []int32{0, 1, 1, 2, 3}, Value: []float64{0.5, 2, 1000, 1, -1}},
		Cost: []float64{1, 0, 0, 2, 3, 4}, Lower: []float64{-inf, -inf, 0, 2, -inf, -3}, Upper: []float64{-5, inf, 1, 2, inf, -1},
		RowLower: []float64{9, 20, 30, 36}, RowUpper: []float64{10, 22, 33, 40},
		RowNames: []string{"l", "g", "up", "down"}, ColNames: []string{"RHS", "NAME", "b", "c", "d", "e"}}
	if !reflect.DeepEqual(p.LP, want) || len(p.Warnings) != 4 {
		t.Fatalf("got %+v %+v with warnings %q", p.LP, p.LP.A, p.Warnings)
	}
	var asMPS, asJSON bytes.Buffer
	if err := errors.Join(mps.Write(&asMPS, "x", want), jsonmodel.Write(&asJSON, p)); err != nil {
		t.Fatal(err)
	}
	for _, content := range []*bytes.Buffer{&asJSON, &asMPS} {
		if content == &asMPS {
			want.ColNames[0], want.ColNames[1] = "_RHS", "_NAME"
		}
		if again, err := Read(content, "x", Options{}); err != nil || !reflect.DeepEqual(again.LP, want) {
			t.Errorf("a round trip gives %+v, %v", again, err)
		}
	}
}

func TestMPSNamesWithSpaces(t *testing.T) {
	want, _ := ReadFile("testdata/tiny.mps", Options{})
	got, err := readChanged(t, "tiny.mps", func(_, content string) string {
		return strings.NewReplacer("A13", "A 3", "CAP12", "CA 12", "    RHS  ", "         ").Replace(content)
	})
	if err != nil {
		t.Fatal(err)
	}
	if want.LP.ColNames[2], want.LP.RowNames[3] = "A 3", "CA 12"; !same(got, want) {
		t.Errorf("got %+v", got.LP)
	}
}

// smallMPS has two columns, of cost 2 and 3.
const smallMPS = "NAME t\nROWS\n N cost\n G need\nCOLUMNS\n x cost 2 need 1\n y cost 3 need 1\nRHS\n rhs need 3\nBOUNDS\nENDATA\n"

func TestMPSPassesOverNothing(t *testing.T) {
	const marked = " m 'MARKER' 'INTORG'\n"
	for _, c := range []struct{ old, new, program, message string }{
		{"NAME", "*SENSE:Maximize\nNAME", "max [2 3] [+Inf +Inf]", ""},
		{"NAME", "* made today\n* sense: MAX\r\nNAME", "max [2 3] [+Inf +Inf]", ""},
		{"NAME t", "*SENSE:Maximize\nNAME t\nOBJSENSE MIN", "min [2 3] [+Inf +Inf]", "disagrees with OBJSENSE"},
		{"NAME", "* maximise the profit\nNAME", "min [2 3] [+Inf +Inf]", "the objective is minimised"},
		{"NAME t", "NAME t\nMAX", "max [2 3] [+Inf +Inf]", ""},
		{"NAME t", "NAME t\nOBJSENSE $ which way\n MAX $ up", "max [2 3] [+Inf +Inf]", ""},
		{"NAME t", "NAME t\n OBJSCALE 2", "", "under NAME"},
		{"NAME t", "MAXIMIZE\nNAME t", "min [2 3] [+Inf +Inf]", "before the first section"},
		{"ENDATA", "ENDATA\n UP b x 1", "min [2 3] [+Inf +Inf]", "after ENDATA"},
		{"ENDATA", "ENDATA\nNAME t\nQUADOBJ\n x x 1\nENDATA", "", "x:13: the section QUADOBJ"},
		{"ENDATA", "QCMATRIX need\n x x 1\nENDATA", "", "the section QCMATRIX"},
		{"ROWS", "OBJNAME cost\nROWS\n N time", "min [2 3] [+Inf +Inf]", ""},
		{"ROWS", "ROWS\n N time", "min [0 0] [+Inf +Inf]", `"cost" is dropped`},
		{"ROWS", "OBJNAME\n need\nROWS", "", "must name a row of type N"},
		{"need 3", "need 3 need 4", "", "x:9: a row has a second right-hand side"},
		{"BOUNDS", "BOUNDS\n UP b x 4\n UP b x 5", "min [2 3] [5 +Inf]", "the last is used"},
		{"BOUNDS", "BOUNDS\n SC b x 4", "", "semi-continuous"},
		{"BOUNDS", "BOUNDS\n UP b z 4\n LO b z 1", "min [2 3 0] [+Inf +Inf 4]", "not in COLUMNS"},
		{"BOUNDS", "BOUNDS\n$ none yet\n UP b x 4 $5 a day\n MI b y $ free", "min [2 3] [4 +Inf]", ""},
		{" y cost 3 need 1", " y cost 3 $need 1\n $ y need 1", "min [2 3] [+Inf +Inf]", ""},
		{"need", "$need", "min [2 3] [+Inf +Inf]", ""},
		{" y ", " $y ", "min [2 3] [+Inf +Inf]", "read as the name of a column"},
		{" y ", marked + " y ", "min [2 3] [+Inf 1]", "between 0 and 1"},
		{"RHS\n rhs need 3\nBOUNDS", marked + " z cost 1\nBOUNDS\n LO b z 2", "min [2 3 1] [+Inf +Inf +Inf]", "relaxed"},
		{" y ", marked + " S1 s 'MARKER' 'SOSORG'\n y ", "", "x:8: SOS sets"},
		{"cost 2", "cost 1e30", "min [0 3] [0 +Inf]", "so it is closed"},
		{"cost 2", "cost -inf", "", "cannot be finite"},
	} {
		p, err := Read(strings.NewReader(strings.ReplaceAll(smallMPS, c.old, c.new)), "x", Options{Format: "mps", Relax: true})
		program, said := "", fmt.Sprint(err)
		if err == nil {
			program, said = fmt.Sprint(map[bool]string{false: "min ", true: "max "}[p.LP.Maximize], p.LP.Cost, p.LP.Upper), strings.Join(p.Warnings, "\n")
		}
		if program != c.program || !strings.Contains(said, c.message) || c.message == "" && said != "" {
			t.Errorf("%q gives %q and says %q", c.new, program, said)
		}
	}
}

func TestMarkersReachAcrossPieces(t *testing.T) {
	const columns, first, last = 40_000, 100, 39_000
	file := []byte("ROWS\n N cost\nCOLUMNS\n")
	for j := range columns {
		if kind, at := map[int]string{first: "INTORG", last: "INTEND"}[j]; at {
			file = fmt.Appendf(file, " m 'MARKER' '%s'\n", kind)
		}
		file = fmt.Appendf(file, " x%d cost 1\n", j)
	}
	p, err := Read(bytes.NewReader(append(file, "ENDATA"...)), "x", Options{Relax: true})
	if err != nil {
		t.Fatal(err)
	}
	for j, upper := range p.LP.Upper {
		if (upper == 1) != (j >= first && j < last) {
			t.Fatalf("column %d has upper bound %g", j, upper)
		}
	}
}

// awkwardProgram has its maximum at x = (4, -2, 5) and a fourth column at 3/scale.
func awkwardProgram(rows, columns []string, scale float64) (lp *model.LP, maximum float64) {
	inf := math.Inf(1)
	return &model.LP{Maximize: true, Offset: 100, RowNames: rows, ColNames: columns,
		A:    &sparse.CSC{Rows: 3, Cols: 4, Start: []int32{0, 2, 3, 3, 4}, Index: []int32{0, 2, 0, 1}, Value: []float64{1, 1, 1, scale}},
		Cost: []float64{1, -1, 2, 1.25e-11}, Lower: []float64{0, -inf, -inf, 0}, Upper: []float64{4, inf, 5, inf},
		RowLower: []float64{2, 3, -inf}, RowUpper: []float64{9, 3, inf}}, 116
}

func TestPeersReadWhatIsWritten(t *testing.T) {
	objective := regexp.MustCompile(`(?m)^(?:Optimal objective|Objective: .* =) (\S+)`)
	for name, c := range map[string]struct {
		rows, columns []string
		scale         float64
		fixed         bool
	}{
		"short":        {[]string{"RHS1", "$r", "COST"}, []string{"$x", "a b", "BOUND", "ranges"}, 0.12345678901, true},
		"long numbers": {[]string{"a", "b", "c"}, []string{"-", "*", "'MARKER'", "z"}, 1.0 / 3, false},
		"long names":   {[]string{"a", "Köln→Bonn", "RANGE"}, []string{"twelve_chars", "y", strings.Repeat("ü", 200), "NAME"}, 1, false},
	} {
		lp, maximum := awkwardProgram(c.rows, c.columns, c.scale)
		var file bytes.Buffer
		path := filepath.Join(t.TempDir(), "p.mps")
		if err := errors.Join(mps.Write(&file, "an awkward program", lp), os.WriteFile(path, file.Bytes(), 0o666)); err != nil {
			t.Fatal(err)
		}
		back, err := ReadFile(path, Options{})
		if err != nil {
			t.Fatal(err)
		}
		if lp.RowNames, lp.ColNames = back.LP.RowNames, back.LP.ColNames; !reflect.DeepEqual(back.LP, lp) || back.Name != "an_awkward_program" || back.Warnings != nil {
			t.Errorf("%s comes back as %+v, %+v", name, back, back.LP)
		}
		report := path + ".txt" // glpsol deletes whatever has this name
		peers := [][]string{{"clp", path, "-solve"}, {"glpsol", "--freemps", path, "-o", report}}
		if c.fixed {
			peers = append(peers, []string{"glpsol", "--mps", path, "-o", report})
		}
		for _, peer := range peers {
			if _, err := exec.LookPath(peer[0]); err != nil {
				continue
			}
			out, _ := exec.Command(peer[0], peer[1:]...).CombinedOutput()
			if peer[0] == "glpsol" {
				written, _ := os.ReadFile(report)
				out = append(out, written...)
				os.Remove(report)
			}
			if found := objective.FindSubmatch(out); found == nil || string(found[1]) != fmt.Sprint(-maximum) {
				t.Errorf("%s: %v says\n%s\nof\n%s", name, peer, out, &file)
			}
		}
	}
}
