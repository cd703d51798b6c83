package stored

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/traffic"
	"github.com/braid/braid/mcnf/internal/model"
)

// principles holds the goals under which delays count. Any other goal gives model.Linear.
var principles = map[string]model.Principle{"equilibrium": model.Equilibrium, "system": model.System}

// roadKeys returns the numbers of a road in the order in which they are written.
func roadKeys(r *model.Road) []numberKey {
	return []numberKey{{"time", &r.Time}, {"length", &r.Length}, {"toll", &r.Toll},
		{"nominal", &r.Delay.Nominal}, {"alpha", &r.Delay.Alpha}, {"beta", &r.Delay.Beta}}
}

func (w *writer) road(r *model.Road) {
	w.Key("road").Open('{')
	if r.Delay.Kind != model.NoDelay {
		w.Key("delay").Text(r.Delay.Kind.String())
	}
	for _, key := range roadKeys(r) {
		w.Nonzero(key.name, *key.value)
	}
	w.Close('}')
}

func (r *reader) road() {
	r.charge(input.Growth * int(traffic.RoadBytes) * (len(r.n.Arcs) - len(r.n.Roads)))
	if !r.Ok() {
		return
	}
	road := r.n.Road(len(r.n.Arcs) - 1)
	*road = model.Road{}
	r.object(func(key string) {
		if key != "delay" {
			r.numberField(key, roadKeys(road)...)
			return
		}
		var err error
		if road.Delay.Kind, err = model.ParseDelayKind(r.String()); err != nil {
			r.fail("%v", err)
		}
	})
}

func (w *writer) classes(n *model.Network) {
	w.Objects("classes", len(n.Classes), func(i int) {
		c := &n.Classes[i]
		w.Key("name").Text(n.ClassName(int32(i + 1)))
		w.Key("size").Number(c.Size)
		w.List("group_sizes", len(c.GroupSizes), func(j int) { w.Tuple(c.GroupSizes[j].Group, c.GroupSizes[j].Size) })
	})
}

func (r *reader) class() {
	c := grow(&r.n.Classes, model.Class{Size: 1})
	r.object(func(key string) {
		switch key {
		case "name":
			c.Name = r.name(len(r.n.Classes) - 1)
		case "group_sizes":
			r.tuples(1, 1, func(g int32, x []float64) { grow(&c.GroupSizes, model.GroupSize{Group: g, Size: x[0]}) })
		default:
			r.numberField(key, numberKey{"size", &c.Size})
		}
	})
}

func (c comparison) principle() error {
	if c.own.Principle != c.want.Principle {
		return errors.New("it is for another objective, under which delays count differently")
	}
	return nil
}

func (c comparison) roads() error {
	if c.own.Roads == nil && c.want.Roads == nil {
		return nil
	}
	var own, want model.Road
	ownKeys, wantKeys := roadKeys(&own), roadKeys(&want)
	for a := range c.want.Arcs {
		own, want = c.own.RoadOf(a), c.want.RoadOf(a)
		if own.Delay.Kind != want.Delay.Kind {
			return differ("the delay", "on "+c.want.DescribeArc(a), orNone(own.Delay.Kind.String()), orNone(want.Delay.Kind.String()))
		}
		for i, key := range ownKeys {
			if !c.same(*key.value, *wantKeys[i].value) {
				return differ("the "+key.name, "on "+c.want.DescribeArc(a), *key.value, *wantKeys[i].value)
			}
		}
	}
	return nil
}

func orNone(name string) string { return cmp.Or(name, "none") }

func (c comparison) classes() error {
	if len(c.own.Classes) != len(c.want.Classes) {
		return fmt.Errorf("it has %d classes, where the problem has %d", len(c.own.Classes), len(c.want.Classes))
	}
	for i := range int32(len(c.want.Classes)) {
		own, want, name := &c.own.Classes[i], &c.want.Classes[i], c.want.ClassName(i+1)
		if c.own.ClassName(i+1) != name {
			return fmt.Errorf("it has class %s, where the problem has class %s", c.own.ClassName(i+1), name)
		} else if !c.same(own.Size, want.Size) {
			return differ("the size", "for class "+name, own.Size, want.Size)
		}
		for _, listed := range slices.Concat(own.GroupSizes, want.GroupSizes) {
			if g := listed.Group; !c.same(own.SizeIn(g), want.SizeIn(g)) {
				return differ("the size", "for class "+name+" in group "+c.want.GroupName(int(g)), own.SizeIn(g), want.SizeIn(g))
			}
		}
	}
	return nil
}
