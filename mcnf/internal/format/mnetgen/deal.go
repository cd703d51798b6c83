package mnetgen

import (
	"unsafe"

	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// deal distributes the items of some records to the commodities that own them, in order.
// owners has each record's commodity, or everyCommodity, and list says where a commodity's
// items go. It reports whether they fit in memory.
func deal[T any](m *parser, s *text.Scanner, owners []int32, item func(record int) T, list func(*model.Commodity) *[]T) bool {
	d := chunk.NewDealer(m.Runner, len(owners), len(m.Commodities), func(from, to int, sizes []int) {
		common := 0
		for _, k := range owners[from:to] {
			if k == everyCommodity {
				common++
			} else {
				sizes[k]++
			}
		}
		for k := range sizes {
			sizes[k] += common
		}
	})
	total := d.Start[len(m.Commodities)]
	if !m.Affords(s, int64(total)*int64(unsafe.Sizeof(*new(T)))) {
		return false
	}
	items := make([]T, total)
	d.Deal(func(_, from, to int, places []int) {
		for record := from; record < to; record++ {
			users, value := places, item(record)
			if k := owners[record]; k != everyCommodity {
				users = users[k : k+1]
			}
			for u, at := range users {
				items[at], users[u] = value, at+1
			}
		}
	})
	for k := range m.Commodities {
		if own := chunk.Group(d, items, k); len(own) > 0 {
			*list(&m.Commodities[k]) = own
		}
	}
	return true
}
