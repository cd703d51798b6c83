// Code generated from gen/loops/table.txt. DO NOT EDIT.

package portable

import "github.com/braid/braid/internal/kernel/shape"

var Table = shape.Table{
	Dot: Dot, MaxAbs: MaxAbs, Combine: Combine, Mul: Mul,
	AddMul: AddMul, Sqrt: Sqrt, Invert: Invert, AddWhere: AddWhere,
	Weigh: Weigh, Aim: Aim, Recentre: Recentre, Complete: Complete, Ratios: Ratios,
	SolvePanel: SolvePanel, PanelDrops: PanelDrops, UpdateTile: UpdateTile,
	SubStrip: SubStrip, DotStrip: DotStrip, AddQuad: AddQuad, DotQuad: DotQuad,
	PullLeast: PullLeast, RelaxArcs: RelaxArcs, SolveColumns: SolveColumns, FactorColumns: FactorColumns, ScaleColumns: ScaleColumns,
	UpdateBlock: UpdateBlock, ForwardLanes: ForwardLanes, BackwardLanes: BackwardLanes,
	UpdateSupernode: UpdateSupernode, FinishSupernode: FinishSupernode, ForwardSupernodes: ForwardSupernodes, BackwardSupernodes: BackwardSupernodes,
	PullPanel: PullPanel, PushPanel: PushPanel, ScalePanelRow: ScalePanelRow, ForwardThin: ForwardThin, BackwardThin: BackwardThin,
}
