package gmns

import (
	"slices"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// A zone is where trips start and end.
type zone struct {
	id        string
	nodes     []int32   // those that have it as their zone_id
	firstTrip text.Spot // the first row that has a demand for it
	node      int32     // that stands for it in the network
}

func (z *zone) used() bool { return z.firstTrip.Source != nil }

// A zoning holds the zones in the order in which they appear.
type zoning struct {
	list []*zone
	byID map[string]*zone
}

// find returns the zone with an id, which it makes if need be.
func (zones *zoning) find(s sheet, id string) *zone {
	z := zones.byID[id]
	if z == nil {
		z = &zone{id: s.keep(id)}
		zones.list, zones.byID[z.id] = append(zones.list, z), z
		s.Affords(input.NameBytes)
	}
	return z
}

// placeZones gives each zone its node, and says which nodes may not be crossed.
func (b *builder) placeZones(all *zoning) error {
	// Many files write 0 or -1 for a node in no zone.
	zones := slices.DeleteFunc(all.list, func(z *zone) bool { return (z.id == "0" || z.id == "-1") && !z.used() })
	file := b.tables.Nodes.Name
	unzoned := !slices.ContainsFunc(zones, func(z *zone) bool { return z.nodes != nil })
	byID := unzoned || b.centroidsHaveZoneIDs(zones)
	if unzoned && len(zones) > 0 {
		b.Warn("%s: no node has a zone_id, so each zone is taken as the node with its id, which may be crossed", file)
	} else if byID && !unzoned {
		b.Warn("%s: most zones have a node with their own id among their nodes, so a zone's trips are taken to start and end at the node with its id", file)
	}
	linked, closed := make([]bool, b.Nodes), make([]bool, b.Nodes)
	for _, arc := range b.Arcs {
		linked[arc.From], linked[arc.To] = true, true
	}
	for _, v := range b.Centroids {
		closed[v] = true
	}
	entrances := make([][]int32, len(zones))
	var namesakes []int32 // the nodes that stand for the zone with their id
	for i, z := range zones {
		entrances[i] = narrow(narrow(z.nodes, linked), closed)
		v, named := b.nodes[z.id]
		if named && byID {
			entrances[i] = []int32{v}
		}
		if entrances[i] == nil {
			return z.firstTrip.Source.Errorf(z.firstTrip.Offset, "zone %s is unknown: no node of %s has it as its zone_id", text.Quote(z.id), file)
		} else if !linked[entrances[i][0]] {
			entrances[i] = entrances[i][:1]
		}
		if named && !unzoned && !closed[v] && linked[v] && slices.Equal(entrances[i], []int32{v}) {
			namesakes = append(namesakes, v)
		}
	}
	b.closeCentroids(namesakes, slices.Concat(entrances...), closed)
	return b.connectZones(zones, entrances, closed)
}

// centroidsHaveZoneIDs reports whether zone_id only says where a node lies, while a zone's centroid is
// the node with its id. The sign is that most zones have several nodes, of which one has that id.
func (b *builder) centroidsHaveZoneIDs(zones []*zone) bool {
	zoned, alike := 0, 0
	for _, z := range zones {
		if z.nodes != nil {
			zoned++
		}
		if v, named := b.nodes[z.id]; named && len(z.nodes) > 1 && slices.Contains(z.nodes, v) {
			alike++
		}
	}
	return 2*alike > zoned
}

// narrow returns those of some nodes that are preferred, or all of them if none is.
func narrow(nodes []int32, preferred []bool) []int32 {
	if some := slices.DeleteFunc(slices.Clone(nodes), func(v int32) bool { return !preferred[v] }); len(some) > 0 {
		return some
	}
	return nodes
}

// connectZones makes a zone with one entrance that node, and adds a centroid for a zone with several.
// It lists the centroids, which are those that it adds and the nodes that are closed to through traffic.
func (b *builder) connectZones(zones []*zone, entrances [][]int32, closed []bool) error {
	var joined text.Tally[string]
	for i, z := range zones {
		if len(entrances[i]) == 1 {
			z.node = entrances[i][0]
			if z.used() {
				b.FirstNamed[z.node] = z.firstTrip
			}
			continue
		}
		if err := b.Reserve(2 * int64(len(entrances[i])) * (arcBytes + int64(len(z.id)))); err != nil {
			return text.FileError(b.tables.Nodes.Name, err)
		}
		joined.Add(z.id)
		z.node = b.addCentroid(z.id, entrances[i])
		closed = append(closed, true)
		for _, v := range entrances[i] {
			closed[v] = false // the zone's trips pass it
		}
	}
	b.Centroids = nil
	for v := range int32(b.Nodes) {
		if closed[v] {
			b.Centroids = append(b.Centroids, v)
		}
	}
	if joined.Count > 0 {
		b.Warn("%s: zone %s has several nodes%s, so it gets a centroid with free connectors, and its trips start and end at whichever node suits them",
			b.tables.Nodes.Name, text.Quote(joined.First), joined.Others())
	}
	return nil
}

// addCentroid adds a node in the middle of some others, with a free arc to and from each.
func (b *builder) addCentroid(id string, nodes []int32) int32 {
	name := "zone " + id
	for _, taken := b.nodes[name]; taken; _, taken = b.nodes[name] {
		name += "'"
	}
	var sum model.Place
	count := 0.0
	for _, v := range nodes {
		if at := b.Places[v]; placed(at) {
			sum.X, sum.Y, count = sum.X+at.X, sum.Y+at.Y, count+1
		}
	}
	centroid := b.addNode(name, model.Place{X: sum.X / count, Y: sum.Y / count}) // NaN if none is placed
	for _, v := range nodes {
		b.addArc(b.newArcName(name+">"+b.NodeNames[v]), centroid, v, model.Road{})
		b.addArc(b.newArcName(b.NodeNames[v]+">"+name), v, centroid, model.Road{})
	}
	return centroid
}
