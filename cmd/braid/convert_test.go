package main

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestConvertWarnsOnlyWhenCoordinatesAreLost(t *testing.T) {
	for _, c := range []struct {
		example, out, objective string
		lost                    bool
	}{
		{"relief", "p.mps", "cost", true},
		{"relief", "p.MPS", "max-flow", true},
		{"relief", "p.json", "cost", false},
		{"freight", "p.mps", "cost", false},
	} {
		r := mustRun(t, "convert", "../../examples/"+c.example, filepath.Join(t.TempDir(), c.out), "--objective", c.objective)
		if strings.Contains(r.stderr, "coordinates") != c.lost {
			t.Errorf("%+v: the log is %q", c, r.stderr)
		}
	}
}

func TestInfoNamesTheFormatOfAnExpandedNetwork(t *testing.T) {
	if r := mustRun(t, "info", "../../examples/relief"); !strings.Contains(r.stdout, "format      csv\n") {
		t.Error(r.stdout)
	}
}
