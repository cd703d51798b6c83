package mcnf

import (
	"fmt"
	"io"
	"slices"

	"github.com/braid/braid/mcnf/internal/format/stored"
	"github.com/braid/braid/mcnf/internal/model"
)

// WriteJSON writes the whole solution, versioned, for ReadSolution. It leaves out
// the Stats, so the same solution is always the same bytes. A solution that was
// read from a file keeps that file's version.
func (s *Solution) WriteJSON(w io.Writer) error {
	answer := s.answer
	if answer.Problem.LP != nil {
		answer.Pattern = s.digest()
	}
	verdict := stored.Verdict{Status: string(s.Status), Message: s.Message, Measures: model.Measures(s.Quality), Goal: string(s.Goal.stated()), Cost: s.Cost, TotalTime: s.TotalTime}
	return stored.Write(w, verdict, &answer)
}

// ReadSolution reads a file that WriteJSON wrote, plain or compressed.
func ReadSolution(path string) (*Solution, error) { return ReadSolutionWith(path, ReadOptions{}) }

// ReadSolutionWith is ReadSolution within the Threads and MaxMemory of some options.
func ReadSolutionWith(path string, options ReadOptions) (*Solution, error) {
	verdict, answer, err := stored.Read(path, options.internal())
	if err != nil {
		return nil, publicError(err)
	}
	status, goal := Status(verdict.Status), Objective(verdict.Goal)
	if !slices.Contains([]Status{Optimal, Infeasible, Unbounded, Limit, Interrupted, Stalled}, status) {
		return nil, &FileError{File: path, Err: fmt.Errorf("%q is not a status", status)}
	}
	if err := goal.validate(); err != nil {
		return nil, &FileError{File: path, Err: err}
	}
	if status != Unbounded {
		answer.Ray = nil
	}
	s := newSolution(Summary{Status: status, Message: verdict.Message, Quality: Quality(verdict.Measures), Goal: goal, Cost: verdict.Cost, TotalTime: verdict.TotalTime}, *answer)
	s.read = true
	return s, nil
}
