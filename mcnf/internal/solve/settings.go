package solve

import (
	"io"
	"time"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/model"
)

// Settings are those of package mcnf, checked and with their defaults filled in.
type Settings struct {
	Tolerance     float64
	Threads       int
	MaxIterations int
	MaxMemory     int64
	Vertex        bool

	Pricing   Pricing
	Start     Start
	Phase1Gap float64
	From      *model.Point // of a problem with the same shape, or nil
	Options   ipm.Options

	Log     io.Writer
	Kernels string    // their name, for the log
	Began   time.Time // when the caller took the problem up
}

// Start names a way to find the first point of the coupled problem.
type Start string

// The starts. Previous is the one from Settings.From.
const (
	Auto     Start = "auto"
	Cold     Start = "cold"
	Paper    Start = "paper"
	Warm     Start = "warm"
	Previous Start = "previous"
)
