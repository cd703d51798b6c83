package decompose

import (
	"reflect"
	"testing"

	"github.com/braid/braid/mcnf/internal/model"
)

// One cycle lies on the small demand's route, and one apart from both.
func TestTheLargestMemberHasTheCycles(t *testing.T) {
	n := &model.Network{Nodes: 5,
		Arcs:        []model.Arc{{From: 0, To: 1}, {From: 0, To: 2}, {From: 2, To: 3}, {From: 3, To: 2}, {From: 4, To: 4}},
		Commodities: []model.Commodity{model.Demand("large", 0, 1, 5), model.Demand("small", 0, 3, 1)}}
	b := &model.Aggregate{Members: []int32{0, 1}, Flow: model.Flow{Arcs: []int32{0, 1, 2, 3, 4}, Amounts: []float64{5, 1, 8, 7, 2}}}
	want := []model.Flow{{Arcs: []int32{0, 2, 3, 4}, Amounts: []float64{5, 7, 7, 2}}, {Arcs: []int32{1, 2}, Amounts: []float64{1, 1}}}
	if got := NewSplitter(n).Split(b); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v", got)
	}
}
