package format

import (
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/internal/shared"
	"github.com/braid/braid/mcnf/internal/format/gmns"
	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

const (
	gmnsNodes  = "node_id,zone_id,x_coord,y_coord\n1,a,7.5,50\n2,b,7.5,50.02\n"
	gmnsLinks  = "link_id,from_node_id,to_node_id,directed,length,vdf_fftt,lanes,capacity,vdf_alpha,vdf_beta\nx,1,2,true,1.5,3,2,900,0.15,4\n"
	gmnsDemand = "o_zone_id,d_zone_id,volume\na,b,5\n"
)

// gmnsFiles returns a small folder's files and some more, as folder takes them.
func gmnsFiles(more ...string) []string {
	return append([]string{"node.csv", gmnsNodes, "link.csv", gmnsLinks, "demand.csv", gmnsDemand}, more...)
}

func TestEveryWayToAGMNSFolder(t *testing.T) {
	const network, hour, later = "3/1800 | 1=5 2=-5", "one hour", "o_zone_id,d_zone_id,volume\na,b,7\n"
	checkReadings(t, map[string]reading{
		"folder":          {gmnsFiles("notes.csv", "a,b"), ".", network, hour},
		"nodes":           {gmnsFiles(), "node.csv", network, hour},
		"demands":         {gmnsFiles(), "demand.csv", network, hour},
		"zip":             {[]string{"town.zip", zipped("town/node.csv", gmnsNodes, "town/link.csv", gmnsLinks, "town/demand.csv", gmnsDemand, "town/settings.yml", "a: 1")}, "town.zip", network, "settings.yml is not read"},
		"case and gzip":   {[]string{"NODE.CSV", gmnsNodes, "link.csv.gz", gzipped(gmnsLinks), "Demand.csv", gmnsDemand}, ".", network, hour},
		"turns":           {gmnsFiles("movement.csv", "mvmt_id"), "movement.csv", network, "movement.csv is not read: every turn is allowed"},
		"times of day":    {gmnsFiles("link_tod.csv", "x", "lane_tod.csv", "x"), ".", network, "lane_tod.csv is not read (and 1 more like it): nothing changes"},
		"another demand":  {gmnsFiles("demand_pm.csv", later), ".", network, "demand_pm.csv is not read: the demands are those of demand.csv"},
		"chosen demand":   {gmnsFiles("demand_pm.csv", later), "demand_pm.csv", "3/1800 | 1=7 2=-7", "demand.csv is not read"},
		"only demand":     {[]string{"node.csv", gmnsNodes, "link.csv", gmnsLinks, "auto_demand.csv", gmnsDemand}, ".", network, hour},
		"no demand":       {gmnsFiles()[:4], ".", "", "this one has no demand.csv"},
		"no nodes":        {gmnsFiles()[2:], ".", "", "this one has no node.csv"},
		"misspelt header": {gmnsFiles("link.csv", "link_id,a,b\n"), ".", "", "link.csv:1: the header has no column from_node_id"},
	})
}

func TestGMNSTakesNoOtherFormatsFolder(t *testing.T) {
	const arcs, nodes, demands, network = "from,to,cost\n1,2,8\n", "node\n1\n2\n", "from,to,amount\n1,2,4\n", "8/+Inf | 1=4 2=-4"
	both := gmnsFiles("arcs.csv", arcs, "nodes.csv", nodes, "demands.csv", demands)
	checkReadings(t, map[string]reading{
		"shared names":     {[]string{"links.csv", arcs, "node.csv", nodes, "demand.csv", demands, "link.csv", gmnsLinks}, "demand.csv", network, "link.csv is not read"},
		"dotted model":     {[]string{"link.csv", arcs, "link.demands.csv", demands, "node.csv", nodes}, "link.csv", network, "named like link.costs.csv"},
		"both":             {both, ".", network, "is not read"},
		"both, in a zip":   {[]string{"p.zip", zipped(both...)}, "p.zip", network, "is not read"},
		"both, by links":   {both, "link.csv", "3/1800 | 1=5 2=-5", "one hour"},
		"beside a network": {append(gmnsFiles()[:4], "p.od", "2 1 1  1 2 8 -1  1 2 4"), ".", network, ""},
	})
	if p, err := ReadFile(folder(t, both...), Options{Format: "gmns"}); err != nil || p.Format != "gmns" {
		t.Errorf("with the format named: %v", err)
	}
}

func TestABatchListsAGMNSFolderOnce(t *testing.T) {
	root := folder(t, gmnsFiles("config.csv", "speed\nmph", "movement.csv", "x", "link_performance.csv", "x", "settings.yml", "a: 1", "LICENSE-2.0.txt", "x")...)
	in := func(names ...string) (paths []string) {
		for _, name := range names {
			paths = append(paths, filepath.Join(root, name))
		}
		return paths
	}
	if found, err := Find(root, ""); err != nil || !slices.Equal(found, in("link.csv")) {
		t.Errorf("found %q, %v", found, err)
	}
	for _, path := range in(".", "link.csv", "demand.csv", "config.csv") {
		if files := Files(path); !slices.Equal(files, in("link.csv", "node.csv", "demand.csv", "config.csv")) {
			t.Errorf("%s has the files %q", path, files)
		}
	}
}

func readPublic(t *testing.T, name string) *model.Problem {
	data, present := shared.Folder()
	if !present {
		t.Skip("the public instances are absent")
	}
	p, err := ReadFile(filepath.Join(data, name), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestAnaheimIsTheSameInGMNSAndTNTP(t *testing.T) {
	got, want := readPublic(t, "gmns/Anaheim").Network, readPublic(t, "tntp/Anaheim_net.tntp").Network
	if len(got.Arcs) != len(want.Arcs) || !slices.Equal(got.Centroids, want.Centroids) || !reflect.DeepEqual(got.Commodities, want.Commodities) {
		t.Fatal("the zones, the demands or the numbers of arcs differ")
	}
	for a, arc := range got.Arcs {
		arc.Name = ""
		if arc != want.Arcs[a] || got.Roads[a].Delay != want.Roads[a].Delay {
			t.Fatalf("%+v with %+v, not %+v with %+v", arc, got.Roads[a], want.Arcs[a], want.Roads[a])
		}
	}
}

func TestPublicGMNSDialects(t *testing.T) {
	for name, want := range map[string]struct {
		links, centroids, demands int
		firstTime                 float64
		warning                   string
	}{
		"ASU":  {1836 - 85, 37, 1, 60 * 0.047305758 / 29, "taken as miles, which fits"},
		"Lima": {6095, 419, 13000 - 265, 60 * 277 / 5280.0 / 25, "are taken as feet"},
	} {
		p := readPublic(t, "gmns/"+name)
		n := p.Network
		links := slices.DeleteFunc(slices.Clone(n.Arcs), func(a model.Arc) bool { return strings.Contains(a.Name, "zone") })
		if p.Name != name || len(links) != want.links || len(n.Centroids) != want.centroids || len(n.Commodities) != want.demands ||
			math.Abs(n.Arcs[0].Cost-want.firstTime) > 1e-12 || !strings.Contains(strings.Join(p.Warnings, "\n"), want.warning) {
			t.Errorf("%s has %d links, %d centroids, %d demands and the time %g, and says %q", p.Name, len(links), len(n.Centroids), len(n.Commodities), n.Arcs[0].Cost, p.Warnings)
		}
	}
}

func FuzzGMNS(f *testing.F) {
	fuzz(f, func(r *input.Reader, s []*text.Source) error {
		return gmns.Parse(r, gmns.Tables{Nodes: s[0], Links: s[1], Demands: s[2], Config: s[3], Types: s[4], UseGroups: s[5]})
	}, "node_id,zone_id,x_coord,y_coord,node_type\n1,1,7.5,50,\n2,b,7.5,50.02,\n3,b,7.6,50,\n4,4,,,centroid",
		"link_id,from_node_id,to_node_id,directed,dir_flag,length,free_speed,lanes,link_type,allowed_uses\nx,1,2,0,,1.5,30,2,1,motor\ny,2,3,,0,4,50,,2,\nz,3,4,1,1,0,,,1,",
		"o_zone_id,d_zone_id,volume\n1,b,5\n4,1,2", "long_length,speed\nmile,mph", "link_type,lane_capacity,alpha\n1,900,0.2\ndefault,500,", "use_group,uses\nmotor,sov;bus")
}
