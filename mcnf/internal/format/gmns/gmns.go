// Package gmns reads road networks in the General Modeling Network Specification, with the
// demands and the further columns that assignment programs keep beside them.
package gmns

import (
	"slices"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// Tables holds the text of a folder's tables. Config, Types and UseGroups may be nil.
type Tables struct {
	Nodes, Links, Demands    *text.Source
	Config, Types, UseGroups *text.Source
}

// Read reads the folder that a table lies in.
func Read(r *input.Reader, src *text.Source) error {
	paths := locate(r, src.Name)
	var tables Tables
	for _, part := range []struct {
		path string
		text **text.Source
	}{
		{paths.links, &tables.Links}, {paths.nodes, &tables.Nodes}, {paths.demands, &tables.Demands},
		{paths.config, &tables.Config}, {paths.types, &tables.Types}, {paths.useGroups, &tables.UseGroups},
	} {
		if part.path == "" {
			continue
		}
		var err error
		if *part.text, err = r.Companion(src, part.path); err != nil {
			return err
		}
	}
	if tables.Links == nil || tables.Nodes == nil || tables.Demands == nil {
		return text.FileErrorf(src.Name, "a GMNS folder needs link.csv, node.csv and demand.csv, and this one has no %s", paths.missing())
	}
	if err := Parse(r, tables); err != nil {
		return err
	}
	warnOfUnread(r, paths)
	r.Problem.Name = folderName(src.Name)
	return nil
}

// A builder builds a network from the tables.
type builder struct {
	*input.Reader
	*model.Network
	tables   Tables
	nodes    map[string]int32 // by name
	arcNames map[string]bool  // those that are taken
}

// Parse reads the tables of one folder.
func Parse(r *input.Reader, tables Tables) error {
	b := &builder{Reader: r, Network: r.NewNetwork(), tables: tables, nodes: map[string]int32{}, arcNames: map[string]bool{}}
	zones, err := b.readNodes()
	if err != nil {
		return err
	}
	if err := b.readLinks(); err != nil {
		return err
	}
	trips, err := b.readTrips(zones)
	if err != nil {
		return err
	}
	if err := b.placeZones(zones); err != nil {
		return err
	}
	b.addDemands(trips)
	if !slices.ContainsFunc(b.Places, placed) {
		b.Places = nil
	}
	return nil
}

// addArc adds the arc of a road. Its capacity is the nominal one, or else unlimited.
func (b *builder) addArc(name string, from, to int32, road model.Road) {
	arc := model.Arc{Name: name, From: from, To: to, Cost: b.Weights.Cost(&road), Capacity: unlimited}
	if road.Soft {
		arc.Capacity = road.Delay.Nominal
	}
	b.Arcs, b.Roads = append(b.Arcs, arc), append(b.Roads, road)
}

// newArcName takes a name for an arc that is not a row of the links, with primes if a link has it.
func (b *builder) newArcName(name string) string {
	for b.arcNames[name] {
		name += "'"
	}
	b.arcNames[name] = true
	return name
}
