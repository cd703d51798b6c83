//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestStreamsKeepTheLog(t *testing.T) {
	instances(t, 1)
	if err := os.Symlink("/dev/fd/1", "stdout"); err != nil { // as /dev/stdout is, but a fault cannot harm the system's
		t.Fatal(err)
	}
	for _, target := range []string{"stdout", "/dev/fd/1", "log"} {
		put(t, "log", "yesterday\n")
		if out, err := process(t, "sh", "-c", `"$0" solve in/0.json -q --paths "$1" -o stdout >> log`, self, target).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		if log := contents(t, "log"); !strings.HasPrefix(log, "yesterday\n{") || !strings.Contains(log, "\nk1,") || !strings.Contains(log, "\nstatus      optimal") {
			t.Errorf("%s: %.300s", target, log)
		}
	}
}

// Each command is caught at a pipe that the test has opened and then leaves idle.
func TestFirstSignalEndsEveryCommand(t *testing.T) {
	instances(t, 1)
	mustRun(t, "generate", "--nodes", "2500", "--commodities", "1", "-o", "large.json")
	for line, mode := range map[string]int{
		"generate --nodes 2500 -o PIPE": os.O_RDONLY, "convert large.json PIPE": os.O_RDONLY, "solve large.json -q -o PIPE": os.O_RDONLY,
		"batch --list PIPE": os.O_WRONLY, "batch --list -": os.O_WRONLY, "convert PIPE p.mps": os.O_WRONLY, "info PIPE": os.O_WRONLY,
		"verify in/0.json PIPE": os.O_WRONLY, "solve in/0.json --from PIPE": os.O_WRONLY,
		"scenarios PIPE --failures": os.O_WRONLY, "scenarios in/0.json PIPE": os.O_WRONLY,
	} {
		path := filepath.Join(t.TempDir(), "pipe.json")
		if err := syscall.Mkfifo(path, 0o666); err != nil {
			t.Skip(err)
		}
		c := process(t, self, strings.Fields(strings.ReplaceAll(line, "PIPE", path))...)
		stdin, _ := c.StdinPipe()
		if err := c.Start(); err != nil {
			t.Fatal(err)
		}
		if strings.Contains(line, "PIPE") {
			pipe, err := os.OpenFile(path, mode, 0) // this waits for the command to open its end
			if err != nil {
				t.Fatal(err)
			}
			defer pipe.Close()
		} else {
			stdin.Write([]byte(strings.Repeat("\n", 1<<20))) // more than a pipe holds, so this waits too
		}
		c.Process.Signal(syscall.SIGTERM)
		if c.Wait(); c.ProcessState.ExitCode() != exitUnfinished {
			t.Errorf("%s: %v", line, c.ProcessState)
		}
	}
}

func TestSlurmScriptUsesTheAllocation(t *testing.T) {
	script, _ := filepath.Abs("../../scripts/braid.sbatch")
	for variables, want := range map[string]string{
		"":                      "--threads 1 in",
		"SLURM_CPUS_PER_TASK=4": "--threads 4 in",
		"SLURM_CPUS_ON_NODE=64 SLURM_MEM_PER_NODE=0":    "--threads 64 in",
		"SLURM_CPUS_ON_NODE=8 SLURM_MEM_PER_CPU=1000":   "--threads 8 --max-memory 8000MiB in",
		"SLURM_CPUS_ON_NODE=8 SLURM_MEM_PER_NODE=16000": "--threads 8 --max-memory 16000MiB in",
	} {
		c := process(t, "bash", script, "in")
		c.Env = append(strings.Fields(variables), "BRAID=echo", "PATH="+os.Getenv("PATH"))
		if out, err := c.Output(); string(out) != "batch --shard auto "+want+"\n" {
			t.Errorf("%q: %s%v", variables, out, err)
		}
	}
	c := process(t, "bash", script, "in", "--failures")
	c.Env = []string{"BRAID=echo", "BRAID_COMMAND=scenarios", "PATH=" + os.Getenv("PATH")}
	if out, err := c.Output(); string(out) != "scenarios --shard auto --threads 1 in --failures\n" {
		t.Errorf("scenarios: %s%v", out, err)
	}
}
