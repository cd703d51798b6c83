package main

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
)

const changesHeader = "scenario,change,name,value,factor\n"

type scenarioLine struct {
	Scenario, Status, Start, Solution, Loads string
	Objective, Gap, Change, Unserved         float64
	Iterations                               int
	Worst                                    []string `json:"worst_new_bottlenecks"`
	Reused                                   bool
}

func (l scenarioLine) identity() (name string, reused bool) { return l.Scenario, l.Reused }

var scenarioLines = resultLines[scenarioLine]

// ranking returns the cells of some columns of ranking.csv, with a bar between rows.
func ranking(t *testing.T, columns ...string) string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(contents(t, "ranking.csv"))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var lines []string
	for _, row := range rows[1:] {
		var cells []string
		for _, column := range columns {
			cells = append(cells, row[slices.Index(rows[0], column)])
		}
		lines = append(lines, strings.Join(cells, " "))
	}
	return strings.Join(lines, "|")
}

// twoRoads works in a folder with a model whose 5 units take the near road, at 1 each.
func twoRoads(t *testing.T, changes string) {
	t.Chdir(t.TempDir())
	os.Mkdir("m", 0o777)
	put(t, "m/arcs.csv", "arc,from,to,cost,capacity\nnear,a,b,1,6\nfar,a,b,3,4\n")
	put(t, "m/demands.csv", "from,to,amount,penalty\na,b,5,10\n")
	put(t, "m/changes.csv", changesHeader+changes)
}

func example(t *testing.T, name string) string {
	path, _ := filepath.Abs(filepath.Join("../../examples", name))
	t.Chdir(t.TempDir())
	return path
}

func TestScenariosAreSolvedAndRanked(t *testing.T) {
	twoRoads(t, "same,capacity,far,,2\n=cheap,cost,near,0,\n<b>,capacity,near,3,\nclosed,capacity,near,0,\nback,demand,b>a,1,\n")
	r := mustRun(t, "scenarios", "m", "m/changes.csv", "--table", "ranking.csv", "--report", "report.html")
	want := "(base) optimal 5  0 |back infeasible    |closed optimal 22 17 1 arc far (a to b)|<b> optimal 9 4 0 arc near (a to b)|same optimal 5 0 0 |'=cheap optimal 0 -5 0 "
	if got := ranking(t, "scenario", "status", "objective", "change", "unserved", "worst_new_bottlenecks"); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if got, _ := scenarioLines(t, r.stdout); len(got) != 5 || got["closed"].Change != 17 || got["closed"].Unserved != 1 || got["closed"].Start != "previous" {
		t.Errorf("%+v", got)
	}
	if strings.Contains(r.stderr, "warning") || !strings.Contains(r.stderr, "+340.00%") {
		t.Error(r.stderr)
	}
	if page := contents(t, "report.html"); !strings.Contains(page, `<td>3<td class="text">&lt;b&gt;<div class="note">capacity of arc near (a to b) = 3`) {
		t.Error(page)
	}
}

func TestRankingMindsTheSense(t *testing.T) {
	twoRoads(t, "more,demand,,8,\nless,capacity,,1,\n")
	mustRun(t, "scenarios", "m", "m/changes.csv", "--objective", "max-flow", "--table", "ranking.csv")
	if got := ranking(t, "scenario", "change", "unserved"); got != "(base)  0|less -3 3|more 3 0" {
		t.Errorf("max-flow: %s", got)
	}
	put(t, "p.mps", "NAME p\nOBJSENSE\n MAX\nROWS\n N gain\n L one\n L two\nCOLUMNS\n x gain 2 one 1\n x two 1\nRHS\n rhs one 4 two 6\nENDATA\n")
	put(t, "changes.csv", changesHeader+"free,rhs,,inf,\nmore,rhs,one,,2\nless,upper,x,1,\nnone,lower,x,5,\n")
	mustRun(t, "scenarios", "p.mps", "changes.csv", "--table", "ranking.csv")
	if got := ranking(t, "scenario", "status", "change", "worst_new_bottlenecks"); got != "(base) optimal  |none infeasible  |less optimal -6 |more optimal 4 row two|free unbounded  " {
		t.Errorf("a maximised program: %s", got)
	}
}

func TestScenariosOfAnInfeasibleBaseAreSolvedAfresh(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "changes.csv", changesHeader+"wider,capacity,1,3,\n")
	r := braid(t, infeasible, "scenarios", "-", "changes.csv", "--failures", "--table", "ranking.csv")
	if got := ranking(t, "scenario", "status", "objective", "change"); r.code != exitOK || !strings.Contains(r.stderr, "the base has no optimum") ||
		got != "(base) infeasible  |fail 1 (1 to 2) infeasible  |wider optimal 6 " {
		t.Errorf("%s: %+v", got, r)
	}
}

func TestFaultsComeBeforeAnySolving(t *testing.T) {
	twoRoads(t, "fine,cost,near,2,\nwrong,cost,middle,2,\n")
	put(t, "named.csv", changesHeader+"fail far (a to b),cost,near,2,\n")
	mustRun(t, "convert", "m", "p.mps")
	for line, want := range map[string]string{
		"m m/changes.csv": `changes.csv:3: the model has no arc "middle"`, "m absent.csv": "absent.csv", "m named.csv --failures": "rename it",
		"p.mps --failures": "linear program", "p.mps named.csv --loads --out out": "--loads needs a network", "m --failures --table absent/t.csv": "absent",
	} {
		r := braid(t, "", append([]string{"scenarios"}, strings.Fields(line)...)...)
		if r.code != exitError || r.stdout != "" || !strings.Contains(r.stderr, want) || strings.Contains(r.stderr, "base:") {
			t.Errorf("%s: %+v", line, r)
		}
	}
	if r := braid(t, "", "scenarios", "m", "--failures", "--time-limit", "1ns"); r.code != exitUnfinished {
		t.Errorf("a time limit: %+v", r)
	}
}

func TestScenarioDependsNeitherOnOrderNorOnThreads(t *testing.T) {
	relief := example(t, "relief")
	rows := slices.Collect(strings.Lines(contents(t, filepath.Join(relief, "changes.csv"))))[1:]
	slices.Reverse(rows)
	put(t, "reversed.csv", changesHeader+strings.Join(rows, ""))
	for _, objective := range []string{"cost", "congestion", "max-flow", "equilibrium"} {
		solve := func(changes, threads string) map[string]scenarioLine {
			got, _ := scenarioLines(t, mustRun(t, "scenarios", relief, changes, "--failures", "--objective", objective, "--threads", threads).stdout)
			return got
		}
		forward, backward := solve(filepath.Join(relief, "changes.csv"), "1"), solve("reversed.csv", "0")
		if len(forward) != 38 || !maps.EqualFunc(forward, backward, func(a, b scenarioLine) bool { return fmt.Sprint(a) == fmt.Sprint(b) }) {
			t.Errorf("%s:\n%v\n%v", objective, forward, backward)
		}
	}
}

func TestScenarioGivesWhatAChangedModelGives(t *testing.T) {
	town := example(t, "town")
	put(t, "changes.csv", changesHeader+"growth,demand,,,1.2\n")
	for _, objective := range []string{"cost", "equilibrium", "system"} {
		got, _ := scenarioLines(t, mustRun(t, "scenarios", town, "changes.csv", "--objective", objective, "--out", "out", "--solutions").stdout)
		var want scenarioLine
		json.Unmarshal([]byte(mustRun(t, "solve", town, "--objective", objective, "--demand-scale", "1.2", "--json").stdout), &want)
		if math.Abs(got["growth"].Objective-want.Objective) > 1e-7*want.Objective {
			t.Errorf("%s: %v, and afresh %v", objective, got["growth"].Objective, want.Objective)
		}
		mustRun(t, "verify", town, filepath.Join("out", got["growth"].Solution), "--objective", objective, "--demand-scale", "1.2")
	}
}

func TestOnlyChangedScenariosAreSolvedAgain(t *testing.T) {
	twoRoads(t, "a/..,capacity,near,3,\n.,cost,near,2,\n.,cost,far,4,\n")
	solved := func(flags ...string) int {
		r := mustRun(t, append([]string{"scenarios", "m", "m/changes.csv", "--out", "out", "--table", "ranking.csv"}, flags...)...)
		_, count := scenarioLines(t, r.stdout)
		if strings.Contains(r.stderr, "base: optimal") != (count > 0) {
			t.Errorf("%d were solved: %s", count, r.stderr)
		}
		return count
	}
	first, fresh := solved(), contents(t, "ranking.csv")
	if again := solved("--threads", "1"); first != 2 || again != 0 || contents(t, "ranking.csv") != fresh {
		t.Errorf("solved %d and then %d, with the ranking\n%s", first, again, contents(t, "ranking.csv"))
	}
	put(t, "m/changes.csv", changesHeader+".,cost,far,4,\nnone,demand,b>a,1,\n.,cost,near,2,\na/..,capacity,near,2,\n")
	got := []int{solved(), solved("--loads"), solved("--loads"), solved()}
	loads, _ := filepath.Glob("out/*.loads.csv")
	put(t, loads[0], "arc")
	got = append(got, solved("--loads"), solved("--solutions"), solved("--solutions", "--tol", "1e-9"))
	put(t, "m/demands.csv", "from,to,amount\na,b,4\n")
	if got = append(got, solved("--tol", "1e-9")); !slices.Equal(got, []int{2, 2, 0, 0, 1, 3, 3, 3}) || len(loads) != 2 {
		t.Errorf("solved %v, with the loads %v", got, loads)
	}
	if files, _ := os.ReadDir("out"); len(files) != 3 {
		t.Errorf("files of earlier results are left: %v", files)
	}
}

func TestShardsOfScenariosFillOneRanking(t *testing.T) {
	relief := example(t, "relief")
	mustRun(t, "scenarios", relief, "--failures", "--table", "whole.csv")
	var all string
	for i := range 3 {
		t.Setenv("SLURM_ARRAY_TASK_ID", fmt.Sprint(i))
		t.Setenv("SLURM_ARRAY_TASK_COUNT", "3")
		all += mustRun(t, "scenarios", relief, "--failures", "--out", "out", "--shard", "auto").stdout
	}
	_, shared := scenarioLines(t, all)
	_, again := scenarioLines(t, mustRun(t, "scenarios", relief, "--failures", "--out", "out", "--table", "ranking.csv").stdout)
	if shared != 30 || again != 0 || contents(t, "ranking.csv") != contents(t, "whole.csv") {
		t.Errorf("the shards solved %d, and left %d:\n%s", shared, again, contents(t, "ranking.csv"))
	}
}

// The lines are more than a pipe holds, so the command cannot end before the test reads on.
func TestSignalledScenariosGoOn(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs SIGTERM")
	}
	const count = 300
	var changes strings.Builder
	for i := range count {
		fmt.Fprintf(&changes, "s%d,demand,,%d,\n", i, i)
	}
	twoRoads(t, changes.String())
	args := []string{"scenarios", "m", "m/changes.csv", "--out", "out", "--table", "ranking.csv"}
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGTERM} {
		c := process(t, self, args...)
		stdout, _ := c.StdoutPipe()
		if err := c.Start(); err != nil {
			t.Fatal(err)
		}
		scanner := bufio.NewScanner(stdout)
		for scanner.Scan() && strings.Contains(scanner.Text(), `"reused"`) {
		}
		c.Process.Signal(signal)
		for scanner.Scan() {
		}
		c.Wait()
		if signal == syscall.SIGTERM && (c.ProcessState.ExitCode() != exitUnfinished || !strings.HasSuffix(ranking(t, "status"), "|not started")) {
			t.Errorf("%v: %s", c.ProcessState, ranking(t, "status"))
		}
	}
	_, solved := scenarioLines(t, mustRun(t, args...).stdout)
	if files, _ := os.ReadDir("out"); solved > count-2 || len(files) != count || ranking(t, "status") != "optimal"+strings.Repeat("|optimal", count) {
		t.Errorf("%d were solved again, and there are %d files", solved, len(files))
	}
}
