package mcnf

import "github.com/braid/braid/mcnf/internal/model"

// ModelOf shows the tests a problem's data.
func ModelOf(p *Problem) *model.Problem { return p.view() }
