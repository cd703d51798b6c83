package format

import (
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/format/tntp"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

func TestTNTPAsFoundInTheWild(t *testing.T) {
	links := "<NUMBER OF NODES> 4\r\n<ODD KEY> x\r\n<END OF METADATA> ~ note\r\n\t\t\t\r\n" +
		"\t7\t2146237932\tinf\t1\t2.5e-001\t9\t9;\r\n7 2146237932 0 0 0\r\n\t2146237932\t7\t5\t\t3\t;\r\n"
	trips := "<END OF METADATA>\nOrigin 3\n\nOrigin \t7\n7 : 9; 2146237932:1.5;\n"
	r := input.NewReader(Options{})
	if err := tntp.Parse(r, &text.Source{Name: "net", Text: []byte(links)}, &text.Source{Name: "trips", Text: []byte(trips)}); err != nil {
		t.Fatal(err)
	}
	want := &model.Network{Nodes: 2, NodeNames: []string{"7", "2146237932"}, Commodities: []model.Commodity{model.Demand("7>2146237932", 0, 1, 1.5)},
		Arcs:  []model.Arc{{From: 0, To: 1, Cost: 0.25, Capacity: math.Inf(1)}, {From: 0, To: 1}, {From: 1, To: 0, Cost: 3, Capacity: 5}},
		Roads: []model.Road{{Time: 0.25, Length: 1, Soft: true}, {Soft: true}, {Time: 3, Delay: model.Delay{Kind: model.BPR, Nominal: 5, Alpha: 0.15, Beta: 4}, Soft: true}}}
	if !reflect.DeepEqual(r.Problem.Network, want) {
		t.Errorf("got %+v", r.Problem.Network)
	}
}

const (
	townLinks = "<NUMBER OF ZONES> 2\n<NUMBER OF LINKS> 1\n<END OF METADATA>\n1 2 10 1 3 ;\n"
	townTrips = "<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n2 : 5;\n"
	townNodes = "Node\tX\tY\t;\n1\t-96.7\t43.6\t;\n2\t-96.8\t43.5\t;\n"
	townFlows = "<NUMBER OF NODES> 2\n<END OF METADATA>\n~ Tail Head : Volume Cost ;\n1 2 : 5 3;\n"
	town      = "3/10 | 1=5 2=-5"
)

func TestTNTPFindsItsTrips(t *testing.T) {
	other := strings.Replace(townTrips, "5", "6", 1)
	pair := func(links, trips, message string, more ...string) reading {
		return reading{append([]string{links, townLinks, trips, townTrips}, more...), links, town, message}
	}
	checkReadings(t, map[string]reading{
		"network":         pair("T_network.tntp", "T_trips.tntp", ""),
		"case":            pair("T_Net.TNTP", "t_Trips.tntp", ""),
		"years":           pair("T_net_2020.tntp", "T_trips_2020.tntp", "", "T_net_2030.tntp", townLinks, "T_trips_2030.tntp", other),
		"text":            pair("T_net.txt", "T_trips.txt", ""),
		"bare":            pair("T.tntp", "T_trips.tntp", ""),
		"one year":        pair("T_net.tntp", "T_trips_2020.tntp", "by its content", "U_trips.tntp", other),
		"any names":       pair("roads.tntp", "cars.tntp", "by its content", "far.tntp", strings.Replace(other, "> 2", "> 9", 1)),
		"a second choice": pair("T_net.tntp", "T_trips.tntp", "T_trips_pm.tntp is not read", "T_trips_pm.tntp", other),
		"compressed":      {[]string{"a.tntp", townLinks, "b.tntp.gz", gzipped(townTrips)}, "b.tntp.gz", town, "by its content"},
		"from the trips":  {[]string{"T_net.tntp", townLinks, "T_trips.tntp", other, "T_trips_am.tntp", townTrips}, "T_trips_am.tntp", town, "by its content"},
		"a tie":           {[]string{"T_net.tntp", townLinks, "T_trips_am.tntp", townTrips, "T_trips_pm.tntp", other}, "T_net.tntp", "", "name the file with --trips"},
		"another's":       {[]string{"T_net.tntp", townLinks, "U_net.tntp", townLinks, "U_trips.tntp", other}, "T_net.tntp", "", "found no trips"},
	})
	trips := filepath.Join(folder(t, "elsewhere", townTrips), "elsewhere")
	if p, err := Read(strings.NewReader(townLinks), "stdin", Options{Trips: trips}); err != nil || outline(p.Network) != town {
		t.Errorf("named trips give %+v, %v", p, err)
	}
	if _, err := ReadFile("testdata/tiny.od", Options{Trips: trips}); err == nil {
		t.Error("the trips were ignored")
	}
}

func TestTNTPPassesOverNothing(t *testing.T) {
	change := func(old, new, network, message string) reading {
		return reading{[]string{"T_net.tntp", strings.Replace(townLinks, old, new, 1), "T_trips.tntp", strings.Replace(townTrips, old, new, 1)}, "", network, message}
	}
	checkReadings(t, map[string]reading{
		"closed":           change("1 3 ;", "1 inf ;", "0/0 | 1=5 2=-5", "so it is closed"),
		"two a line":       change("3 ;", "3 ; 2 1 7 1 4 ;", "3/10 4/7 | 1=5 2=-5", "has 2 links, not the 1"),
		"other order":      change("1 2 10 1 3 ;", "~ from to free_flow_time length capacity ;\n1 2 3 1 10 ;", town, "the capacity is column 5"),
		"no time":          change("1 2 10 1 3 ;", "1\t2\t10\t1\t\t0.15;", "0/10 | 1=5 2=-5", "T_net.tntp:4: a link's free-flow time is empty"),
		"toll":             change("3 ;", "3 0.15 4 0 2.5 1 ;", town, "has a toll"),
		"comma":            change("2 : 5;", "2,5;", town, ""),
		"decimal comma":    change("2 : 5;", "1 , 0,5 ; 2, 2,5 ; 2 : 2,5;", "3/10 | 1=2.5 2=-2.5 | 1=2.5 2=-2.5", ""),
		"comma, no amount": change("2 : 5;", "2 , ; 1,20;", "", "T_trips.tntp:4: destination 2 has no number of trips"),
		"bad factor":       change("<END", "<TOLL FACTOR> high\n<END", "", `T_net.tntp:3: <TOLL FACTOR>: "high" is not a number`),
		"multiplier":       change("<END", "<DEMAND MULTIPLIER> 2\n<END", town, `"DEMAND MULTIPLIER" are not used`),
		"zones":            change("<END", "<FIRST THRU NODE> three\n<END", "", `T_net.tntp:3: <FIRST THRU NODE>: "three" is not a number`),
		"early record":     change("<END", "2 1 7 1 4 ;\n<END", "", "T_net.tntp:3: this record comes before"),
		"no amount":        change("2 : 5;", "2 : ; 1 : 2; 2 : ;", "", "T_trips.tntp:4: destination 2 has no number of trips"),
	})
}

func TestTNTPWeighsTollsAndLengths(t *testing.T) {
	with := func(inLinks, link, inTrips, cost, message string) reading {
		return reading{[]string{"T_net.tntp", inLinks + "<END OF METADATA>\n" + link, "T_trips.tntp", inTrips + townTrips}, "", cost + "/10 | 1=5 2=-5", message}
	}
	const link, toll, both = "1 2 10 8 3 0.15 4 0 20 1 ;", "<TOLL FACTOR> 0.5\n", "<TOLL FACTOR> 0.5\n<DISTANCE FACTOR> 0.25\n"
	checkReadings(t, map[string]reading{
		"in the links": with(both, link, "", "15", ""),
		"in the trips": with("", link, both, "15", ""),
		"in both":      with(both, link, "<TOLL FACTOR> 1\n", "25", "is used, and not the network's 0.5"),
		"zero":         with("<TOLL FACTOR> 0\n", link, "", "3", ""),
		"empty cells":  with(toll, "1\t2\t10\t8\t3\t\t\t\t20\t1\t;", "", "13", ""),
		"other order":  with(both, "~ from to toll time capacity length ;\n1 2 20 3 10 8 ;", "", "15", "as its header says"),
		"no toll":      with(both, "1 2 10 8 3 ;", "", "5", "a link lacks the toll"),
	})
}

func parseTNTP(links, trips string, threads int) (*model.Problem, error) {
	r := input.NewReader(Options{Runner: sparse.NewRunner(threads)})
	if err := tntp.Parse(r, &text.Source{Name: "net", Text: []byte(links)}, &text.Source{Name: "trips", Text: []byte(trips)}); err != nil {
		return nil, err
	}
	return r.Problem, complete(r, "net")
}

func TestTNTPLinksAreRoads(t *testing.T) {
	bpr := func(nominal, alpha, beta float64) model.Delay {
		return model.Delay{Kind: model.BPR, Nominal: nominal, Alpha: alpha, Beta: beta}
	}
	for _, c := range []struct {
		link    string
		road    model.Road
		warning string
	}{
		{"1 2 10 8 3 0.5 2 0 20 1", model.Road{Time: 3, Length: 8, Toll: 20, Delay: bpr(10, 0.5, 2), Soft: true}, "only under --toll-weight"},
		{"~ from to power time capacity b\n1 2 2 3 10 0.5", model.Road{Time: 3, Delay: bpr(10, 0.5, 2), Soft: true}, "as its header says"},
		{"~ from to capacity length time speed type\n1 2 10 0 3 50 1", model.Road{Time: 3}, ""},
		{"1 2 10 8 3", model.Road{Time: 3, Length: 8}, ""},
		{"1 2 10 0 3\n2 1 10 0 3 0.5 2", model.Road{Time: 3, Delay: bpr(10, 0.15, 4), Soft: true}, "net:2: a link's B or power is missing"},
		{"1 2 10 0 3 0 0", model.Road{Time: 3, Delay: bpr(10, 0, 0), Soft: true}, ""},
		{"1 2 10 0 3 -1 2", model.Road{Time: 3, Delay: bpr(10, 0.15, 2), Soft: true}, "net:2: a link's B or power"},
		{"1 2 10 0 3 0.5 steep", model.Road{Time: 3, Delay: bpr(10, 0.5, 4), Soft: true}, "net:2: a link's B or power"},
		{"1 2 10 -8 3 0.5 2 0 inf", model.Road{Time: 3, Delay: bpr(10, 0.5, 2), Soft: true}, "no number that can be used, and is taken as 0 (and 1 more"},
		{"1 2 inf 0 3 0.5 2", model.Road{Time: 3, Soft: true}, ""},
		{"1 2 inf 0 3 0.5 0", model.Road{Time: 3, Delay: bpr(1, 0.5, 0), Soft: true}, ""},
		{"1 2 0 0 3 0 4", model.Road{Time: 3, Soft: true}, ""},
		{"1 2 0 0 3 0.5 4", model.Road{Time: 3}, "closed under every objective"},
		{"1 2 10 8 inf 0.5 4", model.Road{}, "so it is closed"},
	} {
		p, err := parseTNTP("<END OF METADATA>\n"+c.link, townTrips, 1)
		if err != nil {
			t.Errorf("%q: %v", c.link, err)
		} else if said := strings.Join(p.Warnings, "\n"); p.Network.Roads[0] != c.road || !strings.Contains(said, c.warning) || c.warning == "" && said != "" {
			t.Errorf("%q gives %+v and says %q", c.link, p.Network.Roads[0], said)
		}
	}
}

func TestTNTPReadsLongTripsInOrder(t *testing.T) {
	const zones = 300 // enough text for several tasks
	links := fmt.Sprintf("<NUMBER OF NODES> %d\n%s", zones, townLinks)
	var trips strings.Builder
	var want []model.Commodity
	trips.WriteString("<END OF METADATA>\n")
	for from := int32(zones); from > 0; from-- {
		fmt.Fprintf(&trips, " Origin %d\n", from)
		for to := int32(1); to <= zones; to++ {
			amount := (from + 2*to) % 7
			fmt.Fprintf(&trips, "%d : %d;\n", to, amount)
			if amount > 0 && from != to {
				want = append(want, model.Demand(fmt.Sprint(from, ">", to), from-1, to-1, float64(amount)))
			}
		}
	}
	if p, err := parseTNTP(links, trips.String(), 3); err != nil || !reflect.DeepEqual(p.Network.Commodities, want) {
		t.Errorf("the demands differ, or %v", err)
	}
	faulty := strings.NewReplacer("Origin 100\n", "Origin 100\nx\n", "Origin 5\n", "Origin 5\ny\n").Replace(trips.String())
	line := 1 + (zones-100)*(zones+1) + 2
	if _, err := parseTNTP(links, faulty, 3); err == nil || !strings.HasPrefix(err.Error(), fmt.Sprintf(`trips:%d: the destination: "x"`, line)) {
		t.Errorf("the first fault is on line %d, and the error is %v", line, err)
	}
}

func TestTNTPSideFilesAreNoProblems(t *testing.T) {
	root := folder(t, "T_net.tntp", townLinks, "T_trips.tntp", townTrips, "T_node.tntp", townNodes, "T_flow.tntp", townFlows, "T_trips_pm.tntp", townTrips,
		"T_toll.tntp", "I J toll\n1 2 50\n", "U_toll.tntp", "1 2 50\n")
	in := func(names ...string) []string {
		for i := range names {
			names[i] = filepath.Join(root, names[i])
		}
		return names
	}
	if found, err := Find(root, ""); err != nil || !slices.Equal(found, in("T_net.tntp", "T_trips_pm.tntp", "U_toll.tntp")) {
		t.Errorf("found %v, %v", found, err)
	}
	for _, path := range in("T_net.tntp", "T_trips.tntp", "T_node.tntp", "T_flow.tntp", "T_toll.tntp") {
		p, err := ReadFile(path, Options{})
		if files := Files(path); !slices.Equal(files, in("T_net.tntp", "T_trips.tntp", "T_node.tntp")) {
			t.Errorf("%s is part of %v", path, files)
		} else if err != nil || !p.Network.Geographic || p.Network.Places[1] != (model.Place{X: -96.8, Y: 43.5}) {
			t.Errorf("%s gives %+v, %v", path, p, err)
		}
	}
}
