package main

import (
	"os"
	"strings"
	"testing"

	"github.com/braid/braid/kernels"
)

func TestNoteNamesTheCauseAndTheCure(t *testing.T) {
	for b, want := range map[build][2]string{
		{goVersion: "go1.26.0", arch: "amd64"}:                              {"without GOEXPERIMENT=simd", "GOEXPERIMENT=simd"},
		{goVersion: "go1.27.3-X:nosimd", arch: "amd64"}:                     {"without GOEXPERIMENT=simd", "GOEXPERIMENT=simd"},
		{goVersion: "go1.28rc1-X:simd", arch: "amd64"}:                      {"go1.28rc1 is newer", "GOTOOLCHAIN=go1.27"},
		{goVersion: "go1.26.8-X:simd", arch: "386"}:                         {"for 386", "GOARCH=amd64"},
		{goVersion: "go1.27.9-X:simd", arch: "amd64", hidden: true}:         {"GODEBUG", "cpu"},
		{goVersion: "go1.27.9-X:simd", arch: "amd64", override: "portable"}: {"BRAID_KERNELS=portable", "unset"},
	} {
		if cause, cure := b.whyPortable(); !strings.Contains(cause, want[0]) || !strings.Contains(cure, want[1]) {
			t.Errorf("%+v: %s; %s", b, cause, cure)
		}
	}
}

func TestSolveAndBatchNoteSlowKernels(t *testing.T) {
	if kernels.Best() == "portable" {
		t.Skip("this processor has no faster kernels")
	}
	instances(t, 1)
	for _, command := range []string{"solve", "batch"} {
		c := process(t, self, command, "in/0.json")
		c.Env = append(c.Env, "BRAID_KERNELS=portable")
		if log, err := c.CombinedOutput(); err != nil || strings.Count(string(log), "note: the portable kernels") != 1 {
			t.Errorf("%s: %v\n%s", command, err, log)
		}
	}
}

// CI sets the variable, so that a build that has lost its vector kernels cannot pass.
func TestVectorKernelsAreInUse(t *testing.T) {
	if os.Getenv("BRAID_TEST_WANT_SIMD") == "" {
		t.Skip("BRAID_TEST_WANT_SIMD is not set")
	}
	if r := mustRun(t, "version"); !strings.Contains(r.stdout, "kernels     "+kernels.Best()) || r.stderr != "" {
		t.Errorf("%+v", r)
	}
}
