package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const town = "../../examples/town"

func wantIn(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("want %q in\n%s", part, text)
		}
	}
}

type totals struct {
	Goal, Start     string
	Objective, Cost float64
	TotalTime       float64 `json:"total_time"`
	Warnings        []string
}

func totalsOf(t *testing.T, args ...string) (got totals) {
	t.Helper()
	if err := json.Unmarshal([]byte(mustRun(t, args...).stdout), &got); err != nil {
		t.Fatal(err)
	}
	return got
}

func TestTheTownFromSolveToVerify(t *testing.T) {
	out := t.TempDir() + "/"
	solved := mustRun(t, "solve", town, "--objective", "equilibrium", "-o", out+"s.json", "-o", out+"s.sol", "--loads", out+"loads.csv",
		"--skims", out+"skims.csv", "--paths", out+"paths.csv", "--through", "Toll Bridge in", "--report", out+"report.html")
	if strings.Contains(solved.stderr, "warning") {
		t.Error(solved.stderr)
	}
	wantIn(t, solved.stdout, "Beckmann's integral\ncost  ", "\ntotal time  ")
	wantIn(t, mustRun(t, "verify", town, out+"s.json", "--objective", "equilibrium").stdout, "verified    optimal", "\ntotal time  ")
	wantIn(t, braid(t, "", "verify", town, out+"s.json").stderr, "it answers --objective equilibrium")
	wantIn(t, contents(t, out+"loads.csv"), "price,time,load_over_nominal\n")
	wantIn(t, contents(t, out+"report.html"), "Beckmann", "Total time", "Most loaded links", `<g class="g5">`, "of a nominal 900", "arc Bridge Street in")
	wantIn(t, mustRun(t, "info", town).stdout, "delays      on 18 arcs\nclasses     2\n")
	if skims := contents(t, out+"skims.csv"); !strings.HasPrefix(skims, "class,from,to,cost\ncar,") || strings.Count(skims, "\n") != 1+2*5*5 {
		t.Error(skims)
	}
	if paths := contents(t, out+"paths.csv"); !strings.Contains(paths, "Toll Bridge in") || strings.Count(paths, "Toll Bridge in") != strings.Count(paths, "\n")-1 {
		t.Error(paths)
	}

	grown := []string{"solve", town, "--objective", "equilibrium", "--demand-scale", "1.1", "--json"}
	cold, warm := totalsOf(t, grown...), totalsOf(t, append(grown, "--from", out+"s.json")...)
	if warm.Start != "previous" || math.Abs(warm.Objective/cold.Objective-1) > 1e-7 {
		t.Errorf("from the earlier solution %+v, and without it %+v", warm, cold)
	}
	stopped := braid(t, "", "solve", town, "--objective", "equilibrium", "--max-iterations", "1", "--skims", out+"skims.csv")
	if stopped.code != exitUnfinished || !strings.Contains(stopped.stdout, "total time  ") || !strings.HasPrefix(contents(t, out+"skims.csv"), "status,class,from,to,cost\nlimit,car,") {
		t.Errorf("%+v", stopped)
	}
	if linear := totalsOf(t, "solve", town, "--json"); len(linear.Warnings) != 1 || linear.TotalTime != 0 {
		t.Errorf("%+v", linear)
	}
}

// oneRoad fills a new working directory. Its 20 units are twice the capacity, so --delay bpr makes the time 3.4.
func oneRoad(t *testing.T) {
	t.Chdir(t.TempDir())
	os.Mkdir("road", 0o777)
	put(t, "road/arcs.csv", "from,to,cost,capacity,length,toll\na,b,1,10,2,3\n")
	put(t, "road/demands.csv", "from,to,amount\na,b,20\n")
}

func TestDelayAndWeightFlags(t *testing.T) {
	oneRoad(t)
	flags := []string{"--objective", "system", "--delay", "bpr", "--toll-weight", "1", "--distance-weight", "0.5"}
	got := totalsOf(t, append([]string{"solve", "road", "--json", "-o", "s.json"}, flags...)...)
	if got.Goal != "system" || math.Abs(got.TotalTime-68) > 1e-9 || math.Abs(got.Cost-148) > 1e-9 || math.Abs(got.Objective-148) > 1e-9 {
		t.Errorf("%+v", got)
	}
	mustRun(t, append([]string{"verify", "road", "s.json"}, flags...)...)
	for _, fewer := range [][]string{flags[:2], flags[:4]} {
		r := braid(t, "", append([]string{"verify", "road", "s.json"}, fewer...)...)
		if r.code != exitError || !strings.Contains(r.stderr, "solved with --delay, --toll-weight") {
			t.Errorf("with %v: %+v", fewer, r)
		}
	}
	mustRun(t, append([]string{"convert", "road", "p.json"}, flags...)...)
	if again := totalsOf(t, "solve", "p.json", "--json", "--objective", "system"); again.Cost != got.Cost || again.TotalTime != got.TotalTime {
		t.Errorf("the converted model gives %+v", again)
	}
	if r := braid(t, "", "solve", "road", "--objective", "system", "--delay", "kleinrock"); r.code != exitInfeasible {
		t.Errorf("%+v", r)
	}
}

func TestWrongTrafficFlags(t *testing.T) {
	oneRoad(t)
	mustRun(t, "convert", "road", "p.mps")
	for args, want := range map[string]struct {
		code  int
		words string
	}{
		"solve road --delay bpr":                                {exitUsage, "--delay needs --objective"},
		"batch road --delay bpr --objective congestion":         {exitUsage, "--delay needs --objective"},
		"solve road --toll-weight nan":                          {exitUsage, "a number from 0 up"},
		"solve road --objective equilibrium --vertex":           {exitUsage, "vertex"},
		"solve road --through 1":                                {exitUsage, "--paths"},
		"solve road --paths p.csv --through 1,2":                {exitError, `the arc "2"`},
		"solve road --skims road/arcs.csv":                      {exitUsage, "is the input"},
		"solve p.mps --skims s.csv":                             {exitError, "--skims needs a network"},
		"solve p.mps --toll-weight 1":                           {exitError, "--toll-weight needs a network"},
		"solve p.mps --objective equilibrium":                   {exitError, "linear program"},
		"convert p.mps q.json --objective equilibrium":          {exitError, "linear program"},
		"convert road q.mps --objective system --delay bpr":     {exitError, "not linear"},
		"solve road --skims s.csv --objective system --json -q": {exitInfeasible, "no arc has a delay"},
	} {
		if r := braid(t, "", strings.Fields(args)...); r.code != want.code || !strings.Contains(r.stderr, want.words) {
			t.Errorf("%s: %+v", args, r)
		}
	}
}

func TestConvertKeepsOrRefusesDelays(t *testing.T) {
	out := t.TempDir() + "/"
	if r := braid(t, "", "convert", town, out+"p.mps"); r.code != exitError || !strings.Contains(r.stderr, "the arcs have delays") {
		t.Errorf("%+v", r)
	}
	want := totalsOf(t, "solve", town, "--objective", "equilibrium", "--json")
	for _, name := range []string{"town.json", "tables/"} {
		if r := mustRun(t, "convert", town, out+name); r.stderr != "" {
			t.Errorf("nothing is left out, and the log is %q", r.stderr)
		}
		if got := totalsOf(t, "solve", out+name, "--objective", "equilibrium", "--json"); got.Objective != want.Objective {
			t.Errorf("%s gives %+v, not %+v", name, got, want)
		}
	}

	put(t, out+"a_net.tntp", "<NUMBER OF ZONES> 2\n<END OF METADATA>\n1 2 10 1 10 0.15 4 0 0 1 ;\n")
	put(t, out+"a_trips.tntp", "<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n2 : 30;\n")
	for _, name := range []string{"a.mps", "a.json"} {
		wantIn(t, mustRun(t, "convert", out+"a_net.tntp", out+name).stderr, "leaves out the arcs' delays")
	}
	mustRun(t, "convert", out+"a_net.tntp", out+"b.json", "--objective", "equilibrium")
	if linear, kept := contents(t, out+"a.json"), contents(t, out+"b.json"); strings.Contains(linear, "bpr") || !strings.Contains(kept, "bpr") {
		t.Errorf("%s\n%s", linear, kept)
	}
}

func TestBatchSolvesAgainUnderOtherDelaysOrWeights(t *testing.T) {
	oneRoad(t)
	for _, c := range []struct {
		flags  string
		reused bool
	}{
		{"--delay bpr", false}, {"--delay bpr", true}, {"--delay conical", false},
		{"--delay conical --toll-weight 1", false}, {"--delay conical --distance-weight 1", false}, {"--delay conical --distance-weight 1", true},
	} {
		flags := strings.Fields("--objective equilibrium " + c.flags)
		stdout := mustRun(t, append([]string{"batch", "road/arcs.csv", "--out", "out"}, flags...)...).stdout
		results, _ := lines(t, stdout)
		result := results["road/arcs.csv"]
		if result.Reused != c.reused || !strings.Contains(stdout, `"total_time":`) || strings.Contains(stdout, "null") {
			t.Errorf("%s: %s", c.flags, stdout)
		}
		mustRun(t, append([]string{"verify", "road", filepath.Join("out", result.Solution)}, flags...)...)
	}
}
