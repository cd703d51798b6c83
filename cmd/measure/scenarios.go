package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf"
)

// studyLimits is the time that a whole run of scenarios may take, as a multiple of -limit.
const studyLimits = 10

// A studyRow says how to make a study, and what it may take: so many yardsticks
// in all, or else a share of a fresh solve for each scenario.
type studyRow struct {
	instance, title   string
	prepare           func(b *bench, folder string) (study, error)
	yardsticks, share float64
	freshByOther      bool
}

var studyRows = []studyRow{
	{instance: "supply_chain", title: "The supply chain", prepare: (*bench).supplyChain, yardsticks: 0.25},
	{instance: "BerlinCenter", title: "BerlinCenter with penalties, cuts", prepare: (*bench).berlinCuts, share: 0.15, freshByOther: true},
	{instance: "grid10", title: "grid10, cuts", prepare: cutsOf("grid10"), share: 0.15, freshByOther: true},
	{instance: "Cogentco", title: "Cogentco, failures", prepare: (*bench).cogentcoFailures, yardsticks: 0.3},
	{instance: "BerlinCenter_net", title: "BerlinCenter's equilibrium, closures", prepare: (*bench).berlinClosures, share: 0.3},
}

// chosenStudies returns the rows of the instances that were named, or all. Any other network gets cuts.
func (b *bench) chosenStudies() (rows []studyRow) {
	if len(b.instances) == 0 {
		return studyRows
	}
	for _, instance := range b.instances {
		name := shortName(instance)
		if i := slices.IndexFunc(studyRows, func(r studyRow) bool { return r.instance == name }); i >= 0 {
			rows = append(rows, studyRows[i])
		} else {
			rows = append(rows, studyRow{instance: name, title: name + ", cuts", prepare: cutsOf(instance), share: 0.15, freshByOther: true})
		}
	}
	return rows
}

// scenarios times whole runs of scenarios, the base included, against their targets.
func (b *bench) scenarios() (errs error) {
	rows, stick := b.chosenStudies(), 0.0
	if *other == "" && slices.ContainsFunc(rows, func(r studyRow) bool { return r.freshByOther }) {
		return errors.New("the table scenarios needs -other BINARY, for the fresh solves that cuts are set against")
	}
	if slices.ContainsFunc(rows, func(r studyRow) bool { return r.yardsticks > 0 }) {
		if stick, errs = b.yardstick(); errs != nil {
			return errs
		}
	}
	header("Scenarios", "Count", "Infeasible", "Seconds", "Fresh solve, s", "Result", "Target", "MB", "Base, MB")
	for _, r := range rows {
		if err := b.measureStudy(r, stick); err != nil {
			row(r.title, "failed")
			errs = errors.Join(errs, fmt.Errorf("%s: %w", r.title, err))
		}
	}
	return errs
}

func (b *bench) measureStudy(r studyRow, stick float64) error {
	folder := filepath.Join(b.work, "scenarios-"+r.instance)
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	s, err := r.prepare(b, folder)
	if err != nil {
		return err
	}
	command := slices.Concat([]string{b.simd, "scenarios", s.model, s.changes, "--quiet"}, strings.Fields(*braidFlags), s.flags)
	contenders := []contender{func() (measurement, error) { return b.execute(studyLimits**limit, command...) }, b.solve(s.model, s.flags...)}
	if r.freshByOther {
		contenders = append(contenders, b.command(slices.Concat([]string{*other, "solve", s.model, "--json", "--quiet"}, s.flags)...))
	}
	m, err := compare(contenders...)
	if err != nil {
		return err
	}
	all, base, fresh := m[0], m[1], m[len(m)-1]
	if all.timedOut || fresh.timedOut {
		return errors.New("a run was cut off: raise -limit")
	}
	count, infeasible, err := s.check(all.output)
	if err != nil {
		return err
	}
	result, target := figure(all.seconds/float64(count)/fresh.seconds)+" of a fresh solve each", r.share
	if r.yardsticks > 0 {
		result, target = figure(all.seconds/stick)+" yardsticks", r.yardsticks
	}
	row(r.title, fmt.Sprint(count), fmt.Sprint(infeasible), figure(all.seconds), figure(fresh.seconds), result, fmt.Sprint(target), all.memory(), base.memory())
	return nil
}

// check counts the lines of a run, and holds them to the optima that are known.
func (s study) check(output string) (count, infeasible int, err error) {
	for line := range strings.Lines(output) {
		var result struct {
			Scenario  string
			Status    mcnf.Status
			Objective float64
		}
		if err := json.Unmarshal([]byte(line), &result); err != nil {
			return 0, 0, err
		} else if want := s.optima[result.Scenario]; s.optima != nil && !agree(result.Objective, want) {
			return 0, 0, fmt.Errorf("scenario %s is %s at %v, and its optimum is %v", result.Scenario, result.Status, result.Objective, want)
		}
		count++
		if result.Status == mcnf.Infeasible {
			infeasible++
		}
	}
	if count == 0 || count < len(s.optima) {
		return 0, 0, fmt.Errorf("only %d scenarios have a result", count)
	}
	return count, infeasible, nil
}
