package chunk

import "github.com/braid/braid/internal/parallel"

// A Dealer sorts the items that some records give into groups, and keeps their order.
// Stripes of the records are counted and then dealt side by side.
type Dealer struct {
	// Start has each group's first place among all the items, and then their number.
	Start []int

	runner  parallel.Runner
	records int
	places  [][]int // by stripe and group
}

// NewDealer calls count for each stripe, which adds the number of its items in each group to sizes.
func NewDealer(runner parallel.Runner, records, groups int, count func(from, to int, sizes []int)) *Dealer {
	const cacheLine = 8                        // places, which keep the stripes apart
	stripes := 1 + records/max(Size, 4*groups) // so that the counts take less room than the records
	d := &Dealer{make([]int, groups+1), runner, records, make([][]int, stripes)}
	runner.Run(stripes, func(_, i int) {
		d.places[i] = make([]int, groups, groups+cacheLine)
		from, to := parallel.Share(records, stripes, i)
		count(from, to, d.places[i])
	})
	for g := range groups {
		at := d.Start[g]
		for _, places := range d.places {
			places[g], at = at, at+places[g]
		}
		d.Start[g+1] = at
	}
	return d
}

// Stripes returns their number.
func (d *Dealer) Stripes() int { return len(d.places) }

// Deal calls task for each stripe, once only. The stripe's next item of group g belongs at
// places[g], which the task then advances.
func (d *Dealer) Deal(task func(stripe, from, to int, places []int)) {
	d.runner.Run(len(d.places), func(_, i int) {
		from, to := parallel.Share(d.records, len(d.places), i)
		task(i, from, to, d.places[i])
	})
}

// Group returns one group of the items, with no room to grow into the next.
func Group[T any](d *Dealer, items []T, g int) []T {
	return items[d.Start[g]:d.Start[g+1]:d.Start[g+1]]
}
