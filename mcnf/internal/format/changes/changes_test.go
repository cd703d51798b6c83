package changes

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

const header = "scenario,change,name,value,factor\n"

var inf = math.Inf(1)

func network() *model.Problem {
	bpr := func(nominal float64) model.Delay { return model.NewDelay(model.BPR, nominal, 0.15, 4) }
	return &model.Problem{Network: &model.Network{
		Nodes: 3, NodeNames: []string{"a", "b", "dock"},
		Arcs: []model.Arc{
			{Name: "soft", From: 0, To: 1, Cost: 3, Capacity: 10}, {Name: "dock", From: 1, To: 2, Cost: 1, Capacity: 4, TwoWay: true},
			{Name: "b", From: 0, To: 2, Cost: 5, Capacity: inf}, {Name: "limited", From: 0, To: 2, Cost: 7, Capacity: 6},
		},
		Roads:          []model.Road{{Time: 2, Toll: 1, Delay: bpr(10), Soft: true}, {Time: 1}, {Time: 5, Delay: bpr(20)}, {Time: 7, Delay: bpr(5)}},
		Weights:        model.Weights{Toll: 1},
		Groups:         []model.Group{{Name: "plant", Capacity: 8, Arcs: []int32{0, 2}}},
		NodeCapacities: []float64{inf, inf, 30},
		Classes:        []model.Class{{Name: "van", Size: 2, Arcs: []model.ClassArc{{Arc: 3, Cost: 9}}}},
		Commodities: []model.Commodity{
			model.Demand("", 0, 1, 2),
			{Name: "stock", Supplies: []model.Supply{{Node: 0, Optional: true, Amount: 50}, {Node: 1, Amount: -1}, {Node: 2, Amount: -3}}},
			{Name: "pool", Supplies: []model.Supply{{Node: 0, Amount: 4}, {Node: 1, Amount: -1}, {Node: 2, Amount: -3}}, Terms: []model.Term{{Arc: 3, OwnCost: true, Cost: 4, Upper: inf}}},
		},
	}}
}

func program() *model.Problem {
	return &model.Problem{LP: &model.LP{
		A:        &sparse.CSC{Rows: 5, Cols: 2},
		RowNames: []string{"most", "least", "equal", "range", "x"}, RowLower: []float64{-inf, 2, 3, 4, -inf}, RowUpper: []float64{1, inf, 3, 6, inf},
		ColNames: []string{"x", "y"}, Cost: []float64{1, 2}, Lower: []float64{0, -inf}, Upper: []float64{8, inf},
	}}
}

func read(table string, base *model.Problem, delays bool) ([]Scenario, []string, error) {
	r := input.NewReader(input.Options{})
	scenarios, err := Read(r, &text.Source{Name: "changes.csv", Text: []byte(table)}, base, delays)
	return scenarios, r.Problem.Warnings, err
}

// rowsOf makes one scenario of rows that are joined by bars.
func rowsOf(rows string) string { return header + "s," + strings.ReplaceAll(rows, "|", "\ns,") }

// expect checks that some rows do to a new base what a function does, and leave the base as it was.
func expect(t *testing.T, newBase func() *model.Problem, delays bool, rows string, change func(*model.Problem)) {
	t.Helper()
	base, want := newBase(), newBase()
	change(want)
	scenarios, _, err := read(rowsOf(rows), base, delays)
	if err != nil {
		t.Errorf("%s: %v", rows, err)
	} else if got := scenarios[0].Apply(base, delays); !reflect.DeepEqual(&got, want) {
		t.Errorf("%s gives %+v %+v", rows, got.Network, got.LP)
	} else if !reflect.DeepEqual(base, newBase()) {
		t.Errorf("%s has changed the base", rows)
	}
}

func TestChangesToANetwork(t *testing.T) {
	amounts := func(c *model.Commodity, list ...float64) {
		for i, amount := range list {
			c.Supplies[i].Amount = amount
		}
	}
	for rows, change := range map[string]func(*model.Network){
		"capacity,soft,,0.5":           func(n *model.Network) { n.Arcs[0].Capacity, n.Roads[0].Soft = 5, false },
		"Capacity,b,9,":                func(n *model.Network) { n.Arcs[2].Capacity = 9 },
		"capacity,dock > b,unlimited,": func(n *model.Network) { n.Arcs[1].Capacity = inf },
		"capacity,arc dock,,0":         func(n *model.Network) { n.Arcs[1].Capacity = 0 },
		"capacity,node dock,,2":        func(n *model.Network) { n.NodeCapacities[2] = 60 },
		"capacity,a,3,":                func(n *model.Network) { n.NodeCapacities[0] = 3 },
		"capacity,outflow b,3,":        func(n *model.Network) { n.Outflows = []float64{inf, 3, inf} },
		"capacity,plant,,0.25":         func(n *model.Network) { n.Groups[0].Capacity = 2 },
		"cost,soft,,2":                 func(n *model.Network) { n.Arcs[0].Cost, n.Roads[0].Time = 5, 4 },
		"cost,limited,1,":              func(n *model.Network) { n.Arcs[3].Cost, n.Roads[3].Time = 1, 1 },
		"demand,1,7,":                  func(n *model.Network) { amounts(&n.Commodities[0], 7, -7) },
		"demand,a>b,,3":                func(n *model.Network) { amounts(&n.Commodities[0], 6, -6) },
		"demand,stock,8,":              func(n *model.Network) { amounts(&n.Commodities[1], 50, -2, -6) },
		"demand,pool,,2":               func(n *model.Network) { amounts(&n.Commodities[2], 8, -2, -6) },
		"demand,stock,,1|demand,,,0.5": func(n *model.Network) { amounts(&n.Commodities[0], 1, -1); amounts(&n.Commodities[2], 2, -0.5, -1.5) },
		"capacity,,,2|capacity,soft,10,": func(n *model.Network) {
			n.Roads[0].Soft, n.Arcs[1].Capacity, n.Arcs[3].Capacity, n.Groups[0].Capacity, n.NodeCapacities[2] = false, 8, 12, 16, 60
		},
		"cost,limited,,2": func(n *model.Network) {
			n.Arcs[3].Cost, n.Roads[3].Time, n.Classes[0].Arcs[0].Cost, n.Commodities[2].Terms[0].Cost = 14, 14, 18, 8
		},
		"demand,b>a,1,|demand,a>b:van,5,": func(n *model.Network) {
			n.Commodities = append(n.Commodities, model.Demand("a>b:van", 0, 1, 5), model.Demand("b>a", 1, 0, 1))
			n.Commodities[3].Class = 1
		},
	} {
		expect(t, network, false, rows, func(m *model.Problem) { change(m.Network) })
	}
}

func TestCapacityOfARoadUnderDelays(t *testing.T) {
	for rows, change := range map[string]func(*model.Network){
		"capacity,soft,,0.5":    func(n *model.Network) { n.Arcs[0].Capacity, n.Roads[0].Delay.Nominal = 5, 5 },
		"capacity,soft,0,":      func(n *model.Network) { n.Arcs[0].Capacity, n.Roads[0].Soft = 0, false },
		"capacity,soft,inf,":    func(n *model.Network) { n.Arcs[0].Capacity, n.Roads[0] = inf, model.Road{Time: 2, Toll: 1} },
		"capacity,b,,2":         func(n *model.Network) { n.Roads[2].Delay.Nominal = 40 },
		"capacity,limited,,0.5": func(n *model.Network) { n.Arcs[3].Capacity = 3 },
	} {
		expect(t, network, true, rows, func(m *model.Problem) { change(m.Network) })
	}
}

func TestChangesToAProgram(t *testing.T) {
	for rows, change := range map[string]func(*model.LP){
		"rhs,most,5,":         func(lp *model.LP) { lp.RowUpper[0] = 5 },
		"rhs,least,,2":        func(lp *model.LP) { lp.RowLower[1] = 4 },
		"rhs,equal,-1,":       func(lp *model.LP) { lp.RowLower[2], lp.RowUpper[2] = -1, -1 },
		"rhs,range,,2":        func(lp *model.LP) { lp.RowLower[3], lp.RowUpper[3] = 8, 12 },
		"upper,range,5,":      func(lp *model.LP) { lp.RowUpper[3] = 5 },
		"lower,row x,1,":      func(lp *model.LP) { lp.RowLower[4] = 1 },
		"upper,column x,,2":   func(lp *model.LP) { lp.Upper[0] = 16 },
		"lower,,-inf,":        func(lp *model.LP) { lp.Lower[0] = -inf },
		"cost,,,-1|cost,y,7,": func(lp *model.LP) { lp.Cost = []float64{-1, 7} },
		"rhs,,,0": func(lp *model.LP) {
			lp.RowLower, lp.RowUpper = []float64{-inf, 0, 0, 0, -inf}, []float64{0, inf, 0, 0, inf}
		},
	} {
		expect(t, program, false, rows, func(m *model.Problem) { change(m.LP) })
	}
}

func TestAScenarioSharesTheListsThatItLeaves(t *testing.T) {
	base := network()
	scenarios, _, _ := read(rowsOf("capacity,limited,1,"), base, false)
	if n := scenarios[0].Apply(base, false).Network; &n.Commodities[0] != &base.Network.Commodities[0] || &n.Roads[0] != &base.Network.Roads[0] {
		t.Error("it has copied them")
	}
}

func TestFaultsHaveTheirLine(t *testing.T) {
	for base, faults := range map[*model.Problem]map[string]string{
		network(): {
			"capacity,ferry,1,":                  `2: the model has no arc or group or node "ferry"`,
			"capacity,dock,1,":                   `2: "dock" is ambiguous: write "arc dock" or "node dock"`,
			"cost,a>dock,1,":                     `2: "a>dock" stands for more than one arc`,
			"capacity,soft,1,2":                  "2: the row has both",
			"capacity,soft,,":                    "2: the row has neither",
			"capacity,soft,-1,":                  "2: the value: -1 is negative",
			"demand,pool,,-1":                    "2: the factor: -1 is negative",
			"demand,pool,inf,":                   "2: the value: it must be finite",
			",soft,1,":                           "2: the change is missing",
			"rhs,soft,1,":                        `2: the change is "rhs", and a network takes`,
			"capacity,b,,2":                      "2: the capacity of arc b (a to dock) is unlimited",
			"cost,,,-1":                          "2: the cost of arc soft (a to b) would be -2",
			"cost,dock,-1,":                      "a two-way arc takes no negative cost",
			"cost,dock,,1e19|cost,limited,,9e19": "3: the cost of arc limited (a to dock) would be 6.3e+20",
			"demand,b>a,,2":                      `2: the model has no demand "b>a" to multiply`,
			"demand,a>b:bus,1,":                  `2: the model has no commodity "a>b:bus"`,
			"demand,b>a,1,|demand,b > a,2,":      `3: scenario "s" changes the new demand b>a twice: here and at changes.csv:2`,
			"capacity,soft,1,|capacity,a>b,2,":   `3: scenario "s" changes the capacity of arc soft (a to b) twice`,
			"cost,,,2|cost,,1,":                  `3: scenario "s" changes the cost of every arc twice`,
		},
		program(): {
			"capacity,x,1,":             `2: the change is "capacity", and a linear program takes`,
			"rhs,y,1,":                  `2: the model has no row "y"`,
			"rhs,range,1,":              "2: row range ranges from 4 to 6",
			"rhs,,1,":                   "2: row range ranges from 4 to 6",
			"rhs,x,1,":                  "2: row x is free",
			"upper,x,1,":                `2: "x" is ambiguous: write "column x" or "row x"`,
			"rhs,equal,inf,":            "2: the lower side of row equal cannot be +infinity",
			"upper,y,-inf,":             "2: the upper bound of column y cannot be -infinity",
			"rhs,most,1,|upper,most,2,": `3: scenario "s" changes the upper side of row most twice`,
		},
	} {
		for rows, want := range faults {
			if _, _, err := read(rowsOf(rows), base, false); !strings.Contains(fmt.Sprint(err), want) {
				t.Errorf("%s: %v", rows, err)
			}
		}
	}
	for table, want := range map[string]string{"": "found no header", header: "no scenarios", "scenario,change,value\n": "no column name", "scenario,change,name\n": "value or factor"} {
		if _, _, err := read(table, network(), false); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q: %v", table, err)
		}
	}
}

func TestSpreadsheetsTableIsRead(t *testing.T) {
	base := network()
	scenarios, warnings, err := read("What if\r\nScenario;Change;Name;Factor;Value\r\n'+10%;demand;;1,1;\r\nt;cost;limited;;1.200,5\r\n'+10%;capacity;plant;;0\r\n", base, false)
	var got []string
	for _, s := range scenarios {
		got = append(got, s.Name+": "+s.Describe(base))
	}
	want := []string{"+10%: capacity of group plant = 0; demand of every commodity × 1.1", "t: cost of arc limited (a to dock) = 1200.5"}
	if err != nil || !slices.Equal(got, want) || len(warnings) != 1 || !strings.Contains(warnings[0], ":4: a class or a commodity has its own cost") {
		t.Errorf("%q, %q, %v", got, warnings, err)
	}
}

func TestParallelLinksFailOneAtATime(t *testing.T) {
	n := &model.Network{Nodes: 3, Arcs: []model.Arc{{From: 0, To: 1}, {From: 0, To: 1}, {From: 1, To: 0}, {From: 1, To: 0, TwoWay: true}, {From: 1, To: 0}, {From: 2, To: 2}, {From: 2, To: 2}, {From: 1, To: 0}}}
	var names []string
	for _, s := range Failures(n) {
		names = append(names, s.Name)
	}
	if want := []string{"fail 1+3 (1 to 2)", "fail 2+5 (1 to 2)", "fail 4 (2 to 1)", "fail 6 (3 to 3)", "fail 7 (3 to 3)", "fail 8 (2 to 1)"}; !slices.Equal(names, want) {
		t.Errorf("%q", names)
	}
}

// A table must give an error that names its file, or scenarios that leave the base as it was and are valid problems.
func FuzzChanges(f *testing.F) {
	f.Add(rowsOf("capacity,,,2|capacity,node dock,0,|cost,a>b,,2|demand,b>a:van,1,|demand,stock,3,"), false, true)
	f.Add(rowsOf("rhs,,,2|lower,row x,1,|upper,y,inf,|cost,,-1,"), true, false)
	f.Fuzz(func(t *testing.T, table string, isProgram, delays bool) {
		newBase := network
		if isProgram {
			newBase = program
		}
		base := newBase()
		scenarios, _, err := read(table, base, delays)
		if err != nil && !errors.As(err, new(*text.Error)) {
			t.Fatalf("an error with no file: %v", err)
		}
		for _, s := range scenarios {
			changed := s.Apply(base, delays)
			if err := changed.Validate(); err != nil && !strings.Contains(err.Error(), "not finite") { // a factor may overflow an own cost
				t.Fatalf("%s: %v", s.Describe(base), err)
			} else if !reflect.DeepEqual(base, newBase()) {
				t.Fatalf("%s has changed the base", s.Describe(base))
			}
		}
	})
}
