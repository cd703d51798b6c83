// Code generated from gen/loops/sheaftable.txt. DO NOT EDIT.

package portable

import "github.com/braid/braid/kernels/internal/shape"

var SheafTable = shape.SheafTable{
	UpdateSheaf: UpdateSheaf, FinishSheaf: FinishSheaf, ForwardSheaves: ForwardSheaves, BackwardSheaves: BackwardSheaves,
	PullPanel: PullPanel, PushPanel: PushPanel, ScalePanelRow: ScalePanelRow, ForwardThin: ForwardThin, BackwardThin: BackwardThin,
}
