package main

import (
	"fmt"
	goversion "go/version"
	"io"
	"os"
	"runtime"
	"strings"

	"github.com/klauspost/cpuid/v2"

	"github.com/braid/braid/kernels"
)

// newestToolchain is the latest Go that the vector kernels are tested with.
const newestToolchain = "go1.27.3"

// A build is what decides whether the vector kernels run on a processor that has AVX2.
type build struct {
	goVersion, arch string // as the runtime gives them
	override        string // BRAID_KERNELS
	hidden          bool   // the runtime was told not to see the processor's features
}

// noteSlowKernels says why the portable kernels run where faster ones could.
func noteSlowKernels(w io.Writer) {
	if variant, err := kernels.Variant(); variant == "portable" && err == nil && cpuid.CPU.Supports(cpuid.AVX2, cpuid.FMA3) {
		b := build{runtime.Version(), runtime.GOARCH, os.Getenv("BRAID_KERNELS"), kernels.Best() == variant}
		cause, cure := b.whyPortable()
		fmt.Fprintf(w, "note: the portable kernels are in use because %s; for the faster vector ones, %s\n", cause, cure)
	}
}

func (b build) whyPortable() (cause, cure string) {
	release, experiments, _ := strings.Cut(b.goVersion, "X:")
	release = strings.TrimRight(release, " -")
	switch {
	case b.arch != "amd64":
		return "this build is for " + b.arch, "build with GOARCH=amd64 GOEXPERIMENT=simd"
	case goversion.Compare(goversion.Lang(release), goversion.Lang(newestToolchain)) > 0:
		return "this build's " + release + " is newer than the vector kernels support", "build with GOTOOLCHAIN=" + newestToolchain + " GOEXPERIMENT=simd"
	case !strings.Contains(","+experiments+",", ",simd,"):
		return "this build was made without GOEXPERIMENT=simd", "build with Go 1.26 or 1.27 and GOEXPERIMENT=simd"
	case b.hidden:
		return "GODEBUG turns off AVX2 or FMA", "take its cpu settings out"
	}
	return "BRAID_KERNELS=" + b.override + " asks for them", "unset it"
}
