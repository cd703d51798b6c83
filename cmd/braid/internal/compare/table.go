package compare

import (
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/braid/braid/internal/cell"
)

// shownRows is the length of the short table.
const shownRows = 10

// Figure formats a number, or returns "" for none.
func Figure[T float64 | int](format string, v *T) string {
	if v == nil {
		return ""
	}
	return fmt.Sprintf(format, *v)
}

// Percent formats a share with its sign, or returns "" for none.
func Percent(share *float64) string {
	if share == nil {
		return ""
	}
	return fmt.Sprintf("%+.2f%%", 100**share)
}

// baseRow returns the base as a row that comes before the others, with the rank 0.
func (r Ranking) baseRow() Row {
	return Row{Scenario: "(base)", Status: r.Base.BaseStatus, Objective: r.Base.BaseObjective, Effect: Effect{Unserved: r.Base.BaseUnserved}}
}

// WriteCSV writes the base and all the scenarios.
func (r Ranking) WriteCSV(w io.Writer) error {
	const digits = "%.12g"
	out := csv.NewWriter(w) // it keeps its first error
	_ = out.Write([]string{"rank", "scenario", "status", "objective", "change", "relative_change", "unserved", "new_bottlenecks", "worst_new_bottlenecks", "changes", "message"})
	for rank, row := range append([]Row{r.baseRow()}, r.Rows...) {
		_ = out.Write([]string{strconv.Itoa(rank), cell.Guard(row.Scenario), string(row.Status),
			Figure(digits, row.Objective), Figure(digits, row.Change), Figure(digits, row.ChangeShare()), Figure(digits, row.Unserved),
			Figure("%d", row.NewBottlenecks), strings.Join(row.WorstBottlenecks, "; "), row.Changes, cell.Guard(row.Message)})
	}
	out.Flush()
	return out.Error()
}

// WriteShort writes the base and the first few scenarios, for a terminal.
func (r Ranking) WriteShort(w io.Writer) error {
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(out, "rank\tscenario\tstatus\tobjective\tchange\t\tunserved\tnew bottlenecks")
	for rank, row := range append([]Row{r.baseRow()}, r.Rows[:min(len(r.Rows), shownRows)]...) {
		name := strings.Join(strings.Fields(row.Scenario), " ")
		fmt.Fprintln(out, strings.Join([]string{strconv.Itoa(rank), name, string(row.Status), Figure("%.10g", row.Objective),
			Figure("%+.6g", row.Change), Percent(row.ChangeShare()), Figure("%.6g", row.Unserved), Figure("%d", row.NewBottlenecks)}, "\t"))
	}
	if more := len(r.Rows) - shownRows; more > 0 {
		fmt.Fprintf(out, "and %d more: --table and --report list them all\n", more)
	}
	return out.Flush()
}
