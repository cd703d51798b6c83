package mcnf

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"sync"

	"github.com/braid/braid/mcnf/internal/model"
)

var errNetwork = errors.New("the problem is a network, so it has no rows or columns: Problem.Program gives its linear program")

// AddRow adds a constraint to a linear program: lower ≤ Σ coefficient·value ≤ upper. A side
// with no bound is −Unlimited or Unlimited. The row has no coefficients yet.
func (p *Problem) AddRow(name string, lower, upper float64) Row {
	lp := p.program(rowNameList | rowLowerList | rowUpperList)
	i := len(lp.RowNames)
	p.reindex(rowKind, i)
	lp.RowNames = append(lp.RowNames, cmp.Or(name, strconv.Itoa(i+1)))
	lp.RowLower, lp.RowUpper = append(lp.RowLower, model.Bound(lower)), append(lp.RowUpper, model.Bound(upper))
	return Row(i)
}

// AddColumn adds a variable to a linear program, with its cost and its bounds.
func (p *Problem) AddColumn(name string, cost, lower, upper float64) Column {
	lp := p.program(columnNameList | costList | lowerList | upperList)
	j := len(lp.ColNames)
	p.reindex(columnKind, j)
	lp.ColNames, lp.Cost = append(lp.ColNames, cmp.Or(name, strconv.Itoa(j+1))), append(lp.Cost, cost)
	lp.Lower, lp.Upper = append(lp.Lower, model.Bound(lower)), append(lp.Upper, model.Bound(upper))
	return Column(j)
}

// SetCoefficient sets a column's coefficient in a row, or with 0 takes it away. It takes
// constant time, in any order: the matrix is built when it is next needed.
func (p *Problem) SetCoefficient(i Row, j Column, value float64) {
	lp := p.program(0)
	if !p.has("Row", int(i), len(lp.RowNames)) || !p.has("Column", int(j), len(lp.ColNames)) {
		return
	} else if !(math.Abs(value) < model.Infinite) {
		p.fail(fmt.Errorf("column %s has the coefficient %g in row %s, which is not finite", lp.ColNames[j], value, lp.RowNames[i]))
		return
	}
	pending := &p.shared.coefficients
	if pending.values == nil {
		pending.values = map[model.Cell]float64{}
	}
	pending.values[model.Cell{Row: int32(i), Column: int32(j)}] = value
}

// Coefficient returns a column's coefficient in a row.
func (p *Problem) Coefficient(i Row, j Column) float64 {
	lp := p.viewProgram()
	_, _ = lp.RowNames[i], lp.ColNames[j] // panics if there is no such part
	pending := &p.shared.coefficients
	pending.Lock()
	defer pending.Unlock()
	value, set := pending.values[model.Cell{Row: int32(i), Column: int32(j)}]
	if !set && int(i) < lp.A.Rows && int(j) < lp.A.Cols {
		return lp.A.At(int(i), int(j))
	}
	return value
}

// pendingCoefficients are those that a program's matrix does not hold yet. The lock is for
// the calls that may run side by side, the first of which builds the matrix.
type pendingCoefficients struct {
	sync.Mutex
	values map[model.Cell]float64
}

// enter brings a program's matrix up to date.
func (c *pendingCoefficients) enter(lp *model.LP) {
	c.Lock()
	defer c.Unlock()
	if len(c.values) > 0 || lp.A.Rows < len(lp.RowNames) || lp.A.Cols < len(lp.ColNames) {
		lp.A, c.values = lp.MatrixWith(c.values), nil
	}
}

// SetRowBounds changes a row's bounds. Its right-hand side is the one that is finite, or both in an equation.
func (p *Problem) SetRowBounds(i Row, lower, upper float64) {
	if lp := p.program(rowLowerList | rowUpperList); p.has("Row", int(i), len(lp.RowNames)) {
		lp.RowLower[i], lp.RowUpper[i] = model.Bound(lower), model.Bound(upper)
	}
}

// RowBounds returns a row's bounds, which are infinite where there are none.
func (p *Problem) RowBounds(i Row) (lower, upper float64) {
	lp := p.viewProgram()
	return lp.RowLower[i], lp.RowUpper[i]
}

// SetColumnBounds changes a column's bounds.
func (p *Problem) SetColumnBounds(j Column, lower, upper float64) {
	if lp := p.program(lowerList | upperList); p.has("Column", int(j), len(lp.ColNames)) {
		lp.Lower[j], lp.Upper[j] = model.Bound(lower), model.Bound(upper)
	}
}

// ColumnBounds returns a column's bounds, which are infinite where there are none.
func (p *Problem) ColumnBounds(j Column) (lower, upper float64) {
	lp := p.viewProgram()
	return lp.Lower[j], lp.Upper[j]
}

// SetColumnCost changes a column's coefficient in the objective.
func (p *Problem) SetColumnCost(j Column, cost float64) {
	if lp := p.program(costList); p.has("Column", int(j), len(lp.ColNames)) {
		lp.Cost[j] = cost
	}
}

// ColumnCost returns a column's coefficient in the objective.
func (p *Problem) ColumnCost(j Column) float64 { return p.viewProgram().Cost[j] }

// SetMaximize says whether a linear program's objective is maximised. At first it is minimised.
func (p *Problem) SetMaximize(maximize bool) { p.program(0).Maximize = maximize }

// Maximize reports whether the problem is a linear program whose objective is maximised.
func (p *Problem) Maximize() bool { return p.viewProgram().Maximize }

// SetOffset sets the constant in a linear program's objective.
func (p *Problem) SetOffset(offset float64) { p.program(0).Offset = offset }

// Offset returns the constant in a linear program's objective.
func (p *Problem) Offset() float64 { return p.viewProgram().Offset }

// IsProgram reports whether the problem is a linear program, and not a network.
func (p *Problem) IsProgram() bool { return p.model.LP != nil }

// RowName returns a row's name.
func (p *Problem) RowName(i Row) string { return p.RowNames()[i] }

// ColumnName returns a column's name.
func (p *Problem) ColumnName(j Column) string { return p.ColumnNames()[j] }

// RowNames returns the names of a linear program's rows. The caller must not change them.
func (p *Problem) RowNames() []string { return p.viewProgram().RowNames }

// ColumnNames returns the names of a linear program's columns. The caller must not change them.
func (p *Problem) ColumnNames() []string { return p.viewProgram().ColNames }

// viewProgram returns the program, or an empty one. Its matrix may lag: view brings that up to date.
func (p *Problem) viewProgram() *model.LP {
	if p.model.LP == nil {
		return new(model.LP)
	}
	return p.model.LP
}
