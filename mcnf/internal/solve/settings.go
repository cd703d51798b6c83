package solve

import (
	"io"
	"time"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/progress"
	"github.com/braid/braid/mcnf/internal/whole"
)

// Settings are those of package mcnf, checked and with their defaults filled in.
type Settings struct {
	Tolerance     float64
	Threads       int
	MaxIterations int
	MaxMemory     int64
	Vertex        bool

	Pricing   Pricing
	Start     whole.Start
	Phase1Gap float64
	From      *model.Point // of a problem with the same shape, or nil
	Options   ipm.Options
	// FreeWeight lets column generation lower the problem's LevelCost to one that suits the costs.
	FreeWeight bool
	// PivotFrom is the optimum of a kindred problem on the same network, or nil. A small network
	// is solved from there by the simplex method.
	PivotFrom *model.Point
	// Tentative says that such a vertex is of use even if it fails the check. It comes back as Stalled.
	Tentative bool

	Log      io.Writer
	Progress func(progress.Iteration)
	Kernels  string    // their name, for the log
	Began    time.Time // when the caller took the problem up
}
