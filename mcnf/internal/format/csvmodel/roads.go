package csvmodel

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/format/table"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/format/traffic"
	"github.com/braid/braid/mcnf/internal/model"
)

var delayColumns = []string{"delay", "nominal", "alpha", "beta"}

// hasDelays reports whether a table of arcs names delay functions. A column delay may instead
// hold the user's own numbers, such as milliseconds, and is then unused like any other.
func hasDelays(src *text.Source) bool {
	t := table.Probe(src, []string{"from", "to", "delay"}, "nominal")
	return t != nil && t.Any(func() bool {
		kind, _ := traffic.Kind(t.Text("delay"))
		return kind != model.NoDelay || t.Has("nominal") && !table.IsNumber(t.Text("delay"))
	})
}

// readRoad reads the road of the newest arc.
func (p *builder) readRoad(t *table.Table) {
	road := model.Road{Time: p.Arcs[len(p.Arcs)-1].Cost, Length: t.Extra("length", text.NonNegative), Toll: t.Extra("toll", text.AnyFinite)}
	number := func(column string) float64 { return t.NumberOr(column, text.AnyFinite, math.NaN()) }
	var err error
	road.Delay, err = traffic.Delay(t.Word("delay"), number("nominal"), number("alpha"), number("beta"))
	t.Check(err)
	t.Check(traffic.SetRoad(p.Network, road))
}

func (p *builder) readWeights(t *table.Table) error {
	rows := 0
	return t.Each(func() {
		rows++
		if rows > 1 {
			t.Fail("a table of weights has one row: a class's own weight goes in the table of classes")
		}
		toll, given := t.Number("toll_weight", text.AnyFinite)
		p.tollWeighed = given
		p.SetWeights(model.Weights{Toll: toll, Distance: t.NumberOr("distance_weight", text.AnyFinite, 0)})
	})
}

// warnOfIdleTolls warns of tolls to which no table gives a weight.
func (p *builder) warnOfIdleTolls(file string) {
	if p.tollWeighed || slices.ContainsFunc(p.Classes, func(c model.Class) bool { return c.OwnTollWeight }) {
		return
	}
	if a := slices.IndexFunc(p.Roads, func(r model.Road) bool { return r.Toll != 0 }); a >= 0 {
		p.Warn("%s: %s has a toll, and no table has a toll_weight, so tolls count only under --toll-weight", file, p.DescribeArc(a))
	}
}

// roadCells returns the numbers of a road's row: those of its delay, its length and its toll.
func (w writer) roadCells(r model.Road) []float64 {
	delay := []float64{r.Delay.Nominal, r.Delay.Alpha, r.Delay.Beta}
	if r.Delay.Kind == model.NoDelay {
		delay = slices.Repeat([]float64{math.NaN()}, len(delay))
	}
	return slices.Concat(when(w.delays, delay...), when(w.lengths, r.Length), when(w.tolls, r.Toll))
}

func (w writer) writeWeights(t table.Writer) {
	if w.Weights != (model.Weights{}) {
		t.Row(nil, w.Weights.Toll, w.Weights.Distance)
	}
}
