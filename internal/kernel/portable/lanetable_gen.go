// Code generated from gen/loops/lanetable.txt. DO NOT EDIT.

package portable

import "github.com/braid/braid/internal/kernel/shape"

var LaneTable = shape.LaneTable{
	Drain: Drain, Conduct: Conduct, Reduce: Reduce, SumLanes: SumLanes,
	Assemble: Assemble, Eliminate: Eliminate, Forward: Forward, Backward: Backward, Laplace: Laplace,
}
