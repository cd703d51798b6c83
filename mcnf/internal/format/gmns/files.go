package gmns

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/table"
	"github.com/braid/braid/mcnf/internal/format/text"
)

var extensions = []string{".csv", ".tsv"}

// readTables are the stems of the tables that are read, other than the demands.
var readTables = []string{"link", "node", "config", "link_types", "link_type", "use_group"}

// idleTables are those that hold nothing that an assignment uses.
var idleTables = []string{"geometry", "zone", "use_definition", "time_set_definitions", "curb_seg"}

// unreadTables are those that could change the answer, each kind with what it is that is left out.
var unreadTables = []struct {
	stems       []string
	consequence string
}{
	{[]string{"movement"}, "every turn is allowed, with no penalty and no capacity"},
	{[]string{"link_tod", "lane_tod", "segment_tod", "segment_lane_tod", "movement_tod"}, "nothing changes with the time of day"},
	{[]string{"lane", "segment", "segment_lane"}, "a link has the same lanes and uses all along"},
	{[]string{"signal_controller", "signal_coordination", "signal_detector", "signal_phase_mvmt", "signal_timing_phase", "signal_timing_plan"}, "signals add no delay"},
	{[]string{"location"}, "trips start and end at nodes"},
	{[]string{"settings", "mode_type"}, "there is one period and one mode, the car"},
}

// stemOf returns a table's name in lower case without its extension, or "" if the file is no table.
func stemOf(path string) string {
	stem, extension := input.SplitExtension(strings.ToLower(filepath.Base(path)))
	if slices.Contains(extensions, extension) || stem == "settings" && extension == ".yml" {
		return stem
	}
	return ""
}

// isDemand reports whether a file is named as demand.csv, demand_pm.csv or truck_demand.csv are.
func isDemand(path string) bool {
	return slices.Contains(strings.FieldsFunc(stemOf(path), func(c rune) bool { return c < 'a' || c > 'z' }), "demand")
}

// IsTable reports whether a file has the name of a GMNS table.
func IsTable(path string) bool {
	stem := stemOf(path)
	for _, kind := range unreadTables {
		if slices.Contains(kind.stems, stem) {
			return true
		}
	}
	return slices.Contains(readTables, stem) || slices.Contains(idleTables, stem) || isDemand(path)
}

// beside returns the table in a path's folder that has the first of some stems, or "".
func beside(r *input.Reader, path string, stems ...string) string {
	folder, _ := filepath.Split(path)
	for _, stem := range stems {
		if found := r.Spellings(folder+stem, extensions...); found != nil {
			return found[0]
		}
	}
	return ""
}

// folderName returns the name of a path's folder, or of its archive without the extension.
func folderName(path string) string {
	folder, err := filepath.Abs(filepath.Dir(path))
	if err != nil {
		return ""
	} else if !input.IsFolder(folder) {
		folder, _ = input.SplitExtension(folder)
	}
	return filepath.Base(folder)
}

// Links returns the table of links in a path's folder, or "" if that is no GMNS folder.
func Links(r *input.Reader, path string) string {
	links := beside(r, path, "link")
	if links != "" && beside(r, path, "node") == "" && table.Nearest(&text.Source{Text: r.Head(links)}, []string{"from_node_id", "to_node_id"}).Cells == nil {
		return ""
	}
	return links
}

// A fileSet holds the paths of the tables that are read, with "" for those that are absent.
type fileSet struct{ links, nodes, demands, config, types, useGroups string }

// locate finds the tables beside one of them. The file that was asked for outranks any other of its kind.
func locate(r *input.Reader, path string) fileSet {
	find := func(stems ...string) string {
		if slices.Contains(stems, stemOf(path)) {
			return path
		}
		return beside(r, path, stems...)
	}
	s := fileSet{find("link"), find("node"), find("demand"), find("config"), find("link_types", "link_type"), find("use_group")}
	if isDemand(path) {
		s.demands = path
	} else if others := demandFiles(r, path); len(others) > 0 {
		s.demands = cmp.Or(s.demands, others[0])
	}
	return s
}

func demandFiles(r *input.Reader, path string) []string {
	return slices.DeleteFunc(r.Siblings(path), func(other string) bool { return !isDemand(other) })
}

// missing names the first of the three tables that a problem needs and does not have, or is "".
func (s fileSet) missing() string {
	switch "" {
	case s.links:
		return "link.csv"
	case s.nodes:
		return "node.csv"
	case s.demands:
		return "demand.csv"
	}
	return ""
}

// Whole reports whether a path's folder has the tables that a problem needs.
func Whole(r *input.Reader, path string) bool { return locate(r, path).missing() == "" }

// Files returns the tables that are read of the problem that path is part of.
func Files(r *input.Reader, path string) []string {
	s := locate(r, path)
	return slices.DeleteFunc([]string{s.links, s.nodes, s.demands, s.config, s.types, s.useGroups}, func(path string) bool { return path == "" })
}

// Leads reports whether a file is the table of links, by which a batch lists the folder.
func Leads(r *input.Reader, path string) bool { return Links(r, path) == path }

// warnOfUnread warns once of each kind of table that could change the answer and is not read.
func warnOfUnread(r *input.Reader, s fileSet) {
	warn := func(isKind func(path string) bool, consequence string) {
		var found text.Tally[string]
		for _, path := range r.Siblings(s.links) {
			if isKind(path) {
				found.Add(path)
			}
		}
		if found.Count > 0 {
			r.Warn("%s is not read%s: %s", found.First, found.Others(), consequence)
		}
	}
	warn(func(path string) bool { return isDemand(path) && path != s.demands },
		"the demands are those of "+filepath.Base(s.demands)+"; to solve for another file, give its path")
	for _, kind := range unreadTables {
		warn(func(path string) bool { return slices.Contains(kind.stems, stemOf(path)) }, kind.consequence)
	}
}
