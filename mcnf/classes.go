package mcnf

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/braid/braid/mcnf/internal/model"
)

// AddClass adds a kind of vehicle or product. Under every objective, one unit of it takes size of
// each capacity, and adds size to each load. Supplies, flows and a commodity's own bounds count
// units. A commodity with no class has the size 1.
func (p *Problem) AddClass(name string, size float64) Class {
	n := p.network(classList)
	p.reindex(classKind, len(n.Classes))
	n.Classes = append(n.Classes, model.Class{Name: name, Size: size})
	return Class(len(n.Classes) - 1)
}

func (p *Problem) class(c Class) *model.Class {
	return element(p, "Class", p.network(classList).Classes, int(c))
}

// SetClass puts a commodity in a class. It keeps its own origins and destinations, and its own
// costs stand over the class's.
func (p *Problem) SetClass(k Commodity, c Class) {
	p.has("Class", int(c), len(p.network(0).Classes))
	p.commodity(k, 0).Class = int32(c) + 1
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
	p.hasArc(a)
	class := p.class(c)
	class.Arcs = putSorted(class.Arcs, own, func(own model.ClassArc) int32 { return own.Arc })
}

// SetClassSizeIn says what one unit of a class takes of a group's capacity, in place of its
// size: a product's hours at a plant, say. It may be 0.
func (p *Problem) SetClassSizeIn(c Class, g Group, size float64) {
	p.has("Group", int(g), len(p.network(0).Groups))
	class := p.class(c)
	class.GroupSizes = putSorted(class.GroupSizes, model.GroupSize{Group: int32(g), Size: size}, func(s model.GroupSize) int32 { return s.Group })
}

// Classes returns the number of classes.
func (p *Problem) Classes() int { return len(p.viewNetwork().Classes) }

func (p *Problem) viewClass(c Class) *model.Class { return &p.viewNetwork().Classes[c] }

// ClassName returns a class's name.
func (p *Problem) ClassName(c Class) string {
	return cmp.Or(p.viewClass(c).Name, strconv.Itoa(int(c)+1))
}

// ClassOf returns a commodity's class, if it has one.
func (p *Problem) ClassOf(k Commodity) (Class, bool) {
	number := p.viewCommodity(k).Class
	return Class(max(number-1, 0)), number > 0
}

// ClassSize returns what one unit of a class takes of a capacity.
func (p *Problem) ClassSize(c Class) float64 { return p.viewClass(c).Size }

// ClassSizeIn returns what one unit of a class takes of a group's capacity.
func (p *Problem) ClassSizeIn(c Class, g Group) float64 { return p.viewClass(c).SizeIn(int32(g)) }

// ClassTollWeight returns what a unit of toll costs a class: its own weight, or else the network's.
func (p *Problem) ClassTollWeight(c Class) float64 {
	if class := p.viewClass(c); class.OwnTollWeight {
		return class.TollWeight
	}
	return p.TollWeight()
}

// ClassCost returns a class's own cost on an arc, if it has one.
func (p *Problem) ClassCost(c Class, a Arc) (cost float64, own bool) {
	on, found := p.viewClass(c).On(int32(a))
	return on.Cost, found && !on.Barred
}

// ClassBarred reports whether a class is kept off an arc.
func (p *Problem) ClassBarred(c Class, a Arc) bool { return p.viewClass(c).Bars(int32(a)) }

// putSorted puts an entry in a list that ascends by key, in place of any with the same key.
func putSorted[T model.ClassArc | model.GroupSize](list []T, entry T, key func(T) int32) []T {
	i, found := slices.BinarySearchFunc(list, entry, func(a, b T) int { return cmp.Compare(key(a), key(b)) })
	if !found {
		return slices.Insert(list, i, entry)
	}
	list[i] = entry
	return list
}
