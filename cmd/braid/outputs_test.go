package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestUnwritableOutputIsFoundFirst(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "bad.min", "this would be an error too")
	put(t, "kept.json", "yesterday")
	outputs := []string{"absent/s.json", "bad.min/s.json", strings.Repeat("long", 100) + ".json"}
	if err := os.Mkdir("locked", 0o555); err != nil {
		t.Fatal(err)
	}
	if os.Geteuid() > 0 { // root may write anywhere
		outputs = append(outputs, "locked/s.json")
	}
	commands := [][]string{{"convert", "bad.min", "bad.min/new/tables/"}}
	for _, out := range outputs {
		commands = append(commands, []string{"solve", "bad.min", "-o", "kept.json", "-o", out}, []string{"solve", "bad.min", "--loads", out}, []string{"convert", "bad.min", out})
	}
	if runtime.GOOS == "linux" {
		readOnly, err := os.Open("bad.min")
		if err != nil {
			t.Fatal(err)
		}
		defer readOnly.Close()
		commands = append(commands, []string{"solve", "absent.min", "--paths", fmt.Sprint("/dev/fd/", readOnly.Fd())})
	}
	for _, args := range commands {
		if r := braid(t, "", args...); r.code != exitError || !strings.Contains(r.stderr, "cannot write") {
			t.Errorf("%v: %+v", args, r)
		}
	}
	if left, _ := os.ReadDir("."); len(left) != 3 || contents(t, "kept.json") != "yesterday" {
		t.Errorf("the folder holds %v", left)
	}
	put(t, "good.min", feasible)
	mustRun(t, "convert", "good.min", "new/deep/tables/")
}

func TestBatchSolvesNothingThatItCannotKeep(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "p.min", feasible)
	mustRun(t, "batch", "p.min", "--out", "out")
	kept, _ := filepath.Glob("out/*.solution.json")
	if os.Remove(kept[0]) != nil || os.Mkdir(kept[0], 0o777) != nil {
		t.Fatal("cannot put a folder in the solution's place")
	}
	if r := braid(t, "", "batch", "p.min", "--out", "out"); r.code != exitError || !strings.Contains(r.stdout, "cannot write") || !strings.Contains(r.stdout, `"objective":null`) {
		t.Errorf("got %+v", r)
	}
}

func TestJSONCarriesTheWarnings(t *testing.T) {
	for input, want := range map[string]int{feasible: 0, "p min 2 2\nn 1 3\nn 2 -3\na 1 2 0 5 2\na 1 2 0 5 inf\n": 1} {
		var got struct {
			Status   string
			Warnings []string
		}
		r := braid(t, input, "solve", "-", "--json", "--quiet")
		if err := json.Unmarshal([]byte(r.stdout), &got); err != nil || got.Status != "optimal" || len(got.Warnings) != want {
			t.Errorf("got %+v, %v", r, err)
		}
	}
}

func TestDualsAsTables(t *testing.T) {
	twoRoads(t, "")
	put(t, "m/nodes.csv", "node,capacity\na,\nb,3\n")
	mustRun(t, "solve", "m", "--marginal-costs", "m/marginal.csv", "--prices", "m/prices.csv")
	put(t, "p.mps", "NAME p\nROWS\n N cost\n G need\nCOLUMNS\n x cost 2 need 1\n y cost 5 need 1\nRHS\n rhs need 4\nENDATA\n")
	mustRun(t, "solve", "p.mps", "--vertex", "--duals", "m/duals.csv", "--reduced-costs", "m/reduced.csv")
	for file, want := range map[string]string{"marginal": "\na>b,b,demand,5,10\n", "prices": "\nnode,b,3,3,9\n", "duals": "\nneed,4,4,,2\n", "reduced": "\ny,0,0,,5,3\n"} {
		if got := contents(t, "m/"+file+".csv"); !strings.Contains(got, want) {
			t.Errorf("%s:\n%s", file, got)
		}
	}
	if r := mustRun(t, "solve", "m"); strings.Contains(r.stderr, "warning") {
		t.Errorf("the outputs are taken for parts of the model: %s", r.stderr)
	}
	for model, flag := range map[string]string{"m": "--duals", "p.mps": "--prices"} {
		if r := braid(t, "", "solve", model, flag, "x.csv"); r.code != exitError || !strings.Contains(r.stderr, flag+" needs a") {
			t.Errorf("%s: %+v", flag, r)
		}
	}
}
