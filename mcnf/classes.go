package mcnf

import (
	"cmp"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// AddClass adds a kind of vehicle or product. Under every objective, one unit of it takes size of
// each capacity, and adds size to each load. Supplies, flows and a commodity's own bounds count
// units. A commodity with no class has the size 1.
func (p *Problem) AddClass(name string, size float64) Class {
	n := p.network()
	n.Classes = append(n.Classes, model.Class{Name: name, Size: size})
	return Class(len(n.Classes) - 1)
}

func (p *Problem) class(c Class) *model.Class {
	return element(p, "Class", p.network().Classes, int(c))
}

// SetClass puts a commodity in a class. It keeps its own origins and destinations, and its own
// costs stand over the class's.
func (p *Problem) SetClass(k Commodity, c Class) {
	p.class(c) // records a mistake if there is no such class
	p.commodity(k).Class = int32(c) + 1
}

// SetClassTollWeight says what a unit of toll costs a class, in place of the network's weight.
func (p *Problem) SetClassTollWeight(c Class, weight float64) {
	class := p.class(c)
	class.OwnTollWeight, class.TollWeight = true, weight
}

// SetClassCost gives a class its own cost on an arc, and lifts any bar. The weighted toll and
// length come on top, and so does the delay, which is the same for all classes.
func (p *Problem) SetClassCost(c Class, a Arc, cost float64) {
	p.setClassArc(c, a, model.ClassArc{Arc: int32(a), Cost: cost})
}

// BarClass keeps a class off an arc.
func (p *Problem) BarClass(c Class, a Arc) {
	p.setClassArc(c, a, model.ClassArc{Arc: int32(a), Barred: true})
}

func (p *Problem) setClassArc(c Class, a Arc, own model.ClassArc) {
	p.arc(a) // records a mistake if there is no such arc
	class := p.class(c)
	class.Arcs = putSorted(class.Arcs, own, func(own model.ClassArc) int32 { return own.Arc })
}

// SetClassSizeIn says what one unit of a class takes of a group's capacity, in place of its
// size: a product's hours at a plant, say. It may be 0.
func (p *Problem) SetClassSizeIn(c Class, g Group, size float64) {
	p.has("Group", int(g), len(p.network().Groups))
	class := p.class(c)
	class.GroupSizes = putSorted(class.GroupSizes, model.GroupSize{Group: int32(g), Size: size}, func(s model.GroupSize) int32 { return s.Group })
}

// putSorted puts an entry in a list that ascends by key, in place of any with the same key.
func putSorted[T model.ClassArc | model.GroupSize](list []T, entry T, key func(T) int32) []T {
	i, found := slices.BinarySearchFunc(list, entry, func(a, b T) int { return cmp.Compare(key(a), key(b)) })
	if !found {
		return slices.Insert(list, i, entry)
	}
	list[i] = entry
	return list
}
