package solve_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/braid/braid/internal/shared"
	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/format"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/solve"
	"github.com/braid/braid/mcnf/internal/whole"
	"github.com/braid/braid/sparse"
)

var (
	withLarge = flag.Bool("large", false, "solve the largest general programs too")
	large     = []string{"cre-b", "d2q06c", "d6cube", "degen3", "dfl001", "fit2d", "maros-r7", "osa-07", "pilot87", "nsct1", "radio"}
	rescale   = flag.Float64("rescale", 0, "scale the general programs' rows and columns at random, by up to this many decades")
)

// eachProgram runs a test on each of a set of public general programs, or only on those named.
func eachProgram(t *testing.T, set string, test func(t *testing.T, p *model.Problem) (objective float64), only ...string) {
	folder, present := shared.Folder()
	table, err := os.ReadFile(filepath.Join(folder, set, "optima.tsv"))
	if !present || err != nil || testing.Short() {
		t.Skip("the public instances are absent, or the run is short")
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		f := strings.Split(line, "\t") // file, flags, optimum, source
		name := strings.TrimSuffix(f[0], ".mps.bz2")
		if len(only) > 0 && !slices.Contains(only, name) {
			continue
		}
		t.Run(name, func(t *testing.T) {
			if slices.Contains(large, name) && !*withLarge {
				t.Skip("needs -large")
			}
			p, err := format.ReadFile(filepath.Join(folder, set, f[0]), format.Options{Relax: f[1] == "--relax"})
			if err != nil {
				t.Fatal(err)
			}
			scale(p.LP, *rescale)
			want, _ := strconv.ParseFloat(f[2], 64)
			if got := test(t, p); !(math.Abs(got/want-1) <= 1e-6) {
				t.Errorf("the objective is %v, not %v", got, want)
			}
		})
	}
}

// scale changes the units of the rows and columns, which leaves the optimum as it is.
func scale(lp *model.LP, decades float64) {
	random, rows := rand.New(rand.NewPCG(1, 1)), make([]float64, lp.A.Rows)
	draw := func() float64 { return math.Pow(10, decades*(2*random.Float64()-1)) }
	for i := range rows {
		rows[i] = draw()
		lp.RowLower[i], lp.RowUpper[i] = rows[i]*lp.RowLower[i], rows[i]*lp.RowUpper[i]
	}
	for j := range lp.Cost {
		factor := draw()
		lp.Cost[j], lp.Lower[j], lp.Upper[j] = factor*lp.Cost[j], lp.Lower[j]/factor, lp.Upper[j]/factor
		index, values := lp.A.Col(j)
		for p, i := range index {
			values[p] *= factor * rows[i]
		}
	}
}

func TestGeneralPrograms(t *testing.T) {
	optimum := func(t *testing.T, p *model.Problem) float64 {
		result, err := new(solve.Solver).Solve(t.Context(), p, solve.Settings{Tolerance: 1e-8, Threads: 1, MaxIterations: 500, MaxMemory: 1 << 32, Start: whole.Auto})
		if err != nil {
			t.Fatal(err)
		}
		if t.Log(result.Stats.Iterations, "iterations"); result.Status != solve.Optimal {
			t.Errorf("%s: %+v", result.Status, result.Measures)
		}
		return result.Measures.Objective
	}
	eachProgram(t, "lp", optimum)
	eachProgram(t, "lp-hard", optimum)
}

// This is the path that an embedder of package ipm gets: no presolve and no rescue.
func TestGeneralProgramsOnTheLoopAlone(t *testing.T) {
	eachProgram(t, "lp", func(t *testing.T, p *model.Problem) float64 {
		a, problem := standardForm(p.LP)
		var err error
		if problem.System, err = ipm.NewCholesky(a, ipm.Options{}); err != nil {
			t.Fatal(err)
		}
		result, err := new(ipm.Solver).Solve(t.Context(), problem, new(ipm.Point), ipm.Settings{})
		if t.Log(result.Iterations, "iterations"); err != nil || result.Status != ipm.Optimal {
			t.Errorf("%+v, %v", result, err)
		}
		return p.LP.Sense() * result.Objective
	})
}

// These programs stall without the scaling and regularisation of a general matrix.
func TestGeneralProgramsOnAWrappedSystem(t *testing.T) {
	eachProgram(t, "lp", func(t *testing.T, p *model.Problem) float64 {
		a, problem := standardForm(p.LP)
		bare, err := ipm.NewCholesky(a, ipm.Options{})
		if err != nil {
			t.Fatal(err)
		}
		var results [2]ipm.Result
		for i, system := range []ipm.System{bare, struct{ ipm.System }{bare}} {
			problem.System = system
			results[i], err = new(ipm.Solver).Solve(t.Context(), problem, new(ipm.Point), ipm.Settings{})
			if err != nil {
				t.Fatal(err)
			}
		}
		if results[1] != results[0] || results[1].Status != ipm.Optimal {
			t.Errorf("wrapped: %+v; bare: %+v", results[1], results[0])
		}
		return p.LP.Sense() * results[1].Objective
	}, "fffff800", "grow7", "grow22")
}

// standardForm gives each row a variable for its activity, shifts the variables to
// their bounds, and splits the free ones.
func standardForm(lp *model.LP) (*sparse.CSC, ipm.Problem) {
	a := &sparse.CSC{Rows: lp.A.Rows, Start: []int32{0}}
	p := ipm.Problem{RHS: make([]float64, a.Rows), Offset: lp.Sense() * lp.Offset}
	add := func(rows []int32, values []float64, cost, lower, upper float64) {
		origin, signs := lower, []float64{1}
		if math.IsInf(lower, -1) && math.IsInf(upper, 1) {
			origin, signs = 0, []float64{1, -1}
		} else if math.IsInf(lower, -1) {
			origin, signs = upper, []float64{-1}
		}
		p.Offset += origin * cost
		for k, i := range rows {
			p.RHS[i] -= origin * values[k]
		}
		for _, sign := range signs {
			for k, i := range rows {
				a.Index, a.Value = append(a.Index, i), append(a.Value, sign*values[k])
			}
			a.Cols, a.Start = a.Cols+1, append(a.Start, int32(len(a.Index)))
			p.Cost, p.Upper = append(p.Cost, sign*cost), append(p.Upper, upper-lower)
		}
	}
	for j, cost := range lp.Cost {
		rows, values := lp.A.Col(j)
		add(rows, values, lp.Sense()*cost, lp.Lower[j], lp.Upper[j])
	}
	for i, lower := range lp.RowLower {
		add([]int32{int32(i)}, []float64{-1}, 0, lower, lp.RowUpper[i])
	}
	return a, p
}
