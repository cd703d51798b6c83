package main

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/klauspost/cpuid/v2"
	"github.com/spf13/cobra"

	"github.com/braid/braid/kernels"
)

// release is set by the linker in release builds.
var release string

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && release == "" && info.Main.Version != "(devel)" {
		return cmp.Or(info.Main.Version, "development")
	}
	return cmp.Or(release, "development")
}

func (a *app) versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Show the version, the CPU and the kernels in use",
		Example: "  BRAID_KERNELS=avx2 braid version",
		Args:    cobra.NoArgs,
		RunE: a.action(func(context.Context, []string) error {
			variant, err := kernels.Variant()
			fmt.Fprintf(a.stdout, "braid       %s, built with %s for %s/%s\ncpu         %s, %d threads\nkernels     %s\n", version(), runtime.Version(),
				runtime.GOOS, runtime.GOARCH, cmp.Or(cpuid.CPU.BrandName, "unknown"), runtime.GOMAXPROCS(0), variant)
			noteSlowKernels(a.stderr)
			return err
		}),
	}
}
