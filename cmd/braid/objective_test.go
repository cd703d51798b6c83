package main

import (
	"strings"
	"testing"
)

func TestObjectivesFromSolveToVerifyAndConvert(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "arcs.csv", "from,to,cost,capacity\na,b,1,2\na,b,5,3\n")
	put(t, "demands.csv", "from,to,amount\na,b,10\n")
	for objective, want := range map[string][]string{
		"congestion": {"objective   2", "concurrent  0.5 ", "cost        34\n"},
		"max-flow":   {"objective   5", "cost        17\n"},
	} {
		out := t.TempDir() + "/"
		solved := mustRun(t, "solve", ".", "--objective", objective, "-o", out+"s.json", "--loads", out+"loads.csv", "--shortfalls", out+"short.csv")
		verified := mustRun(t, "verify", ".", out+"s.json", "--objective", objective)
		for _, text := range want {
			if !strings.Contains(solved.stdout, text) || !strings.Contains(verified.stdout, text) {
				t.Errorf("%s: want %q in\n%s%s", objective, text, solved.stdout, verified.stdout)
			}
		}
		if r := braid(t, "", "verify", ".", out+"s.json"); r.code != exitError || !strings.Contains(r.stderr, "--objective "+objective) {
			t.Errorf("%s passes for the least cost: %+v", objective, r)
		}
		if loads, short := contents(t, out+"loads.csv"), contents(t, out+"short.csv"); strings.Count(loads, ",a,b,") != 2 || strings.Contains(short, ",b,5") != (objective == "max-flow") {
			t.Errorf("%s:\n%s%s", objective, loads, short)
		}
		mustRun(t, "convert", ".", out+"p.mps", "--objective", objective)
		if r := mustRun(t, "solve", out+"p.mps", "--vertex"); !strings.Contains(strings.ReplaceAll(r.stdout, "-", ""), want[0]+"\n") {
			t.Errorf("%s as MPS: %s", objective, r.stdout)
		}
		if r := braid(t, "", "solve", out+"p.mps", "--loads", out+"loads.csv"); !strings.Contains(r.stderr, "--loads needs a network") {
			t.Errorf("%+v", r)
		}
	}
}

func TestOnlyTheLeastCostNeedsCosts(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "arcs.csv", "from,to,capacity\nA,B,6\nA,B,4\n")
	put(t, "demands.csv", "from,to,amount\nA,B,20\n")
	for objective, want := range map[string]string{"congestion": "objective   2,", "max-flow": "objective   10,"} {
		mustRun(t, "solve", ".", "--objective", objective, "-o", "s.json")
		if r := mustRun(t, "verify", ".", "s.json", "--objective", objective); !strings.Contains(r.stdout, want) {
			t.Errorf("%s: %+v", objective, r)
		}
		mustRun(t, "batch", "arcs.csv", "--objective", objective)
		mustRun(t, "convert", "arcs.csv", "p.mps", "--objective", objective)
	}
	mustRun(t, "info", ".")
	for _, args := range [][]string{{"solve", "."}, {"convert", ".", "p.json"}} {
		if r := braid(t, "", args...); r.code != exitError || !strings.Contains(r.stderr, "arcs.csv:1: the header has no column cost") {
			t.Errorf("%v: %+v", args, r)
		}
	}
}
