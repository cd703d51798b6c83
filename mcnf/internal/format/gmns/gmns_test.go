package gmns

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// A folder is the text of each table. The nodes, the links, the demands and the configuration have defaults.
type folder struct{ nodes, links, demands, config, types, useGroups string }

const (
	ends     = "link_id,from_node_id,to_node_id,"
	absent   = "absent"
	twoNodes = "node_id,zone_id\n1,a\n2,b"
)

func (f folder) parse() (*model.Problem, error) {
	source := func(name, content, usual string) *text.Source {
		if content = cmp.Or(content, usual); content == absent {
			return nil
		}
		return &text.Source{Name: name, Text: []byte(content)}
	}
	r := input.NewReader(input.Options{})
	err := Parse(r, Tables{
		Nodes:     source("node.csv", f.nodes, twoNodes),
		Links:     source("link.csv", f.links, ends+"directed,fftt\nx,1,2,true,3"),
		Demands:   source("demand.csv", f.demands, "o_zone_id,d_zone_id,volume\na,b,5"),
		Config:    source("config.csv", f.config, "long_length,speed\nmile,mph"),
		Types:     source("link_types.csv", f.types, absent),
		UseGroups: source("use_group.csv", f.useGroups, absent),
	})
	if err != nil {
		return nil, err
	}
	return r.Problem, r.Problem.Validate()
}

// A reading is a folder, what a view of its network should show, and part of its warnings.
type reading struct {
	folder
	want, warning string
}

func check(t *testing.T, view func(*model.Network) []string, readings map[string]reading) {
	t.Helper()
	for name, c := range readings {
		p, err := c.parse()
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		got, said := strings.Join(view(p.Network), "; "), strings.Join(p.Warnings, "\n")
		if got != c.want || !strings.Contains(said, c.warning) {
			t.Errorf("%s gives %q and says\n%s", name, got, said)
		}
	}
}

func arcs(n *model.Network) (parts []string) {
	for _, a := range n.Arcs {
		parts = append(parts, fmt.Sprintf("%s %s>%s", a.Name, n.NodeNames[a.From], n.NodeNames[a.To]))
	}
	return parts
}

func TestEveryColumnOfALinkReachesItsRoad(t *testing.T) {
	p, err := folder{
		nodes: "node_id,zone_id,x_coord,y_coord\n1,a,7.5,50\n2,b,7.5,50.03",
		links: ends + "directed,length,free_speed,lanes,capacity,toll,vdf_alpha,vdf_beta\nx,1,2,true,2,30,3,900,1.5,0.5,2",
	}.parse()
	if err != nil {
		t.Fatal(err)
	}
	n := p.Network
	road := model.Road{Time: 4, Length: 2, Toll: 1.5, Soft: true, Delay: model.Delay{Kind: model.BPR, Nominal: 2700, Alpha: 0.5, Beta: 2}}
	if n.Roads[0] != road || n.Arcs[0] != (model.Arc{Name: "x", To: 1, Cost: 4, Capacity: 2700}) || !n.Geographic || n.Places[1] != (model.Place{X: 7.5, Y: 50.03}) {
		t.Errorf("%+v", n)
	}
	if len(p.Warnings) != 2 || !strings.Contains(p.Warnings[0], "--toll-weight") || !strings.Contains(p.Warnings[1], "one hour") {
		t.Errorf("%q", p.Warnings)
	}
}

func TestDelays(t *testing.T) {
	const types = "link_type,link_type_id,lanes,lane_capacity,alpha,beta\ndefault,9,1,500,0.1,2\nOn-Ramp,4,2,800,0.3,3"
	link := func(columns, cells string) string { return ends + "fftt," + columns + "\nx,1,2,3," + cells }
	check(t, func(n *model.Network) []string { return []string{fmt.Sprint(n.Roads[0].Delay, n.Arcs[0].Capacity)} }, map[string]reading{
		"customary":      {folder{links: link("lanes,capacity", "2,900")}, "{bpr 1800 0.15 4} 1800", "link.csv:2: a link lacks the alpha or the beta"},
		"no lanes":       {folder{links: link("lanes,capacity", "NaN,900")}, "{bpr 900 0.15 4} 900", "taken as 1"},
		"no capacity":    {folder{links: link("lanes,capacity", "2,")}, "{ 0 0 0} +Inf", "no delay and no limit"},
		"first period":   {folder{links: link("lanes,capacity,VDF_cap1,VDF_alpha1,VDF_beta1,VDF_cap2", "2,900,50,1,2,7")}, "{bpr 50 1 2} 50", `not used: "VDF_cap2"`},
		"peak":           {folder{links: link("capacity,vdf_plf", "900,0.8")}, "{bpr 900 0.15 4} 900", "peak load factor is left out"},
		"type by name":   {folder{links: link("facility_type,capacity", "on-ramp,700"), types: types}, "{bpr 1400 0.3 3} 1400", ""},
		"type by number": {folder{links: link("link_type,lanes", "4.0,3"), types: types}, "{bpr 2400 0.3 3} 2400", ""},
		"default type":   {folder{links: link("facility_type", "lane"), types: types}, "{bpr 500 0.1 2} 500", "the type default"},
		"decimal commas": {folder{links: "link_id;from_node_id;to_node_id;fftt;capacity;alpha\nx;1;2;1,5;900;0,25"}, "{bpr 900 0.25 4} 900", ""},
	})
}

func TestDirections(t *testing.T) {
	links := func(rows string) folder { return folder{links: ends + "fftt,directed,dir_flag\n" + rows} }
	check(t, arcs, map[string]reading{
		"undirected":          {links("x,1,2,3,FALSE,1"), "x 1>2; x reverse 2>1", "each with all of its lanes"},
		"directed, no shape":  {links("x,1,2,3,true,0"), "x 1>2", ""},
		"reversed shape":      {links("x,1,2,3,,-1"), "x 1>2", "only the geometry"},
		"flag of 0":           {links("x,1,2,3,,0"), "x 1>2; x reverse 2>1", "two arcs"},
		"flags of 0 in pairs": {links("x,1,2,3,,0\ny,2,1,3,,0"), "x 1>2; y 2>1", "link.csv:2: a link has a dir_flag of 0, but another goes the opposite way, so it is taken to go one way (and 1 more"},
		"nothing said":        {links("x,1,2,3,,"), "x 1>2", "does not say"},
		"name taken":          {links("x,1,2,3,0,\nx reverse,1,2,3,1,"), "x 1>2; x reverse' 2>1; x reverse 1>2", ""},
	})
}

func TestLinksWithoutCarsAreLeftOut(t *testing.T) {
	links := func(cells string) string {
		return ends + "fftt,allowed_uses,facility_type,lanes,capacity\nx,1,2,3,,,,\ny,1,2,1," + cells
	}
	const groups = "use_group,uses\nmotor,\"light, truck\"\nlight,\"SOV, motor\"\nactive,\"walk, bike\""
	check(t, arcs, map[string]reading{
		"cars among others": {folder{links: links("bike;AUTO,,,")}, "x 1>2; y 1>2", ""},
		"no cars":           {folder{links: links(`"walk, hov2",,,`)}, "x 1>2", "link.csv:3: a link's allowed_uses do not include cars"},
		"group with cars":   {folder{links: links("motor,,,"), useGroups: groups}, "x 1>2; y 1>2", ""},
		"group without":     {folder{links: links("active,,,"), useGroups: groups}, "x 1>2", "do not include cars"},
		"rails":             {folder{links: links(",light_rail,,")}, "x 1>2", "its type is no road"},
		"uses over type":    {folder{links: links("auto,footway,,")}, "x 1>2; y 1>2", ""},
		"no lanes":          {folder{links: links(",,0,")}, "x 1>2", "0 lanes"},
		"no capacity":       {folder{links: links(",,2,0")}, "x 1>2", "a capacity of 0"},
	})
}

func TestUnits(t *testing.T) {
	const (
		degrees   = "node_id,zone_id,x_coord,y_coord\n1,a,10,60\n2,b,10.05,60" // 2,780 m apart
		projected = "node_id,zone_id,x_coord,y_coord\n1,a,1500000,900000\n2,b,1505200,900000"
		sketch    = "node_id,zone_id,x_coord,y_coord\n1,a,0,0.5\n2,b,1,0.5"
		imperial  = "short_length,long_length,speed\nfoot,mile,mph"
	)
	link := func(cells string) string { return ends + "length,free_speed\nx,1,2," + cells }
	check(t, func(n *model.Network) []string {
		return []string{fmt.Sprintf("%.6g min, %.6g", n.Roads[0].Time, n.Roads[0].Length)}
	}, map[string]reading{
		"stated":              {folder{links: link("1609.344,30"), config: "long_length,speed\nMeters,mph"}, "2 min, 1609.34", ""},
		"metres a second":     {folder{links: link("1.2,10"), config: "Units\nlong_length;speed\nkm;m/s"}, "2 min, 1.2", ""},
		"in the header":       {folder{links: ends + "length (m),free_speed [km/h]\nx,1,2,500,30"}, "1 min, 500", ""},
		"seconds":             {folder{links: ends + "fftt (s)\nx,1,2,90"}, "1.5 min, 0", "has no length"},
		"own columns":         {folder{links: ends + "length,free_speed,vdf_length_mi,vdf_free_speed_mph\nx,1,2,3200,1,2,40", config: absent}, "3 min, 3200", ""},
		"time over speed":     {folder{links: ends + "length,free_speed,vdf_fftt\nx,1,2,1,60,7"}, "7 min, 1", ""},
		"no length, no speed": {folder{links: link("0,")}, "0 min, 0", ""},
		"speed of the type":   {folder{links: ends + "length,link_type\nx,1,2,1,4", types: "link_type,free_speed\n4,20"}, "3 min, 1", ""},
		"metres by degrees":   {folder{nodes: degrees, links: link("3000,60"), config: absent}, "3 min, 3000", "taken as km/h, to go with metres"},
		"miles by degrees":    {folder{nodes: degrees, links: link("1.8,60"), config: absent}, "1.8 min, 1.8", "taken as miles, which fits"},
		"feet called miles":   {folder{nodes: projected, links: link("5280,30"), config: imperial}, "2 min, 5280", "said to be in miles, but are taken as feet"},
		"miles called miles":  {folder{nodes: projected, links: link("1,30"), config: imperial}, "2 min, 1", ""},
		"winding roads":       {folder{nodes: degrees, links: link("3,30")}, "6 min, 3", "though kilometres would fit"},
		"a sketch":            {folder{nodes: sketch, links: link("100,6"), config: "long_length,speed\nm,kph"}, "1 min, 100", ""},
		"no sign, short":      {folder{links: link("2,30"), config: absent}, "4 min, 2", "taken as miles"},
		"no sign, long":       {folder{links: link("2000,30"), config: absent}, "4 min, 2000", "taken as metres"},
		"too long":            {folder{links: link("900,30")}, "1800 min, 900", "the median length is 900 miles"},
		"too fast":            {folder{links: link("1,600")}, "0.1 min, 1", "the median free_speed is 600 mph"},
	})
}

// roads returns a table of undirected links, each given by the one-letter names of its ends.
func roads(pairs string) string {
	rows := ends + "directed,fftt"
	for pair := range strings.FieldsSeq(pairs) {
		rows += fmt.Sprintf("\n%s,%c,%c,false,1", pair, pair[0], pair[1])
	}
	return rows
}

// zoned returns a table of nodes from 1 on, each given by its zone, with - for none and * for a centroid.
func zoned(zones string) string {
	rows := "node_id,zone_id,node_type"
	for v, zone := range strings.Fields(zones) {
		rows += fmt.Sprintf("\n%d,%s,", v+1, strings.Trim(zone, "-*"))
		if strings.HasSuffix(zone, "*") {
			rows += "Centroid"
		}
	}
	return rows
}

func demands(n *model.Network) (parts []string) {
	for _, c := range n.Commodities {
		part := c.Name
		for _, s := range c.Supplies {
			part += fmt.Sprintf(" %s=%g", n.NodeNames[s.Node], s.Amount)
		}
		parts = append(parts, part)
	}
	for _, v := range n.Centroids {
		parts = append(parts, "not through "+n.NodeNames[v])
	}
	return parts
}

func TestZones(t *testing.T) {
	town := func(zones, pairs, trip string) folder {
		return folder{nodes: zoned(zones), links: roads(pairs), demands: "o_zone_id,d_zone_id,volume\n" + trip + ",5"}
	}
	check(t, demands, map[string]reading{
		"centroids":           {town("1 2 0 0", "13 14 34 24", "1,2"), "1>2 1=5 2=-5; not through 1; not through 2", `node "1" is taken as its zone's centroid`},
		"every node a zone":   {town("1 2 3", "12 23 31", "1,3"), "1>3 1=5 3=-5", "taken as a junction that routes may cross (and 2 more"},
		"a zone on the way":   {town("1 - 3 - 5", "12 23 34 45", "1,5"), "1>5 1=5 5=-5; not through 1; not through 5", `node "3" is a zone, but`},
		"on the way to other": {town("1 - - 4 b", "12 23 34 45", "1,b"), "1>b 1=5 5=-5; not through 1", `node "4" is a zone, but`},
		"a stub between two":  {town("1 2 - - -", "13 34 42 15 52", "1,2"), "1>2 1=5 2=-5; not through 1; not through 2", ""},
		"other ids":           {town("a - b", "12 23", "a,b"), "a>b 1=5 3=-5", ""},
		"marked":              {town("a a* b*", "12 23", "a,b"), "a>b 2=5 3=-5; not through 2; not through 3", ""},
		"several marked":      {town("a* a* a b", "13 23 34", "a,b"), "a>b 4=-5 zone a=5; not through zone a", ""},
		"several nodes":       {town("a a b", "12 23", "a,b"), "a>b 3=-5 zone a=5; not through zone a", `zone "a" has several nodes`},
		"one with links":      {town("a* a b", "23", "a,b"), "a>b 2=5 3=-5; not through 1", ""},
		"zone 0 in use":       {town("0 - b", "12 23", "0,b"), "0>b 1=5 3=-5", ""},
		"whole numbers":       {town("7.0 - 8.0", "12 23", "7,8"), "7>8 1=5 3=-5", ""},
		"no zone_id":          {town("- - -", "12 23", "1,3"), "1>3 1=5 3=-5", "no node has a zone_id"},
		"areas and centroids": {town("1 2 0 1 2", "14 45 52 53", "1,3"), "1>3 1=5 3=-5; not through 1; not through 2; not through 3", "at the node with its id"},
	})
}

func TestAnAddedCentroidHasFreeConnectors(t *testing.T) {
	p, err := folder{nodes: "node_id,zone_id,x_coord,y_coord\n1,a,0,0\n2,a,4,2\n3,b,,", links: ends + "fftt\nx,1,3,1\ny,2,3,1"}.parse()
	if err != nil {
		t.Fatal(err)
	}
	n := p.Network
	if got := strings.Join(arcs(n)[2:], "; "); got != "zone a>1 zone a>1; 1>zone a 1>zone a; zone a>2 zone a>2; 2>zone a 2>zone a" || n.Places[3] != (model.Place{X: 2, Y: 1}) {
		t.Errorf("%s at %v", got, n.Places)
	}
	for a := 2; a < len(n.Arcs); a++ {
		if n.Roads[a] != (model.Road{}) || n.Arcs[a].Cost != 0 || n.Arcs[a].Capacity != unlimited {
			t.Errorf("%+v, %+v", n.Arcs[a], n.Roads[a])
		}
	}
}

func TestDemands(t *testing.T) {
	rows := func(rows string) folder { return folder{demands: "o_zone_id,d_zone_id,volume\n" + rows} }
	check(t, demands, map[string]reading{
		"other names": {folder{demands: "dest_taz,orig_taz,total\na,b,2"}, "b>a 1=-2 2=2", ""},
		"blank":       {rows("a,b,\nb,a,\na,b,1"), "a>b 1=1 2=-1", "demand.csv:2: a demand's volume is blank, and is taken as 0 (and 1 more like it)"},
		"within":      {rows("a,b,1\na,a,4"), "a>b 1=1 2=-1", "demand.csv:3: a demand stays within its zone"},
		"repeated":    {rows("a,b,1\nb,a,0\na,b,2"), "a>b 1=3 2=-3", "demand.csv:4: a pair of zones is listed again"},
		"modes":       {folder{demands: "o_zone_id,d_zone_id,volume,mode\na,b,2,truck"}, "a>b 1=2 2=-2", `not used: "mode"`},
	})
}

func TestBadInput(t *testing.T) {
	for want, f := range map[string]folder{
		`node.csv:4: node "1" is listed twice`:                                {nodes: twoNodes + "\n1,c"},
		"node.csv:1: the header has no column node_id":                        {nodes: "number,zone_id\n1,a"},
		"link.csv:1: the header has no column to_node_id":                     {links: "link_id,from_node_id,to_node\nx,1,2"},
		"link.csv:1: found no header":                                         {links: "x,1,2"},
		`link.csv:2: the to_node_id is "3", which node.csv does not list`:     {links: ends + "fftt\nx,1,3,1"},
		`link.csv:3: link "x" is listed twice`:                                {links: ends + "fftt\nx,1,2,1\nx,2,1,1"},
		"link.csv:2: the link_id is missing":                                  {links: ends + "fftt\n,1,2,1"},
		"link.csv:2: the link has neither a length":                           {links: ends + "free_speed\nx,1,2,30"},
		"link.csv:2: the link has neither a free_speed":                       {links: ends + "length,free_speed\nx,1,2,1,0"},
		"link.csv:2: the link takes +Inf minutes":                             {links: ends + "length,free_speed\nx,1,2,1,1e-320"},
		"link.csv:2: the lanes: -1 is negative":                               {links: ends + "fftt,lanes\nx,1,2,1,-1"},
		"link.csv:2: the dir_flag is 2":                                       {links: ends + "fftt,dir_flag\nx,1,2,1,2"},
		`link.csv:2: directed is "both"`:                                      {links: ends + "fftt,directed\nx,1,2,1,both"},
		`link.csv:1: the unit "furlong" is unknown`:                           {links: ends + "length (furlong)\nx,1,2,0"},
		"link.csv: it has no link that cars may use":                          {links: ends + "fftt,allowed_uses\nx,1,2,1,walk"},
		`demand.csv:3: zone "c" is unknown`:                                   {demands: "o_zone_id,d_zone_id,volume\na,b,1\na,c,1"},
		"demand.csv:1: the header has no column dest_taz":                     {demands: "orig_taz,dst_taz,total\na,b,1"},
		`demand.csv:2: the volume: "many" is not a number`:                    {demands: "o_zone_id,d_zone_id,volume\na,b,many"},
		`config.csv:2: the unit "knots" is unknown: use one of ft/s, km/h, m`: {config: "speed\nknots"},
		"config.csv:3: the configuration must have one row":                   {config: "speed\nmph\nkph"},
		"config.csv:1: found no header":                                       {config: "key,value\nunit,km"},
		`link_types.csv:3: link type "A" is listed twice`:                     {types: "link_type\na\nA"},
	} {
		if _, err := f.parse(); !errors.As(err, new(*text.Error)) || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("want %s, got %v", want, err)
		}
	}
}
