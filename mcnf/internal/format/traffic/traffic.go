// Package traffic holds the rules for roads and classes that the CSV tables and the JSON model share.
package traffic

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unsafe"

	"github.com/braid/braid/mcnf/internal/model"
)

// The memory that the parts of a model take.
const (
	RoadBytes  = int64(unsafe.Sizeof(model.Road{}))
	ClassBytes = int64(unsafe.Sizeof(model.Class{}))
)

// Kind returns the kind of delay that a file names, in any letter case.
func Kind(name string) (model.DelayKind, error) { return model.ParseDelayKind(strings.ToLower(name)) }

// Delay returns the delay that a file gives an arc. A number that the file leaves out is NaN.
func Delay(name string, nominal, alpha, beta float64) (model.Delay, error) {
	kind, err := Kind(name)
	switch {
	case err != nil:
		return model.Delay{}, err
	case kind == model.NoDelay && !(math.IsNaN(nominal) && math.IsNaN(alpha) && math.IsNaN(beta)):
		return model.Delay{}, errors.New("the arc has a nominal, an alpha or a beta, but no delay that they belong to")
	case kind != model.NoDelay && math.IsNaN(nominal):
		return model.Delay{}, fmt.Errorf("a %s delay needs a nominal capacity, and the arc has no nominal", kind)
	}
	return model.NewDelay(kind, nominal, alpha, beta), nil
}

// IsPlain reports whether a road says no more than its arc's cost does.
func IsPlain(r model.Road) bool { return r == model.Road{Time: r.Time} }

// SetRoad gives the newest arc its road. A network gets roads only with the first that is not plain.
func SetRoad(n *model.Network, r model.Road) error {
	if n.Roads == nil && IsPlain(r) {
		return nil
	} else if n.Roads == nil {
		n.Roads = make([]model.Road, 0, cap(n.Arcs))
	}
	*n.Road(len(n.Arcs) - 1) = r
	return r.Validate()
}

// ClassArc returns a class's terms on an arc, which a file gives as it does a commodity's.
func ClassArc(t model.Term) (model.ClassArc, error) {
	switch {
	case t.Lower != 0 || t.Upper != 0 && !math.IsInf(t.Upper, 1):
		return model.ClassArc{}, errors.New("a class can have no bound on an arc, except the upper bound 0 that bars it")
	case t.Upper == 0:
		return model.ClassArc{Arc: t.Arc, Barred: true}, nil
	case !t.OwnCost:
		return model.ClassArc{}, errors.New("a class's terms on an arc need a cost, or the upper bound 0 that bars it")
	}
	return model.ClassArc{Arc: t.Arc, Cost: t.Cost}, nil
}

// Term is the inverse of ClassArc.
func Term(own model.ClassArc) model.Term {
	if own.Barred {
		return model.Term{Arc: own.Arc}
	}
	return model.Term{Arc: own.Arc, OwnCost: true, Cost: own.Cost, Upper: math.Inf(1)}
}

// Sort puts a class's groups and arcs in the order that the model needs.
func Sort(c *model.Class) {
	slices.SortFunc(c.GroupSizes, func(a, b model.GroupSize) int { return cmp.Compare(a.Group, b.Group) })
	slices.SortFunc(c.Arcs, func(a, b model.ClassArc) int { return cmp.Compare(a.Arc, b.Arc) })
}

// Writable returns the network that a file is to hold. No file can say that a capacity is Soft, so
// a network with one is written as the default objective sees it: with hard limits and no roads.
func Writable(n *model.Network) *model.Network {
	if slices.ContainsFunc(n.Roads, func(r model.Road) bool { return r.Soft }) {
		return n.Under(model.Linear)
	}
	return n
}
