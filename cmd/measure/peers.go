package main

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

//go:embed highs.py
var highsScript []byte

// agreement is how closely objectives must agree: Clp prints ten digits, and IPX
// with no crossover is good to about this.
const agreement = 1e-6

var (
	objectiveLine = regexp.MustCompile(`(?:Optimal objective|Objective value\s*:)\s*(\S+)`)
	// HiGHS 1.2 can spoil IPX's objective in postsolve, so the one in IPX's own summary counts too.
	interiorLine  = regexp.MustCompile(`objective value:\s+(\S+)`)
	solveTimeLine = regexp.MustCompile(`Solve time (\S+)`)
)

func find(pattern *regexp.Regexp, text string) (float64, bool) {
	m := pattern.FindStringSubmatch(text)
	if m == nil {
		return 0, false
	}
	v, err := strconv.ParseFloat(m[1], 64)
	return v, err == nil
}

func agree(a, b float64) bool { return math.Abs(a-b) <= agreement*max(math.Abs(a), math.Abs(b)) }

// A peer solves an MPS file.
type peer struct {
	key, title string
	solve      func(b *bench, path string, limit time.Duration) (measurement, error)
}

var (
	clp = peer{"clp", "Clp dual", func(b *bench, path string, limit time.Duration) (measurement, error) {
		return b.execute(limit, "clp", path, "-dualsimplex")
	}}
	simplex = peer{"simplex", "HiGHS simplex", highs("simplex")}
	ipx     = peer{"ipx", "HiGHS IPX", highs("ipm")}
)

func skipped(key string) bool { return slices.Contains(strings.Split(*skip, ","), key) }

// entrants returns the peers that are not skipped, and their titles.
func entrants(peers ...peer) (left []peer, titles []string, err error) {
	for _, p := range peers {
		if !skipped(p.key) {
			left, titles = append(left, p), append(titles, p.title)
		}
	}
	if slices.ContainsFunc(left, func(p peer) bool { return p.key != clp.key }) {
		_, err = highsPython()
	}
	return left, titles, err
}

// highsPython returns the Python that has HiGHS, or "" for the highs command. It says which HiGHS that is.
var highsPython = sync.OnceValues(func() (string, error) {
	if version, err := exec.Command("highs", "--version").Output(); err == nil {
		fmt.Printf("%s\n\n", bytes.TrimSpace(bytes.SplitN(version, []byte("Copyright"), 2)[0]))
		return "", nil
	}
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if version, err := exec.Command(python, "-c", "import scipy.optimize._highs._highs_wrapper; print(scipy.__version__, end='')").Output(); err == nil {
			fmt.Printf("HiGHS is that of SciPy %s: its times leave out reading, and its memory includes Python's.\n\n", version)
			return python, nil
		}
	}
	return "", errors.New("found neither highs on PATH nor a SciPy from 1.6 to 1.14; -skip simplex,ipx leaves HiGHS out")
})

func highs(solver string) func(*bench, string, time.Duration) (measurement, error) {
	const reading = time.Minute // what Python may take besides
	return func(b *bench, path string, limit time.Duration) (measurement, error) {
		python, _ := highsPython() // entrants has checked it
		if python == "" {
			return b.highsCommand(solver, path, limit)
		}
		script := filepath.Join(b.work, "highs.py")
		if err := os.WriteFile(script, highsScript, 0o666); err != nil {
			return measurement{}, err
		}
		m, err := b.execute(limit+reading, python, script, solver, path, fmt.Sprint(limit.Seconds()))
		seconds, finished := find(solveTimeLine, m.output)
		m.seconds = seconds
		if !finished || strings.Contains(m.output, "Out of time") {
			m.seconds, m.timedOut = limit.Seconds(), true
		}
		return m, err
	}
}

// highsCommand runs highs with its log in the work folder. It exits with 1 on a mere warning, as
// when postsolve spoils the duals; the time counts all the same, and race checks the objective.
func (b *bench) highsCommand(solver, path string, limit time.Duration) (measurement, error) {
	options := filepath.Join(b.work, "highs.options")
	if err := os.WriteFile(options, []byte("log_file = "+filepath.Join(b.work, "highs.log")+"\n"), 0o666); err != nil {
		return measurement{}, err
	}
	m, err := b.execute(limit, "highs", "--options_file", options, "--solver", solver, "--run_crossover", "off", path)
	if exit, exited := errors.AsType[*exec.ExitError](err); exited && exit.ExitCode() == 1 && objectiveLine.MatchString(m.output) {
		return m, nil
	}
	return m, err
}

// A race holds the median runs of Braid's commands and of the peers.
type race struct{ braid, peers []measurement }

// race times the peers on an MPS file, in turn with some commands of Braid, and checks Braid's
// objective against theirs. A peer's run on a file is kept for later tables.
func (b *bench) race(path string, peers []peer, braid ...contender) (race, error) {
	contenders := slices.Clone(braid)
	latest := []float64{limit.Seconds()} // and then each peer's last time, which bounds only those after it
	for i, p := range peers {
		latest = append(latest, limit.Seconds())
		contenders = append(contenders, func() (m measurement, err error) {
			m, known := b.peerRuns[p.key+path]
			if allowed := limit.Seconds(); !known {
				if *cutoff > 0 {
					allowed = min(allowed, max(1, *cutoff*slices.Min(latest[:i+1])))
				}
				m, err = p.solve(b, path, time.Duration(allowed*float64(time.Second)))
			}
			latest[i+1] = m.seconds
			return m, err
		})
	}
	results, err := compare(contenders...)
	if err != nil {
		return race{}, err
	}
	r := race{results[:len(braid)], results[len(braid):]}
	objective := r.braid[0].summary().Objective
	var confirmed bool
	var doubt error
	for i, m := range r.peers {
		agrees := func(line *regexp.Regexp) bool {
			v, found := find(line, m.output)
			return found && agree(math.Abs(v), math.Abs(objective)) // an MPS file may minimise the negative of a maximum
		}
		b.peerRuns[peers[i].key+path] = m
		if m.timedOut {
			continue
		}
		if !agrees(objectiveLine) && !agrees(interiorLine) {
			r.peers[i].differs = true
			doubt = fmt.Errorf("the objective is %v, but %s printed\n%s", objective, peers[i].title, m.output)
		} else {
			confirmed = true
		}
	}
	if doubt != nil && !confirmed {
		return race{}, doubt
	}
	b.daggers = b.daggers || doubt != nil
	return r, nil
}

// against returns a cell for each peer's time, and one for the ratio of the fastest to
// Braid's, which it adds to lead.
func (r race) against(braid measurement, lead *mean) (cells []string) {
	best := measurement{seconds: math.Inf(1)}
	for _, m := range r.peers {
		cell := bounded(m, m.seconds)
		if m.differs {
			cell += "†"
		}
		cells = append(cells, cell)
		if m.seconds < best.seconds {
			best = m
		}
	}
	if len(cells) == 0 {
		return []string{"–"}
	}
	return append(cells, lead.add(best, braid.seconds))
}
