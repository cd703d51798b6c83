// Package shared finds the public instances for tests and benchmarks. They are not
// part of the project: they are in the folder that BRAID_DATA names, or else in
// shared/data beside the checkout.
package shared

import (
	"cmp"
	"os"
	"path/filepath"
	"runtime"
)

// Folder returns where the instances are, if they are present.
func Folder() (path string, present bool) {
	_, file, _, _ := runtime.Caller(0)
	path = cmp.Or(os.Getenv("BRAID_DATA"), filepath.Join(filepath.Dir(file), "..", "..", "..", "shared", "data"))
	_, err := os.Stat(filepath.Join(path, "optima.tsv"))
	return path, err == nil
}

// The paper's six instances, and the benchmark suite.
var (
	Paper = []string{"netlib/pds-06.mps.bz2", "netlib/pds-10.mps.bz2", "netlib/pds-20.mps.bz2", "netlib/ken-11.mps.bz2", "netlib/ken-13.mps.bz2", "netlib/ken-18.mps.bz2"}
	Suite = []string{"netlib/ken-11.mps.bz2", "netlib/ken-13.mps.bz2", "netlib/ken-18.mps.bz2", "netlib/pds-06.mps.bz2", "netlib/pds-10.mps.bz2", "netlib/pds-20.mps.bz2",
		"netlib/pds-40.mps.bz2", "netlib/pds-60.mps.bz2", "netlib/pds-100.mps.bz2", "mnetgen/128-128-12.nod", "mnetgen/256-256-12.nod", "od/planar150", "od/grid7"}
)
