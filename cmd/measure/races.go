package main

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/braid/braid/internal/shared"
)

func (b *bench) peers() error {
	peers, titles, err := entrants(clp, simplex, ipx)
	if err != nil {
		return err
	}
	header(slices.Concat([]string{"Instance", "Braid"}, titles, []string{"Fastest peer / Braid", "Braid MB", "IPX MB", "Braid reads MB/s"})...)
	var names []string
	var lead mean
	err = b.eachMPS(shared.Suite, func(name, path string) error {
		info, err := os.Stat(path)
		if err != nil {
			return err
		}
		r, err := b.race(path, peers, b.solve(path))
		if err != nil {
			return err
		}
		braid, memory := r.braid[0], "–"
		if m, ran := b.peerRuns[ipx.key+path]; ran && !m.timedOut {
			memory = m.memory()
		}
		names = append(names, name)
		row(slices.Concat([]string{name, figure(braid.seconds)}, r.against(braid, &lead),
			[]string{braid.memory(), memory, fmt.Sprintf("%.0f", float64(info.Size())/1e6/braid.summary().Steps.Read)})...)
		return nil
	})
	row(slices.Concat([]string{lead.title(), ""}, make([]string, len(peers)), []string{lead.String(), "", "", ""})...)
	if *plot == "" || len(peers) == 0 {
		return err
	}
	return errors.Join(err, os.WriteFile(*plot, []byte(drawRatios(names, lead.ratios)), 0o666))
}

func (b *bench) vertex() error {
	peers, titles, err := entrants(clp, simplex)
	if err != nil {
		return err
	}
	header(slices.Concat([]string{"Instance", "Braid", "`--vertex`", "With / without"}, titles, []string{"Fastest simplex / `--vertex`"})...)
	var cost, lead mean
	err = b.eachMPS(shared.Suite, func(name, path string) error {
		r, err := b.race(path, peers, b.solve(path, "--vertex"), b.solve(path))
		if err != nil {
			return err
		}
		with, without := r.braid[0], r.braid[1]
		row(append([]string{name, figure(without.seconds), figure(with.seconds), cost.add(with, without.seconds)}, r.against(with, &lead)...)...)
		return nil
	})
	row(slices.Concat([]string{cost.title(), "", "", cost.String()}, make([]string, len(peers)), []string{lead.String()})...)
	return err
}

// backbones gives the peers only the problem of the best congestion or flow, while Braid also
// finds the cheapest flows that reach it.
func (b *bench) backbones() error {
	peers, titles, err := entrants(clp, simplex, ipx)
	if err != nil {
		return err
	}
	stick, err := b.yardstick()
	if err != nil {
		return err
	}
	header(slices.Concat([]string{"Instance", "Objective", "Braid", "Yardsticks"}, titles, []string{"Fastest peer / Braid"})...)
	return b.each([]string{"wan/rf1755", "wan/rf6461", "wan/rf1239"}, func(name, path string) error {
		// At its own demands a backbone serves them all, so max-flow gets twice as much.
		for _, flags := range [][]string{{"--objective", "congestion"}, {"--objective", "max-flow", "--demand-scale", "2"}} {
			program, err := b.plainMPS(path, flags...)
			if err != nil {
				return err
			}
			r, err := b.race(program, peers, b.solve(path, flags...))
			if err != nil {
				return err
			}
			braid := r.braid[0]
			row(append([]string{name, flags[1], figure(braid.seconds), figure(braid.seconds / stick)}, r.against(braid, new(mean))...)...)
		}
		return nil
	})
}
