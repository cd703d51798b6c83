// Command measure produces the tables in the documentation, as Markdown.
//
//	measure peers     Braid against Clp and HiGHS, as whole processes
//	measure large     the largest instances
//	measure flows     the flow solvers against LEMON
//	measure paper     the paper's Table 1: cold, paper and warm starts
//	measure resolve   iterations after a change of up to 1%
//	measure scaling   threads, kernels, commodities and batches
//
// It runs from the checkout, on the instances that package shared finds. Further
// arguments replace a table's instances.
package main

import (
	"cmp"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/braid/braid/internal/shared"
)

var (
	limit = flag.Duration("limit", 100*time.Second, "the time limit of each process")
	runs  = flag.Int("runs", 5, "the most runs of each measurement, of which the median counts")
	plot  = flag.String("plot", "", "write the peers' table as an SVG plot to this file")
)

// A bench has the binaries under test and a folder for what they need.
type bench struct {
	data, work     string
	simd, portable string
}

func main() {
	log.SetFlags(0)
	flag.Parse()
	table := map[string]func(*bench, []string) error{
		"peers": (*bench).peers, "large": (*bench).large, "flows": (*bench).flows,
		"paper": (*bench).paper, "resolve": (*bench).resolve, "scaling": (*bench).scaling,
	}[flag.Arg(0)]
	if table == nil {
		log.Fatal("usage: measure [flags] peers|large|flows|paper|resolve|scaling [instances]")
	}
	if err := run(table, flag.Args()[1:]); err != nil {
		log.Fatal(err)
	}
}

func run(table func(*bench, []string) error, instances []string) error {
	data, present := shared.Folder()
	if !present {
		return fmt.Errorf("found no instances in %s: set BRAID_DATA", data)
	}
	work, err := os.MkdirTemp("", "measure")
	if err != nil {
		return err
	}
	defer os.RemoveAll(work)
	b := &bench{data, work, filepath.Join(work, "simd"), filepath.Join(work, "portable")}
	for binary, experiment := range map[string]string{b.simd: "simd", b.portable: ""} {
		build := exec.Command("go", "build", "-o", binary, "./cmd/braid")
		build.Env, build.Stderr = append(os.Environ(), "GOEXPERIMENT="+experiment, "CGO_ENABLED=0"), os.Stderr
		if err := build.Run(); err != nil {
			return err
		}
	}
	return table(b, instances)
}

func orDefault(instances, defaults []string) []string {
	if len(instances) > 0 {
		return instances
	}
	return defaults
}

func shortName(instance string) string {
	name, _, _ := strings.Cut(filepath.Base(instance), ".")
	return name
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func header(cells ...string) {
	row(cells...)
	fmt.Println("|---" + strings.Repeat("|--:", len(cells)-1) + "|")
}

// figure writes three significant digits.
func figure(v float64) string {
	return fmt.Sprintf("%.*f", min(3, max(0, 2-int(math.Floor(math.Log10(v))))), v)
}

func geometricMean(values []float64) float64 {
	var sum float64
	for _, v := range values {
		sum += math.Log(v)
	}
	return math.Exp(sum / float64(len(values)))
}

func median[T any](values []T, key func(T) float64) T {
	slices.SortFunc(values, func(a, b T) int { return cmp.Compare(key(a), key(b)) })
	return values[len(values)/2]
}
