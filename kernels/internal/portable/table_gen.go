// Code generated from gen/loops/table.txt. DO NOT EDIT.

package portable

import "github.com/braid/braid/kernels/internal/shape"

var Table = shape.Table{
	Dot: Dot, MaxAbs: MaxAbs, Combine: Combine, Mul: Mul,
	AddMul: AddMul, Sqrt: Sqrt, Invert: Invert, AddWhere: AddWhere,
	Weigh: Weigh, Aim: Aim, Recentre: Recentre, Complete: Complete, Ratios: Ratios,
	SubstitutePanel: SubstitutePanel, PanelDrops: PanelDrops, UpdateTile: UpdateTile,
	SubStrip: SubStrip, DotStrip: DotStrip, AddBundle: AddBundle, DotBundle: DotBundle,
	PullLeast: PullLeast, SolveColumns: SolveColumns, FactorColumns: FactorColumns, ScaleColumns: ScaleColumns,
	UpdateBlock: UpdateBlock, ForwardLanes: ForwardLanes, BackwardLanes: BackwardLanes,
}
