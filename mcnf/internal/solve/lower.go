package solve

import (
	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// lower makes the block-angular form. It returns a proof if some supplies do not balance.
func (r *run) lower() (proof *form.Values, err error) {
	defer r.enter("presolve", &r.stats.Steps.Presolve)()
	if r.form, r.mapping, err = form.NewContext(r.ctx, r.model, r.settings.Tolerance, r.pool); err != nil {
		return nil, err
	}
	r.logf("structure: %v", r.form.Structure())
	return r.form.Balance(r.settings.Tolerance, r.pool), nil
}

func (r *run) plainlyInfeasible(proof *form.Values) bool {
	if proof == nil && r.model.LP != nil && check.CrossedBounds(r.model.LP) != "" {
		proof = r.form.NewValues()
	}
	return proof != nil && r.proveInfeasible(proof)
}
