package check

import (
	"context"
	"sync"
	"time"

	"github.com/braid/braid/sparse"
)

// Hurried is a runner under which a check may give up its shortest paths, since they can take
// far longer than all the rest, and than the solve so far. The check then proves nothing: its
// bound, its gap and some of the Shares are NaN, and its dual residual is +Inf.
type Hurried struct {
	sparse.Runner
	Guide Guide // or nil
	late  func() bool
}

// Until makes checks give up when some grace has passed since one first saw that ctx is done. It returns h.
func (h *Hurried) Until(ctx context.Context, grace time.Duration) *Hurried {
	end := sync.OnceValue(func() time.Time { return time.Now().Add(grace) })
	h.late = func() bool { return ctx.Err() != nil && time.Since(end()) >= 0 }
	return h
}

// Unhurried returns a runner for work that has no way to say that it gave up.
func Unhurried(runner sparse.Runner) sparse.Runner {
	if h, ok := runner.(*Hurried); ok {
		return h.Runner
	}
	return runner
}

// late reports whether the check is to give up.
func (n *network) late() bool {
	h, ok := n.runner.(*Hurried)
	return ok && h.late != nil && h.late()
}
