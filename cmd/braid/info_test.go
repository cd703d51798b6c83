package main

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf"
)

func TestInfoGivesNoFigureForWhatItDidNotCount(t *testing.T) {
	for want, structure := range map[string]mcnf.Structure{
		`"linking_rows":null`: {Blocks: 7},
		`"linking_rows":0`:    {Blocks: 7, BlockRows: 70, BlockArcs: 90},
	} {
		text, err := json.Marshal(infoJSON(mcnf.Info{Structure: structure}))
		if err != nil || !strings.Contains(string(text), want) || strings.Count(string(text), "linking_rows") != 1 {
			t.Errorf("got %s and %v, want %s", text, err, want)
		}
		if counted := structure.BlockRows > 0; strings.Contains(structure.String(), " 0 linking rows") != counted {
			t.Errorf("the structure reads %q", structure)
		}
	}
}
