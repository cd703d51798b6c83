package lu

import "github.com/braid/braid/internal/buffer"

// buckets lists items by a count. Those with a count of 0 are in no list.
type buckets struct {
	first                 []int32 // by count; -1 ends a list
	next, previous, count []int32 // by item
	size                  int     // the items that are listed
}

func (b *buckets) reset(items, most int) {
	b.first = buffer.Zeroed(b.first, most+1)
	b.size = 0
	for n := range b.first {
		b.first[n] = -1
	}
	b.next, b.previous, b.count = buffer.Zeroed(b.next, items), buffer.Zeroed(b.previous, items), buffer.Zeroed(b.count, items)
}

func (b *buckets) head(count int) int32 {
	if count >= len(b.first) {
		return -1
	}
	return b.first[count]
}

// move gives an item a new count.
func (b *buckets) move(item int32, count int) {
	if old := b.count[item]; old > 0 {
		next, previous := b.next[item], b.previous[item]
		b.size--
		if previous < 0 {
			b.first[old] = next
		} else {
			b.next[previous] = next
		}
		if next >= 0 {
			b.previous[next] = previous
		}
	}
	b.count[item] = int32(count)
	if count > 0 {
		next := b.first[count]
		b.next[item], b.previous[item], b.first[count] = next, -1, item
		b.size++
		if next >= 0 {
			b.previous[next] = item
		}
	}
}
