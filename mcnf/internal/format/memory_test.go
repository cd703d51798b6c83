package format

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/braid/braid/internal/machine"
)

// Each text is a few words over and over, which cost the most memory for their length.
func TestReadersKeepToTheMemoryLimit(t *testing.T) {
	if testing.Short() {
		t.Skip("it goes through megabytes of text")
	}
	const size, limit = 3 << 20, 16 << 20
	const json, arcs, demands = `{"format": "braid-model", "version": 1, `, "from,to,cost\na,b,1\n", "from,to,amount\na,b,1\n"
	fill := func(unit string) string { return strings.Repeat(unit, size/len(unit)) }
	for name, c := range map[string]struct {
		files    []string
		tooLarge bool // a higher limit would help
	}{
		"empty objects": {[]string{"p.json", json + `"arcs": [` + fill("{},") + "{}]}"}, false},
		"nested lists":  {[]string{"p.json", json + `"arcs": ` + fill("[")}, false},
		"empty names":   {[]string{"p.json", json + `"nodes": [` + fill(`"",`) + `""]}`}, true},
		"wide header":   {[]string{"arcs.csv", "from,to,cost" + fill(",x"), "demands.csv", demands}, false},
		"wide row":      {[]string{"arcs.csv", arcs + fill("\"\n\",,,,,,"), "demands.csv", demands}, false},
		"csv arcs":      {[]string{"arcs.csv", arcs + fill("a,b,1\n"), "demands.csv", demands}, true},
		"od demands":    {[]string{"p.od", "2 0 400000000\n" + fill("1 2 1\n")}, true},
		"dimacs nodes":  {[]string{"p.min", "p min 400000000 0"}, true},
		"dimacs arcs":   {[]string{"p.min", "p min 2 400000000\n" + fill("a 1 2 1 1 1\n")}, true},
		"canad arcs":    {[]string{"p.dat", "2 400000000 0\n" + fill("1 2 1 1 0\n")}, true},
		"tntp trips":    {[]string{"T_net.tntp", townLinks, "T_trips.tntp", townTrips + fill("2:1;")}, true},
		"mnetgen, all":  {[]string{"p.nod", "10000 2 1 0", "p.arc", strings.Repeat("1 1 2 -1 1 1 0\n", 10_000), "p.sup", "", "p.mut", ""}, true},
		"mps headers":   {[]string{"p.mps", "ROWS\n N c\n" + fill("RHS\n")}, false},
		"mps blanks":    {[]string{"p.mps", "ROWS\n N c\n" + fill("\n") + "COLUMNS\n x y 1\nENDATA"}, false},
		"mps columns":   {[]string{"p.mps", "ROWS\n N c\nCOLUMNS\n" + fill("x c 1\ny c 1\n") + "ENDATA"}, true},
		"zip":           {[]string{"p.zip", zipped("p.od", strings.Repeat(" ", limit))}, true},
	} {
		path := filepath.Join(folder(t, c.files...), c.files[0])
		var err error
		used := allocated(func() { _, err = ReadFile(path, Options{MaxMemory: limit}) })
		// What is counted includes garbage, which is not all there at once.
		if err == nil || errors.Is(err, machine.ErrMemory) != c.tooLarge || used > 3*limit {
			t.Errorf("%s allocates %d MB, and gives %v", name, used>>20, err)
		}
	}
}
