package mcnf_test

import (
	"testing"

	"github.com/braid/braid/mcnf"
)

func TestEachMethodNamesItsOwnStart(t *testing.T) {
	p := congested(t, 60, 10, 1)
	for pricing, want := range map[mcnf.Pricing]string{mcnf.PricingOn: "heuristic", mcnf.PricingOff: "warm"} {
		if s := solve(t, p, mcnf.Settings{Pricing: pricing}); s.Start != want {
			t.Errorf("with pricing %s the start is %q, want %q", pricing, s.Start, want)
		}
	}
}
