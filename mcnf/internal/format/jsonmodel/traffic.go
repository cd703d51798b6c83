package jsonmodel

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/format/naming"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/format/traffic"
	"github.com/braid/braid/mcnf/internal/model"
)

// check keeps an error, if there is one.
func (r *resolver) check(err error) {
	if err != nil {
		r.fail("%w", err)
	}
}

// or returns a finite number, or blank if it is left out.
func (r *resolver) or(what string, v *float64, blank float64) float64 {
	if v == nil {
		return blank
	}
	return r.number(what, text.AnyFinite, *v)
}

func (r *resolver) road(in jsonArc, time float64) model.Road {
	blank := math.NaN()
	delay, err := traffic.Delay(in.Delay, r.or("nominal", in.Nominal, blank), r.or("alpha", in.Alpha, blank), r.or("beta", in.Beta, blank))
	r.check(err)
	return model.Road{Time: time, Length: in.Length, Toll: in.Toll, Delay: delay}
}

// classes reads them, and returns their places by name.
func (m *jsonModel) classes(r *resolver, n *model.Network, arcs map[string]int32) map[string]int32 {
	if len(m.Classes) == 0 {
		return nil
	}
	const several = -1
	classes, groups := map[string]int32{}, map[string]int32{}
	for g := range n.Groups {
		if _, taken := groups[n.GroupName(g)]; taken {
			groups[n.GroupName(g)] = several
		} else {
			groups[n.GroupName(g)] = int32(g)
		}
	}
	walk(r, "classes", m.Classes, func(in jsonClass) {
		c := model.Class{Name: in.Name, Size: r.or("size", in.Size, 1), OwnTollWeight: in.TollWeight != nil, TollWeight: r.or("toll weight", in.TollWeight, 0)}
		if c.Size <= 0 {
			r.fail("the size must be positive, and is %g", c.Size)
		}
		sized, priced := map[string]int32{}, map[string]int32{}
		for _, s := range in.Groups {
			g := r.find(groups, "group", s.Group)
			if g == several {
				r.fail("there are several groups called %s", text.Quote(s.Group))
			}
			r.enter(sized, s.Group)
			c.GroupSizes = append(c.GroupSizes, model.GroupSize{Group: g, Size: r.required("size in a group", text.NonNegative, s.Size)})
		}
		for _, t := range in.Arcs {
			own, err := traffic.ClassArc(r.term(arcs, t))
			r.check(err)
			r.enter(priced, t.Arc)
			c.Arcs = append(c.Arcs, own)
		}
		traffic.Sort(&c)
		n.Classes = append(n.Classes, c)
		r.enter(classes, n.ClassName(int32(len(n.Classes))))
	})
	return classes
}

func needsVersion4(n *model.Network) bool {
	return len(n.Classes) > 0 || n.Weights != model.Weights{} || slices.ContainsFunc(n.Roads, func(r model.Road) bool { return !traffic.IsPlain(r) })
}

// road writes all of a road but its time.
func (w writer) road(r model.Road) {
	if d := r.Delay; d.Kind != model.NoDelay {
		w.Key("delay").Text(d.Kind.String())
		w.Key("nominal").Number(d.Nominal)
		w.Key("alpha").Number(d.Alpha)
		w.Key("beta").Number(d.Beta)
	}
	w.Nonzero("length", r.Length)
	w.Nonzero("toll", r.Toll)
}

func (w writer) classes(classes []model.Class, names naming.Names) {
	w.Objects("classes", len(classes), func(i int) {
		c := &classes[i]
		w.Key("name").Text(names.Classes[i])
		w.Key("size").Number(c.Size)
		if c.OwnTollWeight {
			w.Key("toll_weight").Number(c.TollWeight)
		}
		w.Objects("groups", len(c.GroupSizes), func(j int) {
			w.Key("group").Text(names.Groups[c.GroupSizes[j].Group])
			w.Key("size").Number(c.GroupSizes[j].Size)
		})
		w.Objects("arcs", len(c.Arcs), func(j int) { w.term(names.Arcs, traffic.Term(c.Arcs[j])) })
	})
}
