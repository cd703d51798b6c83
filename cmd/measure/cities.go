package main

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/braid/braid/internal/shared"
)

// A budget's time is in yardsticks (see bench.yardstick), so that it carries over to a slower
// or faster machine.
type budget struct{ yardsticks, megabytes float64 }

var budgets = map[string]budget{
	"SUBWAY-308": {0.005, 200}, "BUS-2632": {0.07, 300}, "SBT-6255": {0.3, 500}, "grid15": {0.2, 400},
	"BerlinCenter": {0.2, 300}, "Philadelphia": {8, 2000}, "planar2500": {16, 4000},
}

// towns are the medium instances for column generation, which have no budget.
var towns = []string{"ChicagoSketch", "planar500", "grid10", "planar1000"}

// yardstick returns the seconds that Clp's dual simplex takes on pds-100, and prints them.
func (b *bench) yardstick() (float64, error) {
	seconds, source := yardstick.Seconds(), "as given"
	if seconds <= 0 {
		path, err := b.locate("pds-100")
		if err == nil {
			path, err = b.plainMPS(path)
		}
		m, known := b.peerRuns[clp.key+path]
		if err == nil && (!known || m.timedOut) {
			m, err = clp.solve(b, path, time.Hour)
		}
		if err != nil {
			return 0, fmt.Errorf("measuring the yardstick: %w", err)
		}
		b.peerRuns[clp.key+path], seconds, source = m, m.seconds, "in this run"
	}
	fmt.Printf("A yardstick, Clp's dual simplex on pds-100, is %s s %s.\n\n", figure(seconds), source)
	return seconds, nil
}

func (b *bench) cities() error {
	stick, err := b.yardstick()
	if err != nil {
		return err
	}
	header("Instance", "Iterations", "Column generation rounds", "Seconds", "Yardsticks", "Budget", "MB", "Budget, MB", "Within both")
	return b.each(slices.Concat(towns, []string{"SUBWAY-308", "BUS-2632", "SBT-6255", "grid15", "BerlinCenter", "Philadelphia", "planar2500"}), func(name, path string) error {
		allowed, hasBudget := budgets[name]
		r, err := compare(func() (measurement, error) {
			return b.execute(max(*limit, time.Duration(2*allowed.yardsticks*stick*float64(time.Second))), solveCommand(b.simd, path)...)
		})
		if err != nil {
			return err
		}
		m := r[0]
		cells := []string{name, "–", "–", bounded(m, m.seconds), bounded(m, m.seconds/stick), "", m.memory(), "", ""}
		if !m.timedOut {
			cells[1], cells[2] = fmt.Sprint(m.summary().Iterations), fmt.Sprint(m.summary().PricingRounds)
		}
		if hasBudget {
			cells[5], cells[7], cells[8] = fmt.Sprint(allowed.yardsticks), fmt.Sprint(allowed.megabytes), "no"
			if m.seconds <= allowed.yardsticks*stick && m.megabytes <= allowed.megabytes {
				cells[8] = "yes"
			}
		}
		row(cells...)
		return nil
	})
}

// versus gives both binaries the suite as plain MPS, as in the table peers, and other instances as they are.
func (b *bench) versus() error {
	if *other == "" {
		return errors.New("the table versus needs -other BINARY")
	}
	header("Instance", "This, s", "Other, s", "Other / this", "This MB", "Other MB")
	var gain mean
	err := b.each(slices.Concat(shared.Suite, towns), func(name, path string) (err error) {
		if slices.ContainsFunc(shared.Suite, func(instance string) bool { return shortName(instance) == name }) {
			if path, err = b.plainMPS(path); err != nil {
				return err
			}
		}
		r, err := compare(b.solve(path), b.command(*other, "solve", path, "--json", "--quiet"))
		if err != nil {
			return err
		} else if ours, theirs := r[0].summary().Objective, r[1].summary().Objective; !r[1].timedOut && !agree(ours, theirs) {
			return fmt.Errorf("the objectives are %v and %v", ours, theirs)
		}
		row(name, figure(r[0].seconds), bounded(r[1], r[1].seconds), gain.add(r[1], r[0].seconds), r[0].memory(), r[1].memory())
		return nil
	})
	row(gain.title(), "", "", gain.String(), "", "")
	return err
}
