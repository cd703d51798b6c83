package main

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// cityWeights are the published weights of tolls and lengths.
var cityWeights = map[string][]string{
	"ChicagoSketch": {"--toll-weight", "0.02", "--distance-weight", "0.04"},
	"Philadelphia":  {"--toll-weight", "0.055"},
}

var trafficCities = []string{"traffic/ChicagoSketch_net.tntp.gz", "city/BerlinCenter_net.tntp.gz", "traffic/Philadelphia_net.tntp.gz"}

func equilibriumFlags(name string, more ...string) []string {
	return slices.Concat([]string{"--objective", "equilibrium"}, cityWeights[strings.TrimSuffix(name, "_net")], more)
}

// traffic times each city's equilibrium at three tolerances.
func (b *bench) traffic() error {
	stick, err := b.yardstick()
	if err != nil {
		return err
	}
	header("Network", "To 1e-4", "To 1e-8", "To 1e-12", "Rounds to 1e-8", "Yardsticks to 1e-8", "MB")
	return b.each(trafficCities, func(name, path string) error {
		to := func(tolerance string) contender { return b.solve(path, equilibriumFlags(name, "--tol", tolerance)...) }
		r, err := compare(to("1e-4"), to("1e-8"), to("1e-12"))
		if err != nil {
			return err
		}
		row(strings.TrimSuffix(name, "_net"), figure(r[0].seconds), figure(r[1].seconds), figure(r[2].seconds),
			fmt.Sprint(r[1].summary().PricingRounds), fmt.Sprintf("%.2g", r[1].seconds/stick), r[1].memory())
		return nil
	})
}

// classes sets a city with three classes, and with hard limits, against its plain equilibrium. All are read from tables.
func (b *bench) classes() error {
	header("Network", "Plain", "Three classes", "Over plain", "Hard limits", "Over plain", "Links limited")
	return b.each(trafficCities, func(name, path string) error {
		plain, classes, limits := filepath.Join(b.work, name), filepath.Join(b.work, name+"-classes"), filepath.Join(b.work, name+"-limits")
		loads := filepath.Join(b.work, "loads.csv")
		for _, folder := range []string{plain, classes, limits} {
			if err := b.braid(slices.Concat([]string{"convert", path, folder + "/"}, equilibriumFlags(name))...); err != nil {
				return err
			} else if err := listDemands(folder); err != nil {
				return err
			}
		}
		base, err := b.solve(plain, "--objective", "equilibrium", "--tol", "1e-4", "--loads", loads)()
		if err != nil {
			return err
		}
		limited, err := limitBusiest(limits, loads, base.summary().Cost)
		if err := cmp.Or(err, shareAmongClasses(classes)); err != nil {
			return err
		}
		equilibrium := func(folder string) contender { return b.solve(folder, "--objective", "equilibrium") }
		r, err := compare(equilibrium(plain), equilibrium(classes), equilibrium(limits))
		if err != nil {
			return err
		}
		row(strings.TrimSuffix(name, "_net"), figure(r[0].seconds), figure(r[1].seconds), figure(r[1].seconds/r[0].seconds),
			figure(r[2].seconds), figure(r[2].seconds/r[0].seconds), fmt.Sprint(limited))
		return nil
	})
}

// listDemands replaces the supplies that convert writes, two rows for each trip, by a planner's table of demands.
func listDemands(folder string) error {
	path := filepath.Join(folder, "supplies.csv")
	supplies, err := readSheet(path)
	if err != nil {
		return err
	}
	demands := sheet{{"from", "to", "amount"}}
	for i := 1; i+1 < len(supplies); i += 2 {
		from, to := i, i+1
		if supplies.number(from, "supply") < 0 {
			from, to = to, from
		}
		if supplies.cell(from, "commodity") != supplies.cell(to, "commodity") {
			return fmt.Errorf("commodity %s is not one trip", supplies.cell(i, "commodity"))
		}
		demands = append(demands, []string{supplies.cell(from, "node"), supplies.cell(to, "node"), supplies.cell(from, "supply")})
	}
	return cmp.Or(os.Remove(path), writeSheets(folder, map[string]sheet{"demands.csv": demands}))
}

// shareAmongClasses gives cars, vans and lorries each a share of every demand's load. They differ in size and in
// their weights on tolls, and lorries take a fifth longer on every tenth link.
func shareAmongClasses(folder string) error {
	arcs, err := readSheet(filepath.Join(folder, "arcs.csv"))
	demands, other := readSheet(filepath.Join(folder, "demands.csv"))
	if err := cmp.Or(err, other); err != nil {
		return err
	}
	classes, shared, costs := sheet{{"class", "size", "toll_weight"}}, sheet{{"from", "to", "amount", "class"}}, sheet{{"class", "arc", "cost"}}
	for _, c := range []struct {
		name                    string
		share, size, tollWeight float64
	}{{"car", 0.6, 1, 0.06}, {"van", 0.25, 1.5, 0.04}, {"lorry", 0.15, 2.5, 0.02}} {
		classes = append(classes, []string{c.name, numeral(c.size), numeral(c.tollWeight)})
		for i := 1; i < len(demands); i++ {
			shared = append(shared, []string{demands.cell(i, "from"), demands.cell(i, "to"), numeral(demands.number(i, "amount") * c.share / c.size), c.name})
		}
	}
	for i := 1; i < len(arcs); i += 10 {
		costs = append(costs, []string{"lorry", arcs.cell(i, "arc"), numeral(1.2 * arcs.number(i, "cost"))})
	}
	return writeSheets(folder, map[string]sheet{"classes.csv": classes, "demands.csv": shared, "costs.csv": costs})
}

// limitBusiest limits the hundredth of the links with the highest load over nominal, and any other
// above the limit, to 1.5 times nominal. Each demand may go unserved for five times the mean cost of a trip.
func limitBusiest(folder, loadsFile string, totalCost float64) (limited int, err error) {
	const limit, share, trips = 1.5, 0.01, 5
	arcs, err := readSheet(filepath.Join(folder, "arcs.csv"))
	demands, second := readSheet(filepath.Join(folder, "demands.csv"))
	loads, third := readSheet(loadsFile)
	if err := cmp.Or(err, second, third); err != nil {
		return 0, err
	}
	ratios, total := make([]float64, len(arcs)), 0.0
	for i := 1; i < len(arcs); i++ {
		ratios[i] = loads.number(i, "load_over_nominal")
	}
	least := math.Min(limit, slices.Sorted(slices.Values(ratios))[int((1-share)*float64(len(ratios)))])
	for i := 1; i < len(arcs); i++ {
		if ratios[i] > least {
			arcs.set(i, "capacity", numeral(limit*arcs.number(i, "nominal")))
			limited++
		}
	}
	for i := 1; i < len(demands); i++ {
		total += demands.number(i, "amount")
	}
	for i := 1; i < len(demands); i++ {
		demands.set(i, "penalty", numeral(trips*totalCost/total))
	}
	return limited, writeSheets(folder, map[string]sheet{"arcs.csv": arcs, "demands.csv": demands})
}
