// Package jsonmodel reads and writes the JSON model.
package jsonmodel

import "github.com/braid/braid/mcnf/internal/format/document"

// modelDocument is the latest version. The second added two-way arcs, optional
// supplies and the details of nodes.
var modelDocument = document.Kind{Format: "braid-model", Version: 2}

// jsonModel is a network, or with rows and columns a linear program. Things refer
// to each other by name, and a bound that is left out is infinite.
type jsonModel struct {
	document.Kind
	Name        string          `json:"name,omitempty"`
	Nodes       []string        `json:"nodes,omitempty"`
	Centroids   []string        `json:"terminals,omitempty"`
	Details     []jsonNode      `json:"node_details,omitempty"`
	Arcs        []jsonArc       `json:"arcs,omitempty"`
	Groups      []jsonGroup     `json:"groups,omitempty"`
	Commodities []jsonCommodity `json:"commodities,omitempty"`

	Maximize bool         `json:"maximize,omitempty"`
	Offset   float64      `json:"offset,omitempty"`
	Rows     []jsonRow    `json:"rows,omitempty"`
	Columns  []jsonColumn `json:"columns,omitzero"`
}

type jsonNode struct {
	Node     string   `json:"node"`
	Capacity *float64 `json:"capacity,omitempty"`
	X        *float64 `json:"x,omitempty"`
	Y        *float64 `json:"y,omitempty"`
	Lon      *float64 `json:"lon,omitempty"`
	Lat      *float64 `json:"lat,omitempty"`
}

type jsonArc struct {
	Name     string   `json:"name,omitempty"`
	From     string   `json:"from"`
	To       string   `json:"to"`
	Cost     *float64 `json:"cost"`
	Capacity *float64 `json:"capacity,omitempty"`
	TwoWay   bool     `json:"two_way,omitempty"`
}

type jsonGroup struct {
	Name     string   `json:"name,omitempty"`
	Capacity *float64 `json:"capacity,omitempty"`
	Arcs     []string `json:"arcs"`
}

type jsonCommodity struct {
	Name       string       `json:"name,omitempty"`
	Supplies   []jsonSupply `json:"supplies,omitempty"`
	Restricted bool         `json:"restricted,omitempty"`
	Arcs       []jsonTerm   `json:"arcs,omitempty"`
}

type jsonSupply struct {
	Node      string   `json:"node"`
	Amount    *float64 `json:"amount,omitempty"`
	Available *float64 `json:"available,omitempty"`
	Penalty   *float64 `json:"penalty,omitempty"`
}

type jsonTerm struct {
	Arc   string   `json:"arc"`
	Cost  *float64 `json:"cost,omitempty"`
	Lower float64  `json:"lower,omitempty"`
	Upper *float64 `json:"upper,omitempty"`
}

type jsonRow struct {
	Name  string   `json:"name"`
	Lower *float64 `json:"lower,omitempty"`
	Upper *float64 `json:"upper,omitempty"`
}

type jsonColumn struct {
	jsonRow
	Cost   *float64  `json:"cost"`
	Rows   []string  `json:"rows,omitempty"`
	Values []float64 `json:"values,omitempty"`
}
