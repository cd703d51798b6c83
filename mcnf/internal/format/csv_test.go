package format

import (
	"bytes"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf/internal/format/csvmodel"
	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/jsonmodel"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

func TestThousandsNeedEvidence(t *testing.T) {
	for rows, want := range map[string]float64{"a;b;1.234\na;b;0,5": 1234, "a;b;1.234\na;b;0.5": 1.234, "a;b;1,234\na;b;1.000,5": 1.234, "a;b;1 234,5": 1234.5, "a;b;1.234": math.NaN()} {
		r := input.NewReader(Options{})
		if err := csvmodel.Parse(r, map[string]*text.Source{"arcs": {Name: "x", Text: []byte("from;to;cost\n" + rows)}}); (err != nil) != math.IsNaN(want) || err == nil && r.Problem.Network.Arcs[0].Cost != want {
			t.Errorf("%q gives %v, %v", rows, r.Problem.Network.Arcs, err)
		}
	}
}

func TestTablesPassOverNothing(t *testing.T) {
	const arcs, demands, plain = "arc,from,to,cost\nn,A,B,2\n", "commodity,from,to,amount\nk,A,B,4\n", "2/+Inf | A=4 B=-4"
	const costs = "commodity,arc,cost\nk,n,9\n"
	with := func(network, message string, files ...string) reading {
		return reading{append([]string{"arcs.csv", arcs, "demands.csv", demands}, files...), "", network, message}
	}
	checkReadings(t, map[string]reading{
		"singular":        with(plain+" #0:9/+Inf", "", "Cost.TSV.gz", gzipped(strings.ReplaceAll(costs, ",", "\t"))),
		"both spellings":  with(plain+" #0:9/+Inf", "cost.csv is not read", "costs.csv", costs, "cost.csv", costs),
		"no such table":   with(plain, "tolls.csv is not read", "tolls.csv", costs),
		"a copy":          with(plain, "demands (1).csv is not read", "demands (1).csv", demands),
		"a spreadsheet":   with(plain, "costs.xlsx is not read", "costs.xlsx", "PK"),
		"a summary":       with(plain, "it is not read", "cost.csv", "total\n8\n"),
		"another model":   with(plain, "", "east_arcs.csv", arcs, "east_demands.csv", demands, "notes.txt", "hello"),
		"outputs":         with(plain, "", "flows.csv", "commodity,arc,from,to,flow\n", "supply.csv", "commodity,from,to,nodes,arcs,amount\n"),
		"a skim":          with(plain, "", "skims.csv", "class,from,to,cost\nvan,A,A,0\nvan,A,B,2\n"),
		"no skim":         with(plain, "ferries.csv is not read", "ferries.csv", "from,to,cost\nA,B,0\n"),
		"one model":       {[]string{"east_links.csv", arcs, "east_demand.csv", demands}, "", plain, ""},
		"its own stray":   {[]string{"e_arcs.csv", arcs, "e_demands.csv", demands, "e_tolls.csv", costs}, "e_demands.csv", plain, "e_tolls.csv is not read"},
		"dotted":          {[]string{"links.csv", arcs, "links.demands.csv", demands}, "links.demands.csv", plain, ""},
		"supply, demand":  {[]string{"arcs.csv", arcs, "supply.csv", "node,supply\nA,4", "demand.csv", "node,demand\nB,4"}, "", plain, ""},
		"R":               with("2/+Inf 3/+Inf | A=4 B=-4", "NA is taken as an empty capacity", "arcs.csv", `"","arc","from","to","cost","capacity"`+"\n\"1\",NA,\"A\",\"B\",2,NA\n\"2\",NA,\"A\",\"B\",3,NULL"),
		"no cost":         with("", `arcs.csv:2: the cost is missing: it is "NA"`, "arcs.csv", "from,to,cost\nA,B,NA"),
		"failed look-up":  with("", `"#N/A" is not a number`, "arcs.csv", "from,to,cost,capacity\nA,B,1,#N/A"),
		"Namibia":         with("2/+Inf | NA=4 B=-4", "", "arcs.csv", "from,to,cost\nNA,B,2", "demands.csv", "from,to,amount\nNA,B,4"),
		"no header":       with(plain, "arcs.csv:2: a cell in a column with no header", "arcs.csv", "from,to,cost,\nA,B,2,7"),
		"above":           with(plain, "demands.csv:1: a row above the header", "demands.csv", "j,B,A,1\n"+demands),
		"commented out":   with(plain+" | A=1 B=-1", "demands.csv:3: a row starts with #", "demands.csv", demands+"#j,A,B,1"),
		"thousands":       with(plain, "whatever the unit", "demands.csv", "from,to,amount (1000 t)\nA,B,4"),
		"other ends":      with("", "costs.csv:2: the row names arc n (A to B), but gives it other ends", "costs.csv", "commodity,arc,from,to,cost\nk,n,B,A,1"),
		"twin group":      with(plain, "groups.csv:3: a group's name differs", "groups.csv", "group,arc,capacity\nBridge,n,5\nbridge,n,5"),
		"twin commodity":  with(plain+" #0:9/+Inf | A=1 B=-1", `"K" looks like commodity "k"`, "demands.csv", demands+"K,A,B,1", "costs.csv", costs),
		"twin supplies":   with(plain+" | A=4?0 | B=-4?1", "they are kept apart", "supplies.csv", "commodity,node,available,demand,penalty\nsalt,A,4,,\nSalt,B,,4,1"),
		"misspelt node":   with("", `node "b" looks like node "B"`, "demands.csv", "from,to,amount\nA,b,4"),
		"no demands":      with("2/+Inf", "nothing has to be sent", "demands.csv", "from,to,amount"),
		"number as float": with("", `node "7.0" looks like node "7"`, "arcs.csv", "from,to,cost\nA,7,1\n7.0,B,1"),
		"pooled":          with("2/+Inf | A=3 B=-3", "to keep the pairs apart", "demands.csv", demands+"k,B,A,1"),
		"repeated pair":   with("2/+Inf | A=5 B=-5", "", "demands.csv", demands+"k,A,B,1"),

		"stray supply":      with(plain+" | C=2", `supplies.csv:2: node "C" has a supply`, "supplies.csv", "node,supply\nC,2"),
		"listed, no arc":    with("2/+Inf | A=4 C=-4", `node "C" has a supply or a demand but no arc`, "nodes.csv", "node\nA\nB\nC", "demands.csv", "from,to,amount\nA,C,4"),
		"not listed":        with("", `demands.csv:2: node "C" is unknown`, "nodes.csv", "node\nA\nB", "demands.csv", "from,to,amount\nA,C,4"),
		"listed, misspelt":  with("", `it differs from node "B"`, "nodes.csv", "node\nA\nB", "demands.csv", "from,to,amount\nA,b,4"),
		"idle capacity":     with(plain, `the capacity of node "A" can never apply`, "nodes.csv", "node,capacity\nA,1\nB,9"),
		"entered backwards": with(plain, "", "nodes.csv", "node,capacity\nA,1\nB,9", "arcs.csv", "from,to,cost,two_way\nA,B,2,yes"),

		"float first":       with("", `node "7" looks like node "7.0"`, "arcs.csv", "from,to,cost\nA,7.0,1\n7,B,1"),
		"capital second":    with("", `node "C" looks like node "c"`, "arcs.csv", "from,to,cost\nA,c,1\nC,B,1"),
		"numbers far apart": with("1/+Inf 2/+Inf | 0=4 07=-4 | 900000000=-1 7=1", "", "arcs.csv", "from,to,cost\n0,900000000,1\n07,7,2", "demands.csv", "from,to,amount\n0,07,4\n7,900000000,1"),
		"empty table":       with("", "demands.csv:1: the file is empty", "demands.csv", "\n"),

		"spaces outside quotes": with(plain, "", "arcs.csv", "from,to,cost\n A , \"B\",2 "),
		"spaces in a number":    with("2/5 | A=4 B=-4", "", "arcs.csv", `" from ",to,cost,capacity,two_way`+"\n"+`A,B," 2 "," 5"," "`),
		"spaces after a break":  with("", `node "B " looks like node "B"`, "arcs.csv", "arc,from,to,cost\nn,A,B,2\n\r\n\"two\r\nlines\",A ,\"B \",2"),
		"both spacings listed":  with("1/+Inf 2/+Inf | A=4 B=-4", "", "nodes.csv", "node\nA\n\" A\"\nB", "arcs.csv", "from,to,cost\n\" A\",B,1\nA,B,2"),

		"cost before weight": with(plain, `not used: "weight"`, "arcs.csv", "from,to,weight,cost\nA,B,40,2"),
		"no column cost":     with("", `arcs.csv:2: the header has no column cost, only "from", "to", "km"`, "arcs.csv", "Roads\nfrom;to;km\nA;B;2"),
		"no ends":            with("", "the header has no column from and no column to,", "arcs.csv", "a,b,cost\nA,B,2"),
		"no column amount":   with("", "demands.csv:1: the header has no column amount,", "demands.csv", "commodity,from,to,tons\nk,A,B,4"),
		"no column node":     with("", "supplies.csv:1: the header has no column node,", "supplies.csv", "site,supply\nA,4"),
		"no column arc":      with("", "groups.csv:1: the header has no column arc,", "groups.csv", "group,road,capacity\ng,n,4"),
		"half an arc":        with("", "costs.csv:1: the header has a column from, but no column to", "costs.csv", "commodity,from,cost\nk,A,4"),
		"titled matrix":      with(plain, "", "demands.csv", "Origin,Destination\n,A,B\nA,0,4"),

		"penalty":           with("2/+Inf | A=1 A=4?0 B=-1 B=-4?7", "", "demands.csv", "from,to,amount,penalty\nA,B,4,7\nA,B,1,"),
		"negative penalty":  with("", "demands.csv:2: the penalty: -7 is negative", "demands.csv", "from,to,amount,penalty\nA,B,4,-7"),
		"available":         with(plain+" | A=1 A=8?0 B=-5?3", "", "supplies.csv", "node,supply,available,demand,penalty\nA,1,9,,\nB,,,5,3"),
		"too little":        with("", "supplies.csv:2: the supply 3 is more than the 2", "supplies.csv", "node,supply,available\nA,3,2"),
		"two-way by ends":   with(plain+" #0:9/+Inf", "", "arcs.csv", "from,to,cost,Two-way\nA,B,2,TRUE", "costs.csv", "commodity,from,to,cost\nk,B,A,9"),
		"two-way with gain": with("", "arcs.csv:2: the arc is two-way", "arcs.csv", "from,to,cost,two_way\nA,B,-2,yes"),
		"two-way, perhaps":  with("", `two_way is "maybe"`, "arcs.csv", "from,to,cost,two_way\nA,B,2,maybe"),
		"odd coordinates":   with(plain, "nodes.csv:2: the lat is not a plain number", "nodes.csv", "node,lon,lat\nA,7,50°N\nB,7,51"),

		"matrix":             with(plain+" | A=-1.5 B=1.5", "", "demands.csv", "Trips in 2030\nfrom/to;A;B;Total\nA;9;4;13\nB;1,5;-;1,5\nTotal;10,5;4;14,5"),
		"matrix, no corner":  with(plain, "", "demands.csv", ",B\nA,4\nB,"),
		"matrix, stranger":   with(plain+" | A=1 C=-1", `demands.csv:1: node "C" has a supply or a demand but no arc`, "demands.csv", ",A,B,C\nA,0,4,1"),
		"matrix, twice":      with("", `demands.csv:3: origin "A" is in the matrix twice`, "demands.csv", ",A,B\nA,0,4\nA,0,1"),
		"matrix, short row":  with("", "demands.csv:2: the row has 2 cells", "demands.csv", ",A,B\nA,0"),
		"matrix, transposed": with("", "the rows of a matrix are its origins", "demands.csv", "destination,A,B\nB,4,0"),
		"list, no header":    with("", "found no header", "arcs.csv", "from,to,cost\n1,2,1\n2,3,1", "demands.csv", "1,2,3\n2,3,1"),
	})
}

// The file stands for what users have stored. Never change it.
func TestSecondVersionOfTheModelSurvivesConversion(t *testing.T) {
	const stored = "jsonmodel/testdata/model-v2.json"
	want, err := ReadFile(stored, Options{})
	if err != nil {
		t.Fatal(err)
	}
	n := want.Network
	if outline(n) != "1/6 2/+Inf | A=1 A=+Inf?0 B=-2 C=-5?9" || !n.Arcs[0].TwoWay || n.NodeCapacities[1] != 8 || !n.Geographic || n.Places[0] != (model.Place{X: -7.125, Y: 50.5}) {
		t.Fatalf("got %+v", n)
	}
	tables := t.TempDir()
	if err := csvmodel.Write(tables, n); err != nil {
		t.Fatal(err)
	}
	again, err := ReadFile(tables, Options{})
	if err != nil || again.Warnings != nil {
		t.Fatal(again, err)
	}
	var written bytes.Buffer
	again.Name = want.Name
	original, _ := os.ReadFile(stored)
	if err := jsonmodel.Write(&written, again); err != nil || written.String() != string(original) {
		t.Errorf("got %s, %v", &written, err)
	}
}

func TestWritingOutranksOldTables(t *testing.T) {
	root := folder(t, "cost.csv", "commodity,arc,cost\nbeer,1,99\n", "demand.csv", "from,to,amount\nKöln,Bonn,1\n")
	want, _ := ReadFile("testdata/tiny_arcs.csv", Options{})
	if err := csvmodel.Write(root, want.Network); err != nil {
		t.Fatal(err)
	}
	if got, err := ReadFile(root, Options{}); err != nil || outline(got.Network) != outline(want.Network) {
		t.Errorf("got %+v, %v", got, err)
	}
}
