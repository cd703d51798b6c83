package gmns

import (
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/table"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// idleNodeColumns hold nothing that an assignment uses.
var idleNodeColumns = []string{"name", "z_coord", "parent_node_id", "geometry", "notes", "osm_node_id", "osm_highway", "main_node_id",
	"intersection_id", "poi_id", "is_boundary", "activity_type", "activity_zone_id", "activity_location_tab", "production", "attraction"}

// uncontrolled are the values of ctrl_type for a junction with no signal and no sign.
var uncontrolled = []string{"", "0", "none", "nocontrol"}

// readNodes reads the nodes, and returns the zones that they lie in.
func (b *builder) readNodes() (*zoning, error) {
	s, err := b.open(b.tables.Nodes, []string{"node_id"}, []string{"x", "y", "zone_id", "node_type", "ctrl_type"}, idleNodeColumns)
	if err != nil {
		return nil, err
	}
	zones := &zoning{byID: map[string]*zone{}}
	err = s.Each(func() {
		name := s.requiredID("node_id")
		if _, taken := b.nodes[name]; taken {
			s.Fail("node %s is listed twice", text.Quote(name))
		}
		v := b.addNode(s.keep(name), s.place())
		if strings.Contains(table.Key(s.word("node_type")), "centroid") {
			b.Centroids = append(b.Centroids, v)
		}
		if id := s.id("zone_id"); id != "" {
			z := zones.find(s, id)
			z.nodes = append(z.nodes, v)
		}
		if !slices.Contains(uncontrolled, table.Key(s.id("ctrl_type"))) {
			s.Note("a node has a ctrl_type, but signals and signs add no delay")
		}
		s.Affords(input.Growth * 32)
	})
	b.Geographic = inDegrees(b.Places)
	return zones, err
}

func (b *builder) addNode(name string, at model.Place) int32 {
	v := int32(b.Nodes)
	b.nodes[name] = v
	b.NodeNames, b.Places = append(b.NodeNames, name), append(b.Places, at)
	b.Nodes++
	return v
}

var nowhere = model.Place{X: blank, Y: blank}

func placed(at model.Place) bool { return given(at.X + at.Y) }

func (s sheet) place() model.Place {
	if at := (model.Place{X: s.Hint("x"), Y: s.Hint("y")}); placed(at) {
		return at
	}
	return nowhere
}

// inDegrees reports whether places are in the range of longitudes and latitudes, and are not
// all whole numbers, as on a sketch's grid.
func inDegrees(places []model.Place) bool {
	offEarth := func(at model.Place) bool { return math.Abs(at.X) > 180 || math.Abs(at.Y) > 90 }
	offGrid := func(at model.Place) bool { return placed(at) && (at.X != math.Trunc(at.X) || at.Y != math.Trunc(at.Y)) }
	return !slices.ContainsFunc(places, offEarth) && slices.ContainsFunc(places, offGrid)
}

// node returns the node that a cell names.
func (b *builder) node(s sheet, column string) int32 {
	name := s.requiredID(column)
	v, known := b.nodes[name]
	if !known {
		s.Fail("the %s is %s, which %s does not list", column, text.Quote(name), b.tables.Nodes.Name)
	}
	return v
}
