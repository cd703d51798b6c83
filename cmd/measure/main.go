// Command measure produces the tables in the documentation, as Markdown:
//
//	measure [flags] TABLE[,TABLE…] [instances]
//
// It runs from the checkout, on the instances that package shared finds. Further
// arguments replace the tables' instances: each is a path, or a name such as pds-20.
// Tables that are asked for together share their peers' runs. "measure -h" lists
// the tables and the flags.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/braid/braid/internal/shared"
)

var (
	limit      = flag.Duration("limit", 100*time.Second, "the time limit of each process; a city may always use twice its budget")
	runs       = flag.Int("runs", 5, "the most runs of each measurement, of which the median counts")
	enough     = flag.Duration("enough", 8*time.Second, "the time after which a command is not repeated")
	skip       = flag.String("skip", "", "the peers to leave out, with commas: clp, simplex, ipx, lemon")
	cutoff     = flag.Float64("cutoff", 0, "stop a peer once it has taken this many times the fastest peer before it, from 1 up")
	yardstick  = flag.Duration("yardstick", 0, "the time of Clp's dual simplex on pds-100, if it is not to be measured")
	other      = flag.String("other", "", "the braid binary for the table versus, or whose plain solves are the baseline of cliffs and scenarios")
	asked      = flag.String("questions", questionNames(), "the questions in the table cliffs")
	multiple   = flag.Float64("multiple", 15, "the time limit of a question in the table cliffs, as a multiple of the plain solve")
	braidFlags = flag.String("flags", "", "further flags for each solve of this checkout's build, such as \"--pricing on\"")
	solvers    = flag.String("solvers", "auto,tree-diag,tree,tree-paper,jacobi,cholesky", "the flow solvers in the table flows; tree-paper is the paper's")
	plot       = flag.String("plot", "", "write the table peers as an SVG plot to this file")
)

type table struct {
	name, about string
	print       func(*bench) error
}

var tables = []table{
	{"peers", "Braid against Clp and HiGHS, as whole processes", (*bench).peers},
	{"vertex", "the cost of --vertex, and its race against the simplex peers", (*bench).vertex},
	{"backbones", "least congestion and most flow against the peers", (*bench).backbones},
	{"cities", "whole cities against their budgets", (*bench).cities},
	{"traffic", "the equilibria of cities at three tolerances", (*bench).traffic},
	{"classes", "the same with three classes, and with hard limits", (*bench).classes},
	{"cliffs", "other questions on a network, against its plain solve", (*bench).cliffs},
	{"versus", "this checkout beside the binary that -other names", (*bench).versus},
	{"flows", "the flow solvers against LEMON", (*bench).flows},
	{"paper", "the paper's Table 1: cold, paper and warm starts", (*bench).paper},
	{"resolve", "re-solves after a change of up to 1%, against fresh solves", (*bench).resolve},
	{"scenarios", "runs of what-if scenarios against their targets", (*bench).scenarios},
	{"demands", "ten times the demands on one network", (*bench).demands},
	{"scaling", "threads, kernels, commodities and batches", (*bench).scaling},
	{"cores", "a model of 2, 8 and 64 workers, from the time of each task", (*bench).cores},
}

// A bench has the binary under test and a folder for what the tables need.
type bench struct {
	data, work, simd string
	instances        []string               // those that replace a table's own
	peerRuns         map[string]measurement // by peer and file
	daggers          bool                   // the present table has a peer that reached another objective
}

func usage() {
	log.Print("usage: measure [flags] TABLE[,TABLE…] [instances]\n\n")
	for _, t := range tables {
		log.Printf("  %-10s %s", t.name, t.about)
	}
	log.Println()
	flag.PrintDefaults()
	os.Exit(2)
}

func main() {
	log.SetFlags(0)
	flag.Usage = usage
	flag.Parse()
	var chosen []table
	for name := range strings.SplitSeq(flag.Arg(0), ",") {
		i := slices.IndexFunc(tables, func(t table) bool { return t.name == name })
		if i < 0 {
			usage()
		}
		chosen = append(chosen, tables[i])
	}
	unknownPeer := func(name string) bool { return !slices.Contains([]string{"", "clp", "simplex", "ipx", "lemon"}, name) }
	if *runs < 1 || !(*multiple > 0) || *cutoff != 0 && *cutoff < 1 || slices.ContainsFunc(strings.Split(*skip, ","), unknownPeer) {
		usage()
	}
	if err := run(chosen, flag.Args()[1:]); err != nil {
		log.Fatal(err)
	}
}

func run(chosen []table, names []string) (err error) {
	data, present := shared.Folder()
	if !present {
		return fmt.Errorf("found no instances in %s: set BRAID_DATA", data)
	}
	b := &bench{data: data, instances: names, peerRuns: map[string]measurement{}}
	for _, name := range names {
		if _, err := b.locate(name); err != nil {
			return err
		}
	}
	if b.work, err = os.MkdirTemp("", "measure"); err != nil {
		return err
	}
	defer os.RemoveAll(b.work)
	if b.simd, err = b.build("simd"); err != nil {
		return err
	}
	for _, t := range chosen {
		if len(chosen) > 1 {
			fmt.Printf("\n## %s\n\n", t.name)
		}
		err = errors.Join(err, t.print(b))
		if b.daggers {
			fmt.Println("\n† This peer ended at another objective than Braid and some other peer. Its time counts all the same.")
			b.daggers = false
		}
	}
	return err
}

// build returns the command as built with a GOEXPERIMENT.
func (b *bench) build(experiment string) (string, error) {
	binary := filepath.Join(b.work, "braid-"+experiment)
	c := exec.Command("go", "build", "-o", binary, "./cmd/braid")
	c.Env = append(os.Environ(), "GOEXPERIMENT="+experiment, "CGO_ENABLED=0")
	c.Stderr = os.Stderr
	return binary, c.Run()
}
