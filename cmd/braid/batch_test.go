package main

import (
	"bufio"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
)

type line struct {
	File, Status, Solution string
	Reused                 bool
}

func (l line) identity() (name string, reused bool) { return l.File, l.Reused }

// A resultLine is what a test reads from a line of batch or of scenarios.
type resultLine interface {
	identity() (name string, reused bool)
}

// resultLines parses such lines, each of which must have a name of its own.
func resultLines[L resultLine](t *testing.T, stdout string) (byName map[string]L, solved int) {
	t.Helper()
	byName = map[string]L{}
	for text := range strings.Lines(stdout) {
		var l L
		err := json.Unmarshal([]byte(text), &l)
		name, reused := l.identity()
		if _, repeated := byName[name]; err != nil || name == "" || repeated {
			t.Fatalf("a broken or repeated line: %s", text)
		}
		if byName[name] = l; !reused {
			solved++
		}
	}
	return byName, solved
}

var lines = resultLines[line]

// instances fills the folder "in" of a new working directory.
func instances(t *testing.T, count int) {
	t.Chdir(t.TempDir())
	os.Mkdir("in", 0o777)
	for i := range count {
		mustRun(t, "generate", "--nodes", "40", "--commodities", "8", "--seed", fmt.Sprint(i), "-o", fmt.Sprintf("in/%d.json", i))
	}
}

// whole checks that out holds a verified solution and a result for each input, and nothing else.
func whole(t *testing.T, stdout string, count int) {
	t.Helper()
	results, _ := lines(t, stdout)
	for _, l := range results {
		mustRun(t, "verify", l.File, filepath.Join("out", l.Solution))
	}
	entries, _ := os.ReadDir("out")
	if entries = slices.DeleteFunc(entries, func(e os.DirEntry) bool { return e.Name() == ".slurm" }); len(results) != count || len(entries) != 2*count {
		t.Errorf("%d results and %d files for %d inputs", len(results), len(entries), count)
	}
}

var startError = sync.OnceValue(func() error { return exec.Command(self, "-test.list=^$").Run() })

func process(t *testing.T, name string, args ...string) *exec.Cmd {
	if errors.Is(startError(), syscall.ENOEXEC) {
		t.Skip("this emulator cannot start the test binary as a process")
	}
	c := exec.CommandContext(t.Context(), name, args...)
	c.Env = append(os.Environ(), asCommand+"=1", "GORACE=atexit_sleep_ms=0") // the race detector would wait a second at each exit
	return c
}

var self, _ = os.Executable()

func TestAFaultCostsOneInstance(t *testing.T) {
	instances(t, 2)
	put(t, "in/bad.min", "p min")
	put(t, "in/tight.min", infeasible)
	r := braid(t, "./in/0.json\n\nabsent\n", "batch", "in/1.json", "in/bad.min", "in/tight.min", "in/1.json", "--list", "-")
	got, _ := lines(t, r.stdout)
	for file, status := range map[string]string{"./in/0.json": "optimal", "in/1.json": "optimal", "absent": "error", "in/bad.min": "error", "in/tight.min": "infeasible"} {
		if got[file].Status != status || r.code != exitError {
			t.Errorf("%s: %+v", file, r)
		}
	}
	if r := braid(t, "", "batch", "in/0.json", "--time-limit", "1ns"); r.code != exitUnfinished {
		t.Errorf("a time limit: %+v", r)
	}
}

func TestOnlyWhatChangedIsSolvedAgain(t *testing.T) {
	instances(t, 4)
	solved := func(flags ...string) int {
		r := mustRun(t, append([]string{"batch", "in", "--out", "out"}, flags...)...)
		whole(t, r.stdout, 4)
		_, count := lines(t, r.stdout)
		return count
	}
	first, unchanged := solved(), solved("--threads", "1")
	put(t, "in/0.json", feasible)
	edited := solved()
	found, _ := filepath.Glob("out/1.json*solution.json")
	put(t, found[0], "{")
	if got := [...]int{first, unchanged, edited, solved(), solved("--tol", "1e-9")}; got != [...]int{4, 0, 1, 1, 4} {
		t.Errorf("solved %v", got)
	}
}

func TestKilledBatchGoesOn(t *testing.T) {
	const count = 40
	instances(t, count)
	kept := map[string]bool{}
	for range 6 {
		c := process(t, self, "batch", "in", "--out", "out")
		stdout, _ := c.StdoutPipe()
		if err := c.Start(); err != nil {
			t.Fatal(err)
		}
		for scanner, fresh := bufio.NewScanner(stdout), 0; fresh < 3 && scanner.Scan(); {
			got, solved := lines(t, scanner.Text())
			for file := range got {
				if solved > 0 && kept[file] {
					t.Errorf("%s was solved twice", file)
				}
				kept[file], fresh = true, fresh+solved
			}
		}
		c.Process.Kill()
		c.Wait()
	}
	r := mustRun(t, "batch", "in", "--out", "out")
	if _, solved := lines(t, r.stdout); solved > count-len(kept) {
		t.Errorf("%d were solved after %d were kept", solved, len(kept))
	}
	whole(t, r.stdout, count)
}

// A limit on the size of files makes writes fail part of the way, as a full disk does.
func TestBatchGoesOnAfterWritesFail(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs ulimit")
	}
	instances(t, 3)
	put(t, "in/small.min", feasible)
	c := process(t, "sh", "-c", `ulimit -f 8; exec "$0" batch in --out out`, self)
	stdout, _ := c.Output()
	if got, _ := lines(t, string(stdout)); c.ProcessState.ExitCode() != exitError || got["in/0.json"].Status != "error" || got["in/small.min"].Status != "optimal" {
		t.Fatalf("%v\n%s", c.ProcessState, stdout)
	}
	r := mustRun(t, "batch", "in", "--out", "out")
	if _, solved := lines(t, r.stdout); solved != 3 {
		t.Errorf("%d were solved again", solved)
	}
	whole(t, r.stdout, 4)
}

func TestShardsShareOneFolder(t *testing.T) {
	instances(t, 12)
	var shards []*exec.Cmd
	outputs := make([]strings.Builder, 3)
	for i := range outputs {
		c := process(t, self, "batch", "in", "--out", "out", "--shard", "auto")
		c.Env = append(c.Env, fmt.Sprint("SLURM_ARRAY_TASK_ID=", i+1), "SLURM_ARRAY_TASK_MIN=1", "SLURM_ARRAY_TASK_COUNT=3")
		if c.Stdout, shards = &outputs[i], append(shards, c); c.Start() != nil {
			t.Fatal("cannot start a shard")
		}
	}
	var all string
	for i, c := range shards {
		if err := c.Wait(); err != nil || outputs[i].Len() == 0 {
			t.Errorf("shard %d: %v", i, err)
		}
		all += outputs[i].String()
	}
	whole(t, all, 12)
}

// storedBatch works in a copy of a folder that stands for what users have stored.
// Add such folders; never change one.
func storedBatch(t *testing.T, name string) {
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS(filepath.Join("testdata", name))); err != nil {
		t.Fatal(err)
	}
	t.Chdir(folder)
}

func TestStoredBatchIsStillReused(t *testing.T) {
	for _, name := range []string{"batch-v1", "batch-v2", "batch-v3"} {
		t.Run(name, func(t *testing.T) {
			storedBatch(t, name)
			r := mustRun(t, "batch", "in", "--out", "out")
			if _, solved := lines(t, r.stdout); solved != 0 {
				t.Errorf("%d were solved again", solved)
			}
			whole(t, r.stdout, 1)
		})
	}
}

func TestWrongStoredAnswerIsSolvedAgain(t *testing.T) {
	for _, name := range []string{"batch-v1", "batch-v2"} {
		t.Run(name, func(t *testing.T) { solvesAgainIfWrong(t, name) })
	}
}

func solvesAgainIfWrong(t *testing.T, name string) {
	storedBatch(t, name)
	found, _ := filepath.Glob("out/*.solution.json")
	text := contents(t, found[0])
	digit := regexp.MustCompile(`"objective": ?-?\d`).FindStringIndex(text)[1] - 1
	put(t, found[0], text[:digit]+string('1'+(text[digit]-'0')%9)+text[digit+1:])
	r := mustRun(t, "batch", "in", "--out", "out")
	if _, solved := lines(t, r.stdout); solved != 1 {
		t.Error("it was reused")
	}
	whole(t, r.stdout, 1)
}

func TestEachSettingHasItsOwnResults(t *testing.T) {
	instances(t, 1)
	for flags := range strings.SplitSeq("--objective=congestion --objective=max-flow --vertex --pricing=on --pricing=off", " ") {
		mustRun(t, "batch", "in", "--out", "out")
		_, first := lines(t, mustRun(t, "batch", "in", "--out", "out", flags).stdout)
		if _, second := lines(t, mustRun(t, "batch", "in", "--out", "out", flags).stdout); first != 1 || second != 0 {
			t.Errorf("%s: solved %d and then %d", flags, first, second)
		}
	}
}

const (
	tntpNetwork = "<NUMBER OF ZONES> 2\n<NUMBER OF NODES> 2\n<FIRST THRU NODE> 1\n<NUMBER OF LINKS> 1\n<END OF METADATA>\n1 2 10 1 1 0.15 4 0 0 1 ;\n"
	tntpTrips   = "<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n2 : 4;\n"
)

func TestProblemOfSeveralFilesIsSolvedOnce(t *testing.T) {
	instances(t, 1)
	mustRun(t, "convert", "in/0.json", "in/tables/")
	for name, text := range map[string]string{"net": tntpNetwork, "trips": tntpTrips, "node": "Node X Y ;\n1 0 0 ;\n2 1 1 ;\n", "flow": "From To Volume Cost\n1 2 4 1\n"} {
		put(t, "in/Town_"+name+".tntp", text)
	}
	files, _ := filepath.Glob("in/*")
	tables, _ := filepath.Glob("in/tables/*")
	for _, named := range [][]string{{"in"}, files, append(tables, files...), append(files, "./in", "in/../in/0.json")} {
		for _, r := range []result{mustRun(t, append([]string{"batch"}, named...)...), braid(t, strings.Join(named, "\n"), "batch", "--list", "-")} {
			if got, solved := lines(t, r.stdout); solved != 3 || got["in/Town_net.tntp"].Status != "optimal" {
				t.Errorf("%v: got %v", named, got)
			}
		}
	}
}

func TestNamedTripsAreAnInput(t *testing.T) {
	instances(t, 0)
	put(t, "in/roads.tntp", tntpNetwork)
	for _, amount := range []string{"4", "6"} {
		put(t, "peak.csv", strings.Replace(tntpTrips, "4", amount, 1))
		if r := mustRun(t, "batch", "in/roads.tntp", "--trips", "peak.csv", "--out", "out"); !strings.Contains(r.stdout, `"objective":`+amount) {
			t.Errorf("%s trips: %s", amount, r.stdout)
		}
	}
	if r := braid(t, "", "solve", "in/roads.tntp", "--trips", "peak.csv", "--loads", "peak.csv"); r.code != exitUsage {
		t.Errorf("%+v", r)
	}
}

func TestInputThatInflatesCostsOnlyItself(t *testing.T) {
	instances(t, 2)
	var bomb strings.Builder
	w := gzip.NewWriter(&bomb)
	io.WriteString(w, `{"format":"braid-model","version":1,"commodities":[`+strings.Repeat("{},", 2<<20)+"{}]}")
	w.Close()
	put(t, "in/bomb.json.gz", bomb.String())
	r := braid(t, "", "batch", "in", "--max-memory", "64MB")
	if got, _ := lines(t, r.stdout); got["in/0.json"].Status != "optimal" || got["in/1.json"].Status != "optimal" || got["in/bomb.json.gz"].Status != "error" {
		t.Errorf("%+v", r)
	}
}

func TestResultIsNamedAfterItsFolder(t *testing.T) {
	instances(t, 1)
	mustRun(t, "convert", "in/0.json", "models/east/")
	run := func(flags ...string) (solved int, files []string) {
		r := mustRun(t, append([]string{"batch", "models", "--out", "out"}, flags...)...)
		whole(t, r.stdout, 1)
		_, solved = lines(t, r.stdout)
		files, _ = filepath.Glob("out/east-*")
		return solved, files
	}
	_, files := run()
	for _, file := range files { // as earlier releases named them
		text := contents(t, file)
		os.Remove(file)
		put(t, strings.Replace(file, "east-", "arcs.csv-", 1), strings.Replace(text, `"solution":"east-`, `"solution":"arcs.csv-`, 1))
	}
	reused, _ := run()
	if solved, renamed := run("--tol", "1e-9"); len(files) != 2 || reused != 0 || solved != 1 || !slices.Equal(renamed, files) {
		t.Errorf("%v: solved %d and then %d, into %v", files, reused, solved, renamed)
	}
}
