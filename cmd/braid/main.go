// Command braid solves minimum-cost multicommodity network flow problems.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/braid/braid/internal/atomicfile"
	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/mcnf"
)

// The exit codes.
const (
	exitOK = iota
	exitError
	exitUsage
	exitInfeasible
	exitUnbounded
	exitUnfinished
)

func exitCode(status mcnf.Status) int {
	switch status {
	case mcnf.Optimal:
		return exitOK
	case mcnf.Infeasible:
		return exitInfeasible
	case mcnf.Unbounded:
		return exitUnbounded
	case mcnf.Limit, mcnf.Interrupted, mcnf.Stalled:
		return exitUnfinished
	}
	return exitError
}

// An app is one run of the command.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	code           int
}

// usageError is a mistake in the command line.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func main() {
	machine.PreferHugePages()
	machine.DelayCollection(fileBytes(os.Args[1:]))
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	code := run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
	atomicfile.Discard() // an interrupted command may have left a write behind
	os.Exit(code)
}

// fileBytes adds up the sizes of the arguments that name files.
func fileBytes(args []string) (total int64) {
	for _, arg := range args {
		if info, err := os.Stat(arg); err == nil {
			total += info.Size()
		}
	}
	return total
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	a := &app{stdin: stdin, stdout: stdout, stderr: stderr}
	root := a.rootCommand()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	command, err := root.ExecuteContextC(ctx)
	if err != nil { // the commands report their own errors, so this one is about the command line
		fmt.Fprintf(stderr, "braid: %v\nRun '%s --help' for usage.\n", err, command.CommandPath())
		return exitUsage
	}
	return a.code
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "braid",
		Short: "Braid solves minimum-cost multicommodity network flow problems",
		Example: `  braid solve network.mps.gz -o flows.csv
  braid batch instances/ --out results/
  braid scenarios tables/ changes.csv --report report.html
  braid generate --nodes 400 --commodities 50 -o test.json`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(a.solveCommand(), a.batchCommand(), a.scenariosCommand(), a.verifyCommand(), a.infoCommand(), a.convertCommand(), a.generateCommand(), a.versionCommand())
	return root
}

type commandBody func(ctx context.Context, args []string) error

// action adapts a command's body, which may set a.code, to cobra.
func (a *app) action(body commandBody) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		err := body(command.Context(), args)
		if errors.As(err, new(usageError)) {
			return err
		} else if err != nil {
			fmt.Fprintln(a.stderr, "braid:", err)
			a.code = exitError
			if errors.Is(err, context.Canceled) {
				a.code = exitUnfinished
			}
		}
		return nil
	}
}
