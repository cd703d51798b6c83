package format

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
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

	"github.com/braid/braid/mcnf/internal/format/text"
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
		{"tiny.arc", `^1`, "l", `tiny.arc:1: the arc number: "l" is not a number`},
		{"tiny.arc", `\n`, "\t0\n", "tiny.arc:1: a record has 8 columns, so this is the Jones-Lustig format"},
		{"tiny.mut", `2\t10\n`, "", "tiny.mut:1: the file ends with no capacity for pointer 2"},
		{"tiny.nod", `^2`, "400000000", "tiny.nod:1: the header claims 400000000 commodities"},
		{"tiny.dat", `(?s)1 1 7\n1 3.*`, "", "tiny.dat:8: the file ends where the supplies"},
		{"tiny.min", `a 1 3.*\n`, "", "tiny.min:7: the file ends after 2 of its 3 arcs"},
		{"tiny_net.tntp", `\t1\t3.*\n`, "", "tiny_net.tntp:9: the file ends after 2 of its 3 links"},
		{"tiny_trips.tntp", `3 : 5`, "8 : 5", "tiny_trips.tntp:8: the destination is node 8"},
		{"tiny_demands.csv", `Bonn`, "bonn", `tiny_demands.csv:3: node "bonn" looks like node "Bonn"`},
		{"tiny_arcs.csv", `1\.5`, "1,5", "tiny_arcs.csv:2: the row has 5 cells but the header has 4"},
		{"tiny_arcs.csv", `1\.5`, `"1,500"`, `tiny_arcs.csv:2: the cost: "1,500" is ambiguous`},
		{"tiny_arcs.csv", `,10\n$`, "", "tiny_arcs.csv:4: the row has 3 cells"},
		{"tiny_arcs.csv", `,4`, ",-4", "tiny_arcs.csv:2: the capacity: -4 is negative"},
		{"tiny_arcs.csv", `Bonn,Trier`, "BONN,Trier", `tiny_arcs.csv:3: node "BONN" looks like node "Bonn"`},
		{"tiny_arcs.csv", `Köln,Trier`, "Ko\u0308ln,Trier", `looks like node "Köln"`},
		{"tiny.json", `"cost": 9`, `"cost": null`, `tiny.json:7: the cost is missing or null`},
		{"tiny.json", `"version": 1`, `"version":5`, `tiny.json:1: its "version" is 5`},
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

// folder writes files, given as a name and a text in turn.
func folder(t *testing.T, files ...string) string {
	root := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		path := filepath.Join(root, files[i])
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(files[i+1]), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	return root
}

// A reading is files, the one to read, and what should come of it.
type reading struct {
	files   []string // as for folder
	path    string
	network string // as outline gives it, or "" for an error
	message string // part of the error or of the warnings; if it is "", there must be none
}

// outline shows the arcs' costs and capacities, and each commodity's supplies and terms.
func outline(n *model.Network) string {
	var parts []string
	for _, a := range n.Arcs {
		parts = append(parts, fmt.Sprintf("%g/%g", a.Cost, a.Capacity))
	}
	for _, c := range n.Commodities {
		parts = append(parts, "|")
		for _, s := range c.Supplies {
			parts = append(parts, fmt.Sprintf("%s=%g", n.NodeName(int(s.Node)), s.Amount))
			if s.Optional {
				parts[len(parts)-1] += fmt.Sprintf("?%g", s.Penalty)
			}
		}
		for _, t := range c.Terms {
			parts = append(parts, fmt.Sprintf("#%d:%g/%g", t.Arc, t.Cost, t.Upper))
		}
	}
	return strings.Join(parts, " ")
}

func checkReadings(t *testing.T, readings map[string]reading) {
	for name, c := range readings {
		root := folder(t, c.files...)
		p, err := ReadFile(filepath.Join(root, c.path), Options{})
		network, said := "", fmt.Sprint(err)
		if err == nil {
			network, said = outline(p.Network), strings.Join(p.Warnings, "\n")
		}
		said = strings.ReplaceAll(said, root+string(filepath.Separator), "")
		if network != c.network || !strings.Contains(said, c.message) || c.message == "" && said != "" {
			t.Errorf("%s gives %q and says %q", name, network, said)
		}
	}
}

func TestUnlimitedAndClosedArcsInEveryFormat(t *testing.T) {
	one := func(name, content, network, message string) reading {
		return reading{[]string{name, content}, name, network, message}
	}
	json := func(cost string) reading {
		return one("p.json", `{"format": "braid-model", "version": 1, "nodes": ["a"], "arcs": [{"from": "a", "to": "a", "cost": `+cost+`}]}`, "0/0", "so it is closed")
	}
	checkReadings(t, map[string]reading{
		"od":             one("p.od", "2 2 1  1 2 3 -1  1 2 inf 5  1 2 4", "3/+Inf 0/0 | 1=4 2=-4", "arc 2 (1 to 2) has an infinite cost, so it is closed"),
		"od, gain":       one("p.od", "2 1 0  1 2 -inf 5", "", "it must be finite"),
		"dimacs":         one("p.min", "p min 2 2\na 1 2 0 -1 3\na 1 2 0 5 1e30", "3/+Inf 0/0 |", "so it is closed"),
		"dimacs, forced": one("p.min", "p min 2 1\na 1 2 1 5 inf", "", "must send at least 1"),
		"dimacs, range":  one("p.min", "p min 2 1\na 1 2 -5 -1 3", "", "p.min:2: the bounds are -5 and -1"),
		"dimacs, twice":  one("p.min", "p min 2 0\nn 1 2\nn 1 3", "| 1=5", "they are added up"),
		"canad":          one("p.dat", "2 3 1\n1 2 0 -1 1\n1 3 -1\n1 2 0 5 1\n1 inf 5\n1 2 inf 5 1\n1 3 5\n1 1 0", "0/+Inf 0/5 0/5 | 1=0 #0:3/+Inf #1:0/0 #2:0/0", "may not use it (and 1 more"),
		"mnetgen":        {[]string{"p.nod", "1 2 1 0", "p.arc", "1 1 2 -1 inf 5 0", "p.sup", "1 1 0", "p.mut", ""}, "p", "0/+Inf | 1=0 #0:0/0", "may not use it"},
		"mnetgen, cut":   {[]string{"p.nod", "1 2 2 0", "p.arc", "1 1 2 1 3 5 0", "p.sup", "1 1 0", "p.mut", ""}, "p.sup", "0/+Inf 0/0 | 1=0 #0:3/5", "no record for arc 2"},
		"json":           json("Infinity"),
		"json, string":   json(`"Inf"`),
		"json, huge":     json("1e999"),
		"csv, but for one commodity": {[]string{"arcs.csv", "from,to,cost,capacity\nA,B,inf,9\nA,B,2,", "demands.csv", "commodity,from,to,amount\nx,A,B,1\ny,A,B,1", "costs.csv", "commodity,arc,cost\nx,1,4\nx,2,inf"},
			"", "0/9 2/+Inf | A=1 B=-1 #0:4/+Inf #1:0/0 | A=1 B=-1 #0:0/0", "so it is closed"},
	})
}

func TestJSONLosesNoKey(t *testing.T) {
	json := func(rest, message string) reading {
		return reading{[]string{"p.json", "{\"format\": \"braid-model\", \"version\": 2,\n" + rest + "}"}, "p.json", "", message}
	}
	const column = `"rows": [{"name": "r"}], "columns": [{"name": "x", "cost": 1, `
	checkReadings(t, map[string]reading{
		"twice":         json(`"nodes": ["a"], "N\u006fdes": []`, `p.json:2: the key "Nodes" is given twice`),
		"unknown":       json("\"nodes\": [\"max\"],\n\"max\": true", `p.json:3: unknown field "max"`),
		"null":          json(column+`"rows": ["r"], "values": [null]}]`, "an item of a list is null"),
		"two entries":   json(column+`"rows": ["r", "r"], "values": [1, 2]}]`, `two entries in row "r"`),
		"supply's fine": json(`"nodes": ["a"], "commodities": [{"supplies": [{"node": "a", "amount": 1, "penalty": 2}]}]`, "a penalty goes with a demand"),
		"mixed places":  json(`"nodes": ["a"], "node_details": [{"node": "a", "x": 1, "lat": 2}]`, "x and y for all nodes"),
	})
}
