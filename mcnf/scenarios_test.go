package mcnf_test

import (
	"errors"
	"testing"

	"github.com/braid/braid/mcnf"
)

func TestScenariosAndTheirBaseChangeApart(t *testing.T) {
	base, err := mcnf.ReadFile("../examples/relief", mcnf.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	scenarios, _, err := mcnf.ReadScenarios("../examples/relief/changes.csv", base, mcnf.LeastCost)
	if err != nil {
		t.Fatal(err)
	}
	hospital := scenarios[len(scenarios)-1]
	changed := hospital.Problem()
	ferry, _ := base.FindArc("ferry")
	base.SetCapacity(ferry, 1)
	changed.SetCapacity(ferry, 2)
	if got := [...]float64{base.Capacity(ferry), changed.Capacity(ferry), hospital.Problem().Capacity(ferry)}; got != [...]float64{1, 2, 90} {
		t.Errorf("the ferry's capacities are %v", got)
	}
	_, added := changed.FindCommodity("Airfield>Eastcombe")
	if _, leaked := base.FindCommodity("Airfield>Eastcombe"); !added || leaked || hospital.Changes() != "new demand Airfield>Eastcombe = 12" {
		t.Errorf("%s: the scenario has it: %v, and the base: %v", hospital.Changes(), added, leaked)
	}
	if _, _, err := mcnf.ReadScenarios("../examples/relief/arcs.csv", base, mcnf.LeastCost); !errors.As(err, new(*mcnf.FileError)) {
		t.Errorf("a table of arcs: %v", err)
	}
}
