package format

import (
	"bytes"
	"compress/gzip"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/braid/braid/mcnf/internal/format/csvmodel"
	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/format/tntp"
	"github.com/braid/braid/mcnf/internal/model"
)

var samples = map[string]string{"mps": "tiny.mps", "od": "tiny.od", "mnetgen": "tiny.nod", "canad": "tiny.dat",
	"dimacs": "tiny.min", "tntp": "tiny_net.tntp", "csv": "tiny_arcs.csv", "json": "tiny.json"}

func sample(t testing.TB, name string) string {
	content, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// readChanged reads a sample after changing each of its files.
func readChanged(t *testing.T, name string, change func(name, content string) string) (*model.Problem, error) {
	folder := t.TempDir()
	for _, path := range Files(filepath.Join("testdata", name)) {
		base := filepath.Base(path)
		if err := os.WriteFile(filepath.Join(folder, base), []byte(change(base, sample(t, base))), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return ReadFile(filepath.Join(folder, name), Options{})
}

func same(a, b *model.Problem) bool {
	return reflect.DeepEqual(a.Network, b.Network) && reflect.DeepEqual(a.LP, b.LP) && a.Format == b.Format
}

func encoded(e encoding.Encoding) func(string) string {
	return func(content string) string {
		out, _ := e.NewEncoder().String(content)
		return out
	}
}

func gzipped(content string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	w.Write([]byte(content))
	w.Close()
	return out.String()
}

func zstandard(content string) string {
	w, _ := zstd.NewWriter(nil)
	return string(w.EncodeAll([]byte(content), nil))
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	replace := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	for how, c := range map[string]struct {
		change func(string) string
		only   []string
	}{
		"byte-order mark":  {change: func(s string) string { return "\ufeff" + s }},
		"UTF-16":           {change: encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))},
		"UTF-16, no mark":  {change: encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM))},
		"Windows-1252":     {change: encoded(charmap.Windows1252)},
		"CRLF":             {change: replace("\n", "\r\n")},
		"CR":               {change: replace("\n", "\r")},
		"empty rows":       {change: replace("\n", "\n\n \t\n")},
		"no last newline":  {change: strings.TrimSpace},
		"gzip":             {change: gzipped},
		"zstd":             {change: zstandard},
		"decimal commas":   {replace("1.5", "1,5"), []string{"mps", "od", "mnetgen", "canad", "dimacs", "tntp"}},
		"semicolons":       {replace(",", ";", "1.5", "1,5"), []string{"csv"}},
		"tabs":             {replace(",", "\t"), []string{"csv"}},
		"quoted comma":     {replace("1.5", `"1,5"`), []string{"csv"}},
		"separators alone": {replace("\n", ",\n,,,,\n"), []string{"csv"}},
		"title":            {func(s string) string { return "Plan for May, draft\n\n" + s }, []string{"csv", "od", "canad", "mnetgen"}},
		"letter case":      {replace("from", " From ", "cost", "COST", "ROWS", "Rows", "ENDATA", "endata", " UP ", " up ", "Origin", "ORIGIN", "END OF", "End of", "p min", "P MIN"), []string{"csv", "mps", "tntp", "dimacs"}},
	} {
		for format, name := range samples {
			if c.only != nil && !slices.Contains(c.only, format) {
				continue
			}
			want, err := ReadFile(filepath.Join("testdata", name), Options{})
			got, changedErr := readChanged(t, name, func(_, content string) string { return c.change(content) })
			if err != nil || changedErr != nil || want.Format != format || !same(got, want) {
				t.Errorf("%s, %s: %v, %v", format, how, err, changedErr)
			}
		}
	}
}

func TestContentOutranksTheName(t *testing.T) {
	for _, format := range []string{"mps", "od", "canad", "dimacs", "json"} {
		for _, name := range []string{"stdin", "x.txt", "x.dat"} {
			if p, err := Read(strings.NewReader(sample(t, samples[format])), name, Options{}); err != nil || p.Format != format {
				t.Errorf("%s as %s: %v", format, name, err)
			}
		}
	}
	if _, err := Read(strings.NewReader(sample(t, "tiny.od")), "x", Options{Format: "dimacs"}); err == nil {
		t.Error("the named format was ignored")
	}
}

func TestFaultsHaveFileLineAndCause(t *testing.T) {
	for _, c := range [][4]string{ // file, pattern, replacement, message
		{"tiny.od", `1\.5`, "NaN", `tiny.od:2: an arc's cost: "NaN" is not a number`},
		{"tiny.od", `2 3 5`, "2 4 5", "tiny.od:6: a demand's destination node is 4"},
		{"tiny.od", ` 3 5\n`, "", "tiny.od:6: the file ends where"},
		{"tiny.od", `^3 3`, "3 4000000000", "tiny.od:1: the number of arcs is 4000000000"},
		{"tiny.od", `^3 3`, "3 400000000", "tiny.od:"},
		{"tiny.od", `1\.5`, "1,500", `tiny.od:2: an arc's cost: "1,500" is ambiguous`},
		{"tiny.mps", `ENDATA`, "", "tiny.mps:22: the file ends without ENDATA"},
		{"tiny.mps", `B2                  1`, "B9                  1", `tiny.mps:16: row "B9" is not`},
		{"tiny.mps", `1\.5`, "0x1", `tiny.mps:11: the value for "COST": "0x1" is not a number`},
		{"tiny.mps", `A23       CAP23`, "A23       A2   ", `tiny.mps:13: column "A23" has two entries in row "A2"`},
		{"tiny.mps", ` UP`, " BV", "tiny.mps:22: the bound BV makes variables integer: pass --relax"},
		{"tiny.mps", `COLUMNS\n`, "COLUMNS\n M 'MARKER' 'INTORG'\n", "tiny.mps:11: this marker makes variables integer: pass --relax"},
		{"tiny.mps", `BOUNDS`, "QUADOBJ", "tiny.mps:21: the section QUADOBJ is not supported"},
		{"tiny.sup", `2\t2\t5`, "2\t3\t5", "tiny.sup:3: this is commodity 3, but the .nod file declares 2"},
		{"tiny.arc", `\n`, "\t0\n", "tiny.arc:1: a record has 8 columns, so this is the Jones-Lustig format"},
		{"tiny.mut", `2\t10\n`, "", "tiny.mut:1: the file ends with no capacity for pointer 2"},
		{"tiny.nod", `^2`, "400000000", "tiny.nod:1: the header claims 400000000 commodities"},
		{"tiny.dat", `(?s)1 1 7\n1 3.*`, "", "tiny.dat:8: the file ends where the supplies"},
		{"tiny.min", `a 1 3.*\n`, "", "tiny.min:7: the file ends after 2 of its 3 arcs"},
		{"tiny_net.tntp", `\t1\t3.*\n`, "", "tiny_net.tntp:9: the file ends after 2 of its 3 links"},
		{"tiny_trips.tntp", `3 : 5`, "8 : 5", "tiny_trips.tntp:8: the destination is node 8"},
		{"tiny_demands.csv", `Bonn`, "Bern", `tiny_demands.csv:3: node "Bern" is unknown`},
		{"tiny_arcs.csv", `1\.5`, "1,5", "tiny_arcs.csv:2: the row has 5 cells but the header has 4"},
		{"tiny_arcs.csv", `1\.5`, `"1,500"`, `tiny_arcs.csv:2: the cost: "1,500" is ambiguous`},
		{"tiny_arcs.csv", `,10\n$`, "", "tiny_arcs.csv:4: the row has 3 cells"},
		{"tiny_arcs.csv", `,4`, ",-4", "tiny_arcs.csv:2: the capacity: -4 is negative"},
		{"tiny_arcs.csv", `Bonn,Trier`, "BONN,Trier", `tiny_arcs.csv:3: node "BONN" looks like node "Bonn"`},
		{"tiny_arcs.csv", `Köln,Trier`, "Ko\u0308ln,Trier", `looks like node "Köln"`},
		{"tiny.json", `"cost": 9`, `"cost": null`, `tiny.json:7: the cost is missing or null`},
		{"tiny.json", `"version": 1`, `"version": 2`, `tiny.json:1: its "version" is 2`},
		{"tiny.json", `"to": "Trier", "cost": 9`, `"to": "Bern", "cost": 9`, `tiny.json:7: node "Bern" is unknown`},
		{"tiny.json", `"restricted"`, `"restrict"`, `tiny.json:13: unknown field "restrict"`},
	} {
		_, err := readChanged(t, c[0], func(name, content string) string {
			if name != c[0] {
				return content
			}
			return regexp.MustCompile(c[1]).ReplaceAllString(content, c[2])
		})
		if !errors.As(err, new(*text.Error)) || !strings.Contains(err.Error(), c[3]) {
			t.Errorf("want %s\n got %v", c[3], err)
		}
	}
}

func TestArchivesThatExpandWithoutEndOrBreakOff(t *testing.T) {
	endless, cut := strings.Repeat(gzipped(strings.Repeat("* comment\n", 400_000)), 1000), gzipped(sample(t, "tiny.mps"))
	for want, content := range map[string]string{"expands more than": endless, "cut short": cut[:len(cut)-20], "not text": gzipped(strings.Repeat("\x00", 1<<21))} {
		if _, err := Read(strings.NewReader(content), "x.mps.gz", Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestTNTPAsFoundInTheWild(t *testing.T) {
	links := "<NUMBER OF NODES> 4\r\n<ODD KEY> x\r\n<END OF METADATA> ~ note\r\n\t\t\t\r\n" +
		"\t7\t2146237932\tinf\t1\t2.5e-001\t9\t9;\r\n7 2146237932 0 0 0\r\n\t2146237932\t7\t5\t\t3\t;\r\n"
	trips := "<END OF METADATA>\nOrigin 3\n\nOrigin \t7\n7 : 9; 2146237932:1.5;\n"
	r := input.NewReader(Options{})
	if err := tntp.Parse(r, &text.Source{Name: "net", Text: []byte(links)}, &text.Source{Name: "trips", Text: []byte(trips)}); err != nil {
		t.Fatal(err)
	}
	want := &model.Network{Nodes: 2, NodeNames: []string{"7", "2146237932"}, Commodities: []model.Commodity{model.Demand("7>2146237932", 0, 1, 1.5)},
		Arcs: []model.Arc{{From: 0, To: 1, Cost: 0.25, Capacity: math.Inf(1)}, {From: 0, To: 1}, {From: 1, To: 0, Cost: 3, Capacity: 5}}}
	if !reflect.DeepEqual(r.Problem.Network, want) {
		t.Errorf("got %+v", r.Problem.Network)
	}
}

func TestThousandsNeedEvidence(t *testing.T) {
	for rows, want := range map[string]float64{"a;b;1.234\na;b;0,5": 1234, "a;b;1.234\na;b;0.5": 1.234, "a;b;1,234\na;b;1.000,5": 1.234, "a;b;1 234,5": 1234.5, "a;b;1.234": math.NaN()} {
		r := input.NewReader(Options{})
		if err := csvmodel.Parse(r, map[string]*text.Source{"arcs": {Name: "x", Text: []byte("from;to;cost\n" + rows)}}); (err != nil) != math.IsNaN(want) || err == nil && r.Problem.Network.Arcs[0].Cost != want {
			t.Errorf("%q gives %v, %v", rows, r.Problem.Network.Arcs, err)
		}
	}
}

func TestFindListsEachProblemOnce(t *testing.T) {
	found, err := Find("testdata", "")
	var want []string
	for _, name := range samples {
		want = append(want, filepath.Join("testdata", name))
	}
	if slices.Sort(want); err != nil || !slices.Equal(found, want) {
		t.Errorf("found %v, %v", found, err)
	}
}
