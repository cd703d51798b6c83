package mcnf

import "sync/atomic"

// FindNode returns the node that NodeName gives a name to, or the first of several.
//
// Like the other Find methods, it builds an index at its first call, which clones share. It may
// run beside solves and other lookups.
func (p *Problem) FindNode(name string) (Node, bool) {
	n := p.viewNetwork()
	return find[Node](p.indexes[nodeKind], name, n.Nodes, n.NodeName)
}

// FindArc returns the first arc with a name.
func (p *Problem) FindArc(name string) (Arc, bool) {
	n := p.viewNetwork()
	return find[Arc](p.indexes[arcKind], name, len(n.Arcs), n.ArcName)
}

// FindCommodity returns the first commodity with a name.
func (p *Problem) FindCommodity(name string) (Commodity, bool) {
	n := p.viewNetwork()
	return find[Commodity](p.indexes[commodityKind], name, len(n.Commodities), n.CommodityName)
}

// FindGroup returns the first group with a name.
func (p *Problem) FindGroup(name string) (Group, bool) {
	n := p.viewNetwork()
	return find[Group](p.indexes[groupKind], name, len(n.Groups), n.GroupName)
}

// FindClass returns the first class with a name.
func (p *Problem) FindClass(name string) (Class, bool) {
	return find[Class](p.indexes[classKind], name, p.Classes(), func(c int) string { return p.ClassName(Class(c)) })
}

// FindRow returns the first row of a linear program with a name.
func (p *Problem) FindRow(name string) (Row, bool) {
	names := p.RowNames()
	return find[Row](p.indexes[rowKind], name, len(names), func(i int) string { return names[i] })
}

// FindColumn returns the first column of a linear program with a name.
func (p *Problem) FindColumn(name string) (Column, bool) {
	names := p.ColumnNames()
	return find[Column](p.indexes[columnKind], name, len(names), func(j int) string { return names[j] })
}

// A partKind is a kind of part that has names.
type partKind int

const (
	nodeKind partKind = iota
	arcKind
	commodityKind
	groupKind
	classKind
	rowKind
	columnKind
	partKinds
)

// A nameIndex holds the newest layer of one kind's names. Problems share it while they agree on those.
type nameIndex = atomic.Pointer[nameLayer]

// A nameLayer indexes the parts from start to end, and never changes. It has at least twice as
// many as the next, so layers are few, and lookups between additions rebuild little.
type nameLayer struct {
	earlier    *nameLayer // it ends at start
	start, end int
	first      map[string]int32
}

// reindex gives p an index of its own, for a change to the names from some part on.
func (p *Problem) reindex(kind partKind, from int) {
	var layer *nameLayer
	if old := p.indexes[kind]; old != nil {
		layer = old.Load()
	}
	for layer != nil && layer.end > from {
		layer = layer.earlier
	}
	p.indexes[kind] = new(nameIndex)
	p.indexes[kind].Store(layer)
}

func find[T ~int](index *nameIndex, name string, count int, nameOf func(int) string) (part T, found bool) {
	if index == nil { // no such part was ever added
		return 0, false
	}
	layer := index.Load()
	if layer == nil || layer.end < count {
		layer = layer.extended(count, nameOf)
		index.Store(layer)
	}
	for ; layer != nil; layer = layer.earlier {
		if i, has := layer.first[name]; has {
			part, found = T(i), true
		}
	}
	return part, found
}

// extended returns layers for count parts, given those for fewer, or nil.
func (l *nameLayer) extended(count int, nameOf func(int) string) *nameLayer {
	for l != nil && l.end-l.start < 2*(count-l.end) {
		l = l.earlier
	}
	next := &nameLayer{earlier: l, end: count}
	if l != nil {
		next.start = l.end
	}
	next.first = make(map[string]int32, count-next.start)
	for i := count - 1; i >= next.start; i-- {
		next.first[nameOf(i)] = int32(i)
	}
	return next
}
