package stored

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/model"
)

// The file stands for what users have stored. Never change it.
const fourthVersion = "testdata/solution-v4.json"

// town has cars from one origin and trucks from two, which are barred from the second arc.
func town() *model.Network {
	unlimited := math.Inf(1)
	n := &model.Network{Nodes: 3, NodeNames: []string{"A", "B", "C"},
		Arcs:   []model.Arc{{From: 0, To: 1, Cost: 2, Capacity: 50}, {From: 0, To: 2, Cost: 9, Capacity: unlimited}, {From: 1, To: 2, Cost: 1, Capacity: unlimited}},
		Groups: []model.Group{{Name: "bridge", Capacity: 90, Arcs: []int32{0}}},
		Classes: []model.Class{{Name: "car", Size: 1},
			{Name: "truck", Size: 2, GroupSizes: []model.GroupSize{{Group: 0, Size: 3}}, Arcs: []model.ClassArc{{Arc: 1, Barred: true}}}},
		Commodities: []model.Commodity{model.Demand("p", 0, 1, 1), model.Demand("q", 0, 2, 2), model.Demand("r", 0, 2, 3), model.Demand("s", 1, 2, 4)}}
	for k, class := range []int32{1, 1, 2, 2} {
		n.Commodities[k].Class = class
	}
	*n.Road(0) = model.Road{Time: 2, Length: 4, Toll: 8, Delay: model.Delay{Kind: model.BPR, Nominal: 9, Alpha: 0.5, Beta: 2}}
	n.SetWeights(model.Weights{Toll: 0.25, Distance: 0.5})
	return n
}

func answerFor(n *model.Network) *Answer {
	point := &model.Point{ArcPrices: make([]float64, 3), GroupPrices: make([]float64, 1), Aggregates: []model.Aggregate{
		{Members: []int32{0, 1}, Flow: model.Flow{Arcs: []int32{0, 2}, Amounts: []float64{3, 2}}},
		{Members: []int32{2}, Flow: model.Flow{Arcs: []int32{0, 2}, Amounts: []float64{3, 3}}},
		{Members: []int32{3}, Flow: model.Flow{Arcs: []int32{2}, Amounts: []float64{4}}}}}
	return &Answer{Version: Version, Problem: model.Problem{Name: "town", Network: n}, Point: point}
}

func written(t *testing.T, v Verdict, a *Answer) string {
	t.Helper()
	var out bytes.Buffer
	if err := Write(&out, v, a); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func readText(t *testing.T, content string) (Verdict, *Answer, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "s.json")
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return Read(path, input.Options{})
}

var equilibrium = Verdict{Status: "optimal", Goal: "equilibrium", Measures: model.Measures{Objective: 73, DualObjective: 73}, Cost: 79, TotalTime: 43}

func TestFourthVersionHoldsRoadsAndClasses(t *testing.T) {
	verdict, answer, err := Read(fourthVersion, input.Options{})
	if err != nil {
		t.Fatal(err)
	}
	got, want := answer.Problem.Network, town().Under(model.Equilibrium)
	if verdict != equilibrium || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %+v", verdict, got)
	}
	if &got.Commodities[2].Terms[0] != &got.Commodities[3].Terms[0] {
		t.Error("the trucks do not share their terms")
	}
	original, _ := os.ReadFile(fourthVersion)
	for _, a := range []*Answer{answer, answerFor(want)} {
		a.Ray = nil
		if again := written(t, verdict, a); again != string(original) {
			t.Errorf("got %s", again)
		}
	}
}

func TestOnlyClassesAndDelaysNeedTheFourthVersion(t *testing.T) {
	n, cheapest := town(), Verdict{Status: "optimal"}
	verdict, answer, err := readText(t, written(t, cheapest, answerFor(n.Under(model.Linear))))
	if err != nil || verdict != cheapest || answer.Version != 4 || !reflect.DeepEqual(answer.Problem.Network, n.Under(model.Linear)) {
		t.Errorf("with classes: %+v, %+v, %v", verdict, answer, err)
	}
	n.Classes = nil
	for k := range n.Commodities {
		n.Commodities[k].Class = 0
	}
	if text := written(t, cheapest, answerFor(n.Under(model.Linear))); !strings.Contains(text, `"version":2`) || strings.Contains(text, "time") {
		t.Errorf("with none: %s", text)
	}
}

func TestDiffersSeesRoadsAndClasses(t *testing.T) {
	answer := answerFor(town().Under(model.Equilibrium))
	if err := answer.Differs(town().Under(model.Equilibrium), 0); err != nil {
		t.Error(err)
	}
	if err := answer.Differs(town().Under(model.System), 0); err == nil {
		t.Error("the principle makes no difference")
	}
	for message, change := range map[string]func(*model.Network){
		"the delay bpr on arc 1 (A to B), where the problem has none": func(n *model.Network) { n.Roads = nil },
		"the nominal 9 on arc 1": func(n *model.Network) { n.Roads[0].Delay.Nominal++ },
		"the beta 2":             func(n *model.Network) { n.Roads[0].Delay.Beta++ },
		"the time 2":             func(n *model.Network) { n.Roads[0].Time++ },
		"2 classes":              func(n *model.Network) { n.Classes = append(n.Classes, model.Class{Size: 1}) },
		"class car, where the problem has class van": func(n *model.Network) { n.Classes[0].Name = "van" },
		"the size 2 for class truck,":                func(n *model.Network) { n.Classes[1].Size++ },
		"the size 3 for class truck in group bridge": func(n *model.Network) { n.Classes[1].GroupSizes = nil },
		"the class car for commodity q":              func(n *model.Network) { n.Commodities[1].Class = 0 },
		"for commodity r, it has the upper bound 0":  func(n *model.Network) { n.Classes[1].Arcs = nil },
	} {
		n := town()
		change(n)
		if err := answer.Differs(n.Under(model.Equilibrium), 1e-9); err == nil || !strings.Contains(err.Error(), message) {
			t.Errorf("want %s\n got %v", message, err)
		}
	}
}

func TestFaultsInTheFourthVersion(t *testing.T) {
	original := written(t, equilibrium, answerFor(town().Under(model.Equilibrium)))
	for _, c := range [][3]string{ // old, new, message
		{`"bpr"`, `"slow"`, `unknown delay "slow"`},
		{`"nominal":9`, `"nominal":0`, "the nominal capacity of a delay must be positive"},
		{`"terms_of":2`, `"terms_of":3`, "must be an earlier commodity"},
		{`"class":1`, `"class":2`, "its class is unknown"},
		{`"class":1`, `"class":2147483647`, "its class is unknown"},
		{`[[0,3]]`, `[[1,3]]`, "a size is for an unknown or repeated group"},
		{`"version":4`, `"version":5`, "reads up to version 4"},
	} {
		if _, _, err := readText(t, strings.Replace(original, c[0], c[1], 1)); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("want %s\n got %v", c[2], err)
		}
	}
}
