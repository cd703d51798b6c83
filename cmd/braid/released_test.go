package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/braid/braid/internal/promise"
)

func TestReleasedCommandsFlagsCodesAndKeysAreKept(t *testing.T) {
	listing, _ := filepath.Abs("testdata/released.txt")
	promise.Keep(t, listing, append(commandsAndFlags(), codesAndKeys(t)...))
}

var flagInUsage = regexp.MustCompile(`(?m)^ +(?:-\w, )?--([\w-]+)`)

func commandsAndFlags() (features []string) {
	root := new(app).rootCommand()
	root.InitDefaultCompletionCmd()
	root.InitDefaultHelpCmd()
	root.InitDefaultVersionFlag()
	for _, c := range append(root.Commands(), root) {
		features = append(features, "command "+c.CommandPath())
		for _, match := range flagInUsage.FindAllStringSubmatch(c.Flags().FlagUsages(), -1) {
			f := c.Flags().Lookup(match[1])
			name := fmt.Sprintf("flag %s --%s", c.CommandPath(), f.Name)
			features = append(features, fmt.Sprintf("%s is a %s, by default %q", name, f.Value.Type(), f.DefValue))
			if f.Shorthand != "" {
				features = append(features, name+" is also -"+f.Shorthand)
			}
			if w, ok := f.Value.(*word); ok {
				for _, choice := range w.words {
					features = append(features, name+" takes "+choice)
				}
			}
		}
	}
	return features
}

// codesAndKeys runs the commands, and lists their exit codes and what their JSON holds.
func codesAndKeys(t *testing.T) (features []string) {
	instances(t, 1)
	for name, text := range map[string]string{"feasible.min": feasible, "infeasible.min": infeasible, "unbounded.min": unbounded, "bad.min": "p min x"} {
		put(t, name, text)
	}
	for _, line := range []string{
		"solve feasible.min --json -o s.json", "solve infeasible.min --json", "solve unbounded.min --json", "solve bad.min --json",
		"solve in/0.json --json --max-iterations 1", "solve feasible.min --json --from s.json", "solve", "solve feasible.min --no-such-flag",
		"verify feasible.min s.json", "verify infeasible.min s.json", "convert in/0.json p.mps", "convert bad.min p.json",
		"info in/0.json --json", "info p.mps --json", "info bad.min", "generate -o g.json", "generate --nodes 1", "version",
		"batch feasible.min --out out", "batch --out out feasible.min", "batch bad.min", "batch infeasible.min", "batch unbounded.min", "batch in --max-iterations 1", "batch",
	} {
		r := braid(t, "", strings.Fields(line)...)
		features = append(features, fmt.Sprintf("run %s: exits with %d", line, r.code))
		if strings.HasPrefix(r.stdout, "{") {
			features = append(features, keys(t, "run "+line+": ", []byte(r.stdout))...)
		}
	}
	stored, _ := filepath.Glob("out/*.result.json")
	for _, path := range stored {
		text, _ := os.ReadFile(path)
		features = append(features, keys(t, "stored result: ", text)...)
	}
	return features
}

func keys(t *testing.T, prefix string, text []byte) (features []string) {
	var object map[string]json.RawMessage
	if err := json.Unmarshal(text, &object); err != nil {
		t.Fatalf("%s%v in %s", prefix, err, text)
	}
	for key, value := range object {
		kind := map[byte]string{'{': "an object", '[': "an array", '"': "a string", 't': "a boolean", 'f': "a boolean"}[value[0]]
		if key == "status" {
			kind = string(value)
		} else if kind == "" {
			kind = "a number or null"
		} else if value[0] == '{' {
			features = append(features, keys(t, prefix+key+".", value)...)
		}
		features = append(features, prefix+key+" is "+kind)
	}
	return features
}
