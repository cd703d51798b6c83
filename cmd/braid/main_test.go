package main

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// asCommand makes the test binary act as the command, for tests of real processes.
const asCommand = "BRAID_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	os.Exit(m.Run())
}

type result struct {
	code           int
	stdout, stderr string
}

func braid(t *testing.T, stdin string, args ...string) result {
	var stdout, stderr bytes.Buffer
	code := run(t.Context(), args, strings.NewReader(stdin), &stdout, &stderr)
	return result{code, stdout.String(), stderr.String()}
}

func mustRun(t *testing.T, args ...string) result {
	t.Helper()
	r := braid(t, "", args...)
	if r.code != 0 {
		t.Fatalf("%v: %+v", args, r)
	}
	return r
}

func contents(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func put(t *testing.T, path, text string) {
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

const (
	feasible   = "p min 2 1\nn 1 3\nn 2 -3\na 1 2 0 5 2\n"
	infeasible = "p min 2 1\nn 1 3\nn 2 -3\na 1 2 0 1 2\n"
	unbounded  = "p min 1 1\na 1 1 0 inf -1\n"
	// rounded misses its balance by one rounding error, which proves nothing and cannot be mended.
	rounded = "p min 3 2\nn 1 0.1\nn 2 0.2\nn 3 -0.3\na 1 3 0 5 2\na 2 3 0 5 2\n"
)

func TestStatusesExitCodesAndKeys(t *testing.T) {
	generated := mustRun(t, "generate", "--nodes", "25", "--commodities", "6").stdout
	for _, c := range []struct {
		input, status string
		code          int
		flags         []string
	}{
		{feasible, "optimal", 0, nil}, {"p min x", "error", 1, nil}, {generated, "error", 1, []string{"--max-memory", "1MB"}},
		{infeasible, "infeasible", 3, nil}, {feasible, "infeasible", 3, []string{"--demand-scale", "2"}}, {unbounded, "unbounded", 4, nil},
		{generated, "limit", 5, []string{"--time-limit", "1e-9"}}, {rounded, "stalled", 5, []string{"--tol", "1e-30"}},
	} {
		r := braid(t, c.input, append([]string{"solve", "-", "--json"}, c.flags...)...)
		var object map[string]json.RawMessage
		if err := json.Unmarshal([]byte(r.stdout), &object); err != nil || r.code != c.code || string(object["status"]) != `"`+c.status+`"` {
			t.Errorf("want %s: %+v", c.status, r)
		}
		for key := range strings.FieldsSeq("objective dual_objective gap primal_residual dual_residual iterations phase1_iterations pcg_iterations " +
			"seconds phase1_seconds phase2_seconds step_seconds kernels threads start recoveries pricing_rounds") {
			if object[key] == nil {
				t.Errorf("%s has no key %s", c.status, key)
			}
		}
	}
}

func TestUsageErrors(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "p.json", "{}")
	for _, line := range []string{"nonsense", "solve", "solve a b", "solve a --tol 0", "solve a --threads -1", "solve a --start hot", "solve a --format xls",
		"solve a -o out.txt", "solve p.json -o ./p.json", "solve a --time-limit soon", "convert p.json p.json", "batch", "batch a --shard 2/2", "generate --nodes 1",
		"solve a --objective speed", "convert a b.csv --objective max-flow", "solve a --paths x.csv --loads ./x.csv", "solve a --prices x.csv --duals x.csv",
		"scenarios", "scenarios a", "scenarios a b c", "scenarios a b --loads", "scenarios a p.json --table p.json", "scenarios a b --shard 0/2 --table t.csv"} {
		if r := braid(t, "", strings.Fields(line)...); r.code != exitUsage || r.stdout != "" || !strings.Contains(r.stderr, "--help") {
			t.Errorf("%s: %+v", line, r)
		}
	}
}

func TestFromTablesToVerifiedOutputs(t *testing.T) {
	tables, _ := filepath.Abs("../../examples/freight")
	t.Chdir(t.TempDir())
	r := mustRun(t, "solve", tables, "-o", "s.json", "-o", "s.csv", "--paths", "paths.csv", "--cpuprofile", "cpu", "--memprofile", "mem", "--trace", "trace")
	mustRun(t, "convert", tables, "p.mps")
	mustRun(t, "solve", "p.mps", "-o", "s.sol")
	for got, want := range map[string]string{
		r.stdout:                 "objective   33",
		r.stderr:                 "structure: 4 network blocks",
		contents(t, "s.csv"):     "\nsteel,rhine,Rotterdam,Duisburg,",
		contents(t, "paths.csv"): "\ncars,Antwerp,Frankfurt,Antwerp > ",
		contents(t, "s.sol"):     "\nX2_1 ",
		contents(t, "cpu"):       "\x1f\x8b",
		contents(t, "mem"):       "\x1f\x8b",
		contents(t, "trace"):     "go 1.",
		mustRun(t, "verify", tables, "s.json").stdout:                    "verified    optimal",
		mustRun(t, "solve", tables, "--from", "s.json", "--json").stdout: `"start":"previous"`,
		mustRun(t, "info", "p.mps").stdout:                               "4 network blocks",
		mustRun(t, "version").stdout:                                     "kernels ",
		mustRun(t, "completion", "bash").stdout:                          "complete ",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("want %q in\n%.500s", want, got)
		}
	}
	if r := braid(t, "", "verify", tables, "s.json", "--demand-scale", "1.001"); r.code != exitError {
		t.Errorf("a solution for other demands: %+v", r)
	}
}

func TestReportShowsNamesAsText(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "arcs.csv", "from,to,cost,capacity\n<script>{},b,1,2\n<script>{},b,5,\n")
	put(t, "demands.csv", "from,to,amount\n<script>{},b,3\n")
	mustRun(t, "solve", ".", "--report", "r.html")
	if page := contents(t, "r.html"); strings.Contains(page, "<script") || !strings.Contains(page, "<td>arc 1 (&lt;script&gt;{} to b)<td>2<td>2<td>100%<td>4") {
		t.Error(page)
	}
}

func TestLiveProfilesStayOnLoopback(t *testing.T) {
	for address, want := range map[string]string{"6060": "127.0.0.1:6060", ":6060": "127.0.0.1:6060", "[::1]:6060": "[::1]:6060"} {
		if got := listenAddress(address); got != want {
			t.Errorf("%s gives %s", address, got)
		}
	}
	var log bytes.Buffer
	stop, err := (&profiles{address: ":0"}).start(&log)
	if err != nil {
		t.Fatal(err)
	}
	defer stop()
	for page, want := range map[string]string{"goroutine?debug=1": "goroutine profile", "cmdline": os.Args[0]} {
		response, err := http.Get(regexp.MustCompile(`http://127\.0\.0\.1\S+`).FindString(log.String()) + page)
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close()
		if body, _ := io.ReadAll(response.Body); !bytes.Contains(body, []byte(want)) {
			t.Errorf("%s: got %s", page, body)
		}
	}
}
