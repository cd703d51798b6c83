package model

import (
	"math"
	"strings"
	"testing"
)

var customary = math.NaN()

func TestDelaysHaveTheirTextbookValues(t *testing.T) {
	for _, c := range []struct {
		delay      Delay
		load, time float64 // for a free time of 10
	}{
		{NewDelay(BPR, 100, customary, customary), 200, 10 * (1 + 0.15*16)},
		{NewDelay(BPR, 100, 2, 0), 0, 30},
		{NewDelay(BPR, 100, 1, 0.5), 25, 15},
		{NewDelay(Conical, 100, customary, customary), 0, 10},
		{NewDelay(Conical, 100, 7, customary), 100, 20},
		{NewDelay(Akcelik, 100, customary, customary), 0, 10},
		{NewDelay(Akcelik, 100, 3, 4), 100, 16},
		{NewDelay(Akcelik, 100, 3, 0), 150, 13},
		{NewDelay(Kleinrock, 100, customary, customary), 96, 10.25},
	} {
		if got := 10 + c.delay.At(10, c.load).Value; !(math.Abs(got-c.time) <= 1e-13*c.time) {
			t.Errorf("%+v at %g takes %.17g, not %g", c.delay, c.load, got, c.time)
		}
	}
}

func TestPricesAreDerivativesOfTermsAndSlopesOfPrices(t *testing.T) {
	delays := []Delay{{BPR, 50, 0.15, 4}, {BPR, 50, 2, 0}, {BPR, 50, 1, 1}, {BPR, 50, 0.7, 0.4}, {BPR, 50, 0.3, 5.83}, NewDelay(Conical, 50, 4, customary),
		{Conical, 50, 10, 0.5}, {Akcelik, 50, 0.25, 0.8}, {Akcelik, 50, 2, 0}, {Akcelik, 50, 1, 4}, {Akcelik, 50, 1, 9}, {Kleinrock, 200, 3, 0}}
	const step = 1e-4
	for _, delay := range delays {
		for _, p := range []Principle{Equilibrium, System} {
			road := &Road{Time: 7, Delay: delay}
			if term := p.Term(road, 1e-12); !(math.Abs(term) < 1e-10) {
				t.Errorf("%+v under principle %d starts at %g", delay, p, term)
			}
			for _, load := range []float64{0.5, 20, 49, 51, 150} {
				got := p.Price(road, load)
				want := Tangent{(p.Term(road, load+step) - p.Term(road, load-step)) / (2 * step), (p.Price(road, load+step).Value - p.Price(road, load-step).Value) / (2 * step)}
				if !(math.Abs(got.Value-want.Value) <= 1e-6*(1+want.Value) && math.Abs(got.Slope-want.Slope) <= 1e-6*(1+want.Slope) && got.Slope >= 0) {
					t.Errorf("%+v under principle %d at %g has %+v, and its differences give %+v", delay, p, load, got, want)
				}
			}
		}
	}
}

func TestDelaysThatMeanNothingAreRefused(t *testing.T) {
	for cause, delay := range map[string]Delay{"nominal": {BPR, 0, 1, 1}, "the alpha": {BPR, 1, -1, 1}, "the beta": {Akcelik, 1, 1, math.NaN()},
		"above 1": NewDelay(Conical, 1, 1, customary), "no time negative": {Conical, 1, 4, 30}, "no beta": {Kleinrock, 1, 1, 2}, "positive alpha": {Kleinrock, 1, 0, 0}} {
		if err := delay.Validate(); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%+v gives %v, which does not say %q", delay, err, cause)
		}
	}
}
