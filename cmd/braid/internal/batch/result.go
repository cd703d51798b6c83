package batch

import (
	"context"
	"encoding/json"
	"errors"
	"math"

	"github.com/braid/braid/cmd/braid/internal/compare"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf"
)

// Error is the status of an input that could not be read, solved or stored.
const Error mcnf.Status = "error"

// Failure returns a summary that reports err, keeping any work already counted.
func Failure(s mcnf.Summary, err error) mcnf.Summary {
	if s.Status == "" {
		s.Quality = mcnf.Quality{Objective: math.NaN(), DualObjective: math.NaN(), Gap: math.NaN(), PrimalResidual: math.NaN(), DualResidual: math.NaN()}
		s.Kernels, _ = kernels.Variant()
	}
	s.Status, s.Message = Error, err.Error()
	if errors.Is(err, context.Canceled) {
		s.Status = mcnf.Interrupted
	}
	return s
}

// Result is what became of one input or scenario.
type Result struct {
	Origin
	mcnf.Summary
}

// Origin holds the keys that a batch adds to those of a summary.
type Origin struct {
	Scenario        string   `json:"scenario,omitempty"`
	File            string   `json:"file"`
	Solution        string   `json:"solution,omitempty"` // its file in the folder
	Loads           string   `json:"loads,omitempty"`    // likewise
	Reused          bool     `json:"reused,omitempty"`   // from an earlier run
	Warnings        []string `json:"warnings,omitempty"`
	*compare.Effect          // of a scenario that was solved
}

// subject names the input or the scenario in a message.
func (o Origin) subject() string {
	if o.Scenario != "" {
		return "scenario " + o.Scenario
	}
	return o.File
}

// Line returns the result as one line of JSON.
func (r Result) Line() []byte { return joined(r.Origin, r.Summary) }

// warned is the key that a lone solve adds to those of its summary.
type warned struct {
	Warnings []string `json:"warnings,omitempty"`
}

// SummaryLine returns a summary and the reader's warnings as one line of JSON.
func SummaryLine(s mcnf.Summary, warnings []string) []byte { return joined(warned{warnings}, s) }

// joined writes the keys of head and of the summary as one object.
func joined[T Origin | record | warned](head T, s mcnf.Summary) []byte {
	first, _ := json.Marshal(head) // neither has a value that JSON cannot hold
	second, _ := s.MarshalJSON()
	if string(first) == "{}" {
		return append(second, '\n')
	}
	return append(append(append(first[:len(first)-1], ','), second[1:]...), '\n')
}
