package main

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/mcnf"
)

// A study is a model and its scenarios, as the command takes them.
type study struct {
	model   string
	changes string   // a table, or --failures
	flags   []string // of both the scenarios and a fresh solve
	optima  map[string]float64
}

func (b *bench) supplyChain(folder string) (study, error) {
	s := study{model: filepath.Join(folder, "supply_chain.mps"), changes: filepath.Join(b.data, "scenarios", "supply_chain.csv"), optima: map[string]float64{}}
	script := filepath.Join(b.data, "..", "scripts", "supply_chain.py")
	if output, err := exec.Command("python3", script, s.model).CombinedOutput(); err != nil {
		return s, fmt.Errorf("%s: %w\n%s", script, err, output)
	}
	optima, err := os.ReadFile(filepath.Join(b.data, "scenarios", "supply_chain.tsv"))
	for line := range strings.Lines(string(optima)) {
		name, number, _ := strings.Cut(strings.TrimSpace(line), "\t")
		if optimum, err := strconv.ParseFloat(number, 64); err == nil { // the header has none
			s.optima[name] = optimum
		}
	}
	return s, err
}

func (b *bench) cogentcoFailures(string) (study, error) {
	model, err := b.locate("wan/Cogentco")
	return study{model: model, changes: "--failures", flags: []string{"--objective", "congestion"}}, err
}

// berlinCuts has the model of the question penalty in the table cliffs.
func (b *bench) berlinCuts(folder string) (study, error) {
	path, err := b.locate("city/BerlinCenter.od.gz")
	if err != nil {
		return study{}, err
	}
	p, err := mcnf.ReadFile(path, mcnf.ReadOptions{})
	if err != nil {
		return study{}, err
	}
	n, err := networkOf(p)
	if err != nil {
		return study{}, err
	}
	s := study{model: filepath.Join(folder, "model"), flags: []string{"--demand-scale", "2"}}
	if err := n.writeVaried(s.model, penalties); err != nil {
		return s, err
	}
	return s.withCuts(folder)
}

func cutsOf(instance string) func(*bench, string) (study, error) {
	return func(b *bench, folder string) (study, error) {
		model, err := b.locate(instance)
		if err != nil {
			return study{}, err
		}
		return study{model: model}.withCuts(folder)
	}
}

// withCuts adds scenarios that each cut three binding capacities by a fifth. The binary that -other
// names says which bind, so that they stay the same from one checkout to the next.
func (s study) withCuts(folder string) (study, error) {
	const scenarios, cuts, leastPrice, leastShare = 40, 3, 1e-6, 1 - 1e-6
	loads, err := s.loads(*other, folder)
	if err != nil {
		return s, err
	}
	var binding []string
	for i := 1; i < len(loads); i++ {
		if capacity := loads.number(i, "capacity"); capacity > 0 && loads.number(i, "price") > leastPrice && loads.number(i, "flow") >= leastShare*capacity {
			binding = append(binding, loads.cell(i, "arc"))
		}
	}
	if len(binding) < cuts {
		return s, fmt.Errorf("only %d capacities bind", len(binding))
	}
	changes, random := sheet{{"scenario", "change", "name", "factor"}}, rand.New(rand.NewPCG(1, 1))
	for scenario := range scenarios {
		for _, i := range random.Perm(len(binding))[:cuts] {
			changes = append(changes, []string{fmt.Sprint("s", scenario), "capacity", "arc " + binding[i], "0.8"})
		}
	}
	return s.withChanges(folder, changes)
}

// berlinClosures closes in each scenario one of the hundredth of the roads that carry most.
func (b *bench) berlinClosures(folder string) (study, error) {
	const scenarios, busyShare = 10, 0.01
	model, err := b.locate("city/BerlinCenter_net.tntp.gz")
	if err != nil {
		return study{}, err
	}
	s := study{model: model, flags: equilibriumFlags("BerlinCenter")}
	loads, err := s.loads(b.simd, folder)
	if err != nil {
		return s, err
	}
	var roads []int // by row; a zone's connector has no delay
	for i := 1; i < len(loads); i++ {
		if loads.cell(i, "load_over_nominal") != "" {
			roads = append(roads, i)
		}
	}
	slices.SortStableFunc(roads, func(i, j int) int { return cmp.Compare(loads.number(j, "flow"), loads.number(i, "flow")) })
	busy := slices.Sorted(slices.Values(roads[:int(busyShare*float64(len(roads)))]))
	changes := sheet{{"scenario", "change", "name", "value"}}
	for scenario, i := range rand.New(rand.NewPCG(1, 1)).Perm(len(busy))[:scenarios] {
		changes = append(changes, []string{fmt.Sprint("s", scenario), "capacity", "arc " + loads.cell(busy[i], "arc"), "0"})
	}
	return s.withChanges(folder, changes)
}

// loads returns those of the base, as a binary solves it.
func (s study) loads(binary, folder string) (sheet, error) {
	path := filepath.Join(folder, "loads.csv")
	if output, err := exec.Command(binary, append([]string{"solve", s.model, "--quiet", "--loads", path}, s.flags...)...).CombinedOutput(); err != nil {
		return nil, fmt.Errorf("solving the base: %w\n%s", err, output)
	}
	return readSheet(path)
}

func (s study) withChanges(folder string, changes sheet) (study, error) {
	s.changes = filepath.Join(folder, "changes.csv")
	return s, writeSheets(folder, map[string]sheet{"changes.csv": changes})
}
