package format

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf/internal/format/csvmodel"
	"github.com/braid/braid/mcnf/internal/format/jsonmodel"
	"github.com/braid/braid/mcnf/internal/model"
)

// trafficTables has every column that roads and classes add.
var trafficTables = []string{
	"arcs.csv", `arc,from,to,cost,capacity,delay,nominal,alpha,beta,length,toll
a,A,B,2,,BPR,10,,,4,8
b,A,B,3,9,conical,20,3,,,
c,A,B,0,,kleinrock,30,,,1.5,
d,A,B,1,,akcelik,40,0.5,0.1,,
e,A,B,7,,,,,,,`,
	"groups.csv", "group,arc,capacity\nbridge,a,50\nbridge,b,50",
	"classes.csv", "class,size,toll_weight,group\ncar,,,\ntruck,2.5,0,\ntruck,4,,bridge",
	"demands.csv", "from,to,amount,class\nA,B,5,car\nA,B,6,truck\nA,B,7,",
	"costs.csv", "commodity,class,arc,cost,upper\n,truck,e,,0\n,truck,b,4,\nA>B:car,car,e,6,3",
	"weights.csv", "toll_weight,distance_weight\n0.25,0.5",
}

func mustRead(t *testing.T, path string) *model.Problem {
	t.Helper()
	p, err := ReadFile(path, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func asJSON(t *testing.T, p *model.Problem) string {
	t.Helper()
	var out bytes.Buffer
	if err := jsonmodel.Write(&out, p); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func asTables(t *testing.T, n *model.Network, root string) *model.Problem {
	t.Helper()
	if err := csvmodel.Write(root, n); err != nil {
		t.Fatal(err)
	}
	return mustRead(t, root)
}

func TestTablesHoldRoadsAndClasses(t *testing.T) {
	p := mustRead(t, folder(t, trafficTables...))
	n := p.Network
	roads := []model.Road{
		{Time: 2, Length: 4, Toll: 8, Delay: model.Delay{Kind: model.BPR, Nominal: 10, Alpha: 0.15, Beta: 4}},
		{Time: 3, Delay: model.Delay{Kind: model.Conical, Nominal: 20, Alpha: 3, Beta: 1.25}},
		{Length: 1.5, Delay: model.Delay{Kind: model.Kleinrock, Nominal: 30, Alpha: 1}},
		{Time: 1, Delay: model.Delay{Kind: model.Akcelik, Nominal: 40, Alpha: 0.5, Beta: 0.1}},
		{Time: 7},
	}
	classes := []model.Class{{Name: "car", Size: 1},
		{Name: "truck", Size: 2.5, GroupSizes: []model.GroupSize{{Group: 0, Size: 4}}, OwnTollWeight: true, Arcs: []model.ClassArc{{Arc: 1, Cost: 4}, {Arc: 4, Barred: true}}}}
	if !slices.Equal(n.Roads, roads) || !reflect.DeepEqual(n.Classes, classes) || p.Warnings != nil {
		t.Errorf("got %+v, %+v, %q", n.Roads, n.Classes, p.Warnings)
	}
	if got := outline(n); got != "6/+Inf 3/9 0.75/+Inf 1/+Inf 7/+Inf | A=5 B=-5 #4:6/3 | A=6 B=-6 | A=7 B=-7" {
		t.Errorf("got %s", got)
	}
	for k, class := range []int32{1, 2, 0} {
		if n.Commodities[k].Class != class {
			t.Errorf("commodity %s is in class %d", n.CommodityName(k), n.Commodities[k].Class)
		}
	}
}

// The file stands for what users have stored. Never change it.
func TestFourthVersionOfTheModelSurvivesConversion(t *testing.T) {
	const stored = "../jsonmodel/testdata/model-v4.json"
	p, want := mustRead(t, filepath.Join("testdata", stored)), mustRead(t, folder(t, trafficTables...)).Network
	if !reflect.DeepEqual(p.Network, want) {
		t.Errorf("the file holds %+v", p.Network)
	}
	again := asTables(t, p.Network, t.TempDir())
	again.Name = p.Name
	if written := asJSON(t, again); !reflect.DeepEqual(again.Network, want) || again.Warnings != nil || written != sample(t, stored) {
		t.Errorf("got %s, %q", written, again.Warnings)
	}
}

func TestSoftRoadsAreWrittenAsHardLimits(t *testing.T) {
	p, err := parseTNTP("<TOLL FACTOR> 0.5\n<END OF METADATA>\n1 2 10 8 3 0.15 4 0 20 1 ;", townTrips, 1)
	if err != nil {
		t.Fatal(err)
	}
	written := asJSON(t, p)
	if !strings.Contains(written, `"version":1`) {
		t.Errorf("got %s", written)
	}
	for _, again := range []*model.Problem{mustRead(t, folder(t, "p.json", written)), asTables(t, p.Network, t.TempDir())} {
		if n := again.Network; outline(n) != "13/10 | 1=5 2=-5" || n.Roads != nil || n.Weights != (model.Weights{}) {
			t.Errorf("got %+v", n)
		}
	}
}

func TestWritingEmptiesOnlyItsOwnTables(t *testing.T) {
	const parcels = "parcel,kg\nx,3\n"
	root := folder(t, append(slices.Clone(trafficTables), "weights.csv", parcels)...)
	want := mustRead(t, "testdata/tiny_arcs.csv").Network
	got := asTables(t, want, root).Network
	if kept, _ := os.ReadFile(filepath.Join(root, "weights.csv")); outline(got) != outline(want) || got.Classes != nil || string(kept) != parcels {
		t.Errorf("got %+v, and the user's file is now %q", got, kept)
	}
}

func withTables(network, message string, files ...string) reading {
	return reading{append([]string{"arcs.csv", "from,to,cost\nA,B,2", "demands.csv", "from,to,amount\nA,B,4"}, files...), "", network, message}
}

// Users' tables have these columns and names for other purposes.
func TestLookalikesOfTrafficChangeNothing(t *testing.T) {
	const plain = "2/+Inf | A=4 B=-4"
	checkReadings(t, map[string]reading{
		"milliseconds":   withTables(plain, `not used: "delay", "nominal"`, "arcs.csv", "from,to,cost,delay,nominal\nA,B,2,35,9"),
		"yes or no":      withTables(plain, `not used: "delay", "alpha"`, "arcs.csv", "from,to,cost,delay,alpha\nA,B,2,yes,x"),
		"units in cells": withTables(plain, "arcs.csv:2: the length is no number", "arcs.csv", "from,to,cost,length,toll\nA,B,2,12 km,yes"),
		"two lengths":    withTables(plain, `not used: "length (mi)"`, "arcs.csv", "from,to,cost,length (km),length (mi)\nA,B,2,8,5"),
		"short row":      withTables(plain, "the row ends before its toll", "arcs.csv", "from,to,cost,toll\nA,B,2"),
		"a toll":         withTables(plain, "only under --toll-weight", "arcs.csv", "from,to,cost,toll\nA,B,2,9"),
		"another mark":   withTables("1.5/+Inf | A=4 B=-4", "", "arcs.csv", "from,to,cost,length\nA,B,1.500,\"2,5\""),
		"labels":         withTables(plain, "counts only beside a table of classes", "demands.csv", "commodity,from,to,amount,class\nk,A,B,1,gold\nk,A,B,3,tin"),
		"labelled costs": withTables(plain+" #0:9/+Inf", `not used: "class"`, "costs.csv", "commodity,arc,cost,class\nA>B,1,9,x"),
		"road classes":   withTables(plain, "it is not read", "classes.csv", "class,speed\nA,50"),
		"parcels":        withTables(plain, "it is not read", "weights.csv", "parcel,kg\nx,3"),
		"dotted":         {[]string{"classes.csv", "from,to,cost\nA,B,2", "classes.demands.csv", "from,to,amount\nA,B,4"}, "classes.csv", plain, ""},
	})
}

func TestLengthsHaveTheirOwnDecimalMark(t *testing.T) {
	n := mustRead(t, folder(t, withTables("", "", "arcs.csv", "from;to;cost;length\nA;B;2;1.500\nA;B;2;2,5").files...)).Network
	if n.Roads[0].Length != 1500 || n.Roads[1].Length != 2.5 {
		t.Errorf("got %+v", n.Roads)
	}
}

func TestTrafficFaultsHaveTheirLines(t *testing.T) {
	change := func(file, old, new, message string) reading {
		files := slices.Clone(trafficTables)
		i := slices.Index(files, file+".csv") + 1
		files[i] = strings.Replace(files[i], old, new, 1)
		return reading{files, "", "", file + ".csv:" + message}
	}
	json := func(old, new, message string) reading {
		return reading{[]string{"p.json", strings.Replace(sample(t, "../jsonmodel/testdata/model-v4.json"), old, new, 1)}, "p.json", "", "p.json:" + message}
	}
	checkReadings(t, map[string]reading{
		"unknown delay":  change("arcs", "conical", "comical", `3: unknown delay "comical"`),
		"no nominal":     change("arcs", "conical,20", "conical,", "3: a conical delay needs a nominal"),
		"no delay":       change("arcs", "conical", "", "3: the arc has a nominal, an alpha or a beta, but no delay"),
		"flat cone":      change("arcs", "20,3", "20,1", "3: a conical delay needs an alpha above 1"),
		"negative time":  change("arcs", "B,2", "B,-2", "2: an arc with a delay needs a cost of 0 or more"),
		"no size":        change("classes", "2.5", "0", "3: the size must be positive"),
		"class twice":    change("classes", "car", "truck", `3: class "truck" is listed twice`),
		"unknown group":  change("classes", "bridge", "ford", `4: group "ford" is not in`),
		"group's weight": change("classes", "4,,", "4,1,", "4: a row with a group gives only the size"),
		"unknown class":  change("demands", "truck", "lorry", `3: class "lorry" is unknown`),
		"class's bound":  change("costs", ",,0", ",,5", "2: a class can have no bound"),
		"no terms":       change("costs", ",,0", ",,", "2: a class's terms on an arc need a cost"),
		"arc twice":      change("costs", "truck,b", "truck,e", `3: class "truck" has a row for this arc already`),
		"other class":    change("costs", "car,car", "car,truck", `4: commodity "A>B:car" is not in class "truck"`),
		"two weights":    change("weights", "0.5", "0.5\n1,1", "3: a table of weights has one row"),
		"two classes":    withTables("", `demands.csv:3: commodity "k" is in class "x"`, "classes.csv", "name,size\nx,1\ny,2", "demands.csv", "commodity,from,to,amount,class\nk,A,B,1,x\nk,A,B,1,y"),
		"idle class":     withTables("", `costs.csv:2: class "x" has no demand`, "costs.csv", "class,arc,cost\nx,1,3"),

		"json, no nominal":    json(`"nominal":20,`, "", "12: a conical delay needs a nominal"),
		"json, length":        json(`"length":4`, `"length":-4`, "11: the length must be"),
		"json, no size":       json(`"size":2.5`, `"size":0`, "20: the size must be positive"),
		"json, unknown group": json(`"group":"bridge"`, `"group":"ford"`, `20: group "ford" is unknown`),
		"json, class's bound": json(`"upper":0`, `"upper":5`, "20: a class can have no bound"),
		"json, unknown class": json(`"class":"truck"`, `"class":"lorry"`, `23: class "lorry" is unknown`),
	})
}

func TestClassesNeedOnlyOneTable(t *testing.T) {
	const demands, apart = "from,to,amount,class\nA,B,4,x\nA,B,1,y", "2/+Inf | A=4 B=-4 | A=1 B=-1"
	checkReadings(t, map[string]reading{
		"costs":    withTables(apart, "", "demands.csv", demands, "costs.csv", "class,from,to,cost\nx,A,B,3"),
		"classes":  withTables(apart, "", "demands.csv", demands, "classes.csv", "Name;PCE\nx;1,5\ny;2"),
		"supplies": withTables(apart, "", "demands.csv", "node,demand,class\nA,-4,x\nB,4,x\nA,-1,y\nB,1,y", "classes.csv", "class,size\nx,1\ny,2"),
		"no use":   withTables("2/+Inf | A=4 B=-4", `no demand or supply has "x" in a column class`, "classes.csv", "class,size\nx,2"),
	})
}

func TestInfiniteCostsAndClasses(t *testing.T) {
	files := []string{"arcs.csv", "from,to,cost,length\nA,B,inf,2\nA,B,5,", "demands.csv", "from,to,amount,class\nA,B,4,bus\nA,B,1,car",
		"costs.csv", "class,arc,cost\nbus,1,3\nbus,2,inf", "weights.csv", "distance_weight\n0.5"}
	n := mustRead(t, folder(t, files...)).Network.Under(model.Linear)
	bus, car := []model.Term{{Arc: 0, OwnCost: true, Cost: 4, Upper: math.Inf(1)}, {Arc: 1}}, []model.Term{{Arc: 0}}
	if !slices.Equal(n.Commodities[0].Terms, bus) || !slices.Equal(n.Commodities[1].Terms, car) || n.Arcs[0].Capacity == 0 {
		t.Errorf("got %s", outline(n))
	}
	files[1] = "from,to,cost,delay,nominal\nA,B,inf,bpr,2\nA,B,5,,"
	checkReadings(t, map[string]reading{"with a delay": {files, "", "", "a multiple of its cost, and that is infinite"}})
}
