// Package jsonmodel reads and writes the JSON model.
package jsonmodel

const (
	formatName = "braid-model"
	// Version 2 added two-way arcs, optional supplies and the details of nodes to version 1,
	// version 3 outflows and least loads, and version 4 roads, weights and classes.
	latestVersion = 4
)

// A header names the format and version of a file.
type header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// A jsonModel is a file as it is decoded: a network or, if it has rows and columns, a linear
// program. Parts refer to each other by name, and a bound that is left out is infinite.
type jsonModel struct {
	header
	Name        string          `json:"name"`
	Nodes       []string        `json:"nodes"`
	Centroids   []string        `json:"terminals"`
	Details     []jsonNode      `json:"node_details"`
	Arcs        []jsonArc       `json:"arcs"`
	Groups      []jsonGroup     `json:"groups"`
	Commodities []jsonCommodity `json:"commodities"`

	TollWeight     float64     `json:"toll_weight"`
	DistanceWeight float64     `json:"distance_weight"`
	Classes        []jsonClass `json:"classes"`

	Maximize bool         `json:"maximize"`
	Offset   float64      `json:"offset"`
	Rows     []jsonRow    `json:"rows"`
	Columns  []jsonColumn `json:"columns"`
}

type jsonNode struct {
	Node     string   `json:"node"`
	Capacity *float64 `json:"capacity"`
	Outflow  *float64 `json:"outflow"`
	X        *float64 `json:"x"`
	Y        *float64 `json:"y"`
	Lon      *float64 `json:"lon"`
	Lat      *float64 `json:"lat"`
}

type jsonArc struct {
	Name     string   `json:"name"`
	From     string   `json:"from"`
	To       string   `json:"to"`
	Cost     *float64 `json:"cost"`
	Capacity *float64 `json:"capacity"`
	Lower    float64  `json:"lower"`
	TwoWay   bool     `json:"two_way"`

	Delay   string   `json:"delay"`
	Nominal *float64 `json:"nominal"`
	Alpha   *float64 `json:"alpha"`
	Beta    *float64 `json:"beta"`
	Length  float64  `json:"length"`
	Toll    float64  `json:"toll"`
}

type jsonClass struct {
	Name       string          `json:"name"`
	Size       *float64        `json:"size"`
	TollWeight *float64        `json:"toll_weight"`
	Groups     []jsonGroupSize `json:"groups"`
	Arcs       []jsonTerm      `json:"arcs"`
}

type jsonGroupSize struct {
	Group string   `json:"group"`
	Size  *float64 `json:"size"`
}

type jsonGroup struct {
	Name     string   `json:"name"`
	Capacity *float64 `json:"capacity"`
	Arcs     []string `json:"arcs"`
}

type jsonCommodity struct {
	Name       string       `json:"name"`
	Class      string       `json:"class"`
	Supplies   []jsonSupply `json:"supplies"`
	Restricted bool         `json:"restricted"`
	Arcs       []jsonTerm   `json:"arcs"`
}

type jsonSupply struct {
	Node      string   `json:"node"`
	Amount    *float64 `json:"amount"`
	Available *float64 `json:"available"`
	Penalty   *float64 `json:"penalty"`
}

type jsonTerm struct {
	Arc   string   `json:"arc"`
	Cost  *float64 `json:"cost"`
	Lower float64  `json:"lower"`
	Upper *float64 `json:"upper"`
}

type jsonRow struct {
	Name  string   `json:"name"`
	Lower *float64 `json:"lower"`
	Upper *float64 `json:"upper"`
}

type jsonColumn struct {
	jsonRow
	Cost   *float64  `json:"cost"`
	Rows   []string  `json:"rows"`
	Values []float64 `json:"values"`
}
