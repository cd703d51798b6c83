package input

import (
	"fmt"
	"unsafe"

	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// The memory that the parts of a model take.
const (
	ArcBytes       = int64(unsafe.Sizeof(model.Arc{}))
	CommodityBytes = int64(unsafe.Sizeof(model.Commodity{}))
	SupplyBytes    = int64(unsafe.Sizeof(model.Supply{}))
	TermBytes      = int64(unsafe.Sizeof(model.Term{}))
	DemandBytes    = CommodityBytes + 2*SupplyBytes
	// NameBytes is a name's entry in a list and in a map, without its letters.
	NameBytes = 96
	// Growth is the peak memory of a list that grows by appending, as a multiple of its size.
	Growth = 3
)

// maxBytes bounds a file's text.
const maxBytes = 16 << 30

// Limit is the most text that a file may have.
func (r *Reader) Limit() int64 { return min(max(1, r.MaxMemory/2), maxBytes) }

func (r *Reader) tooLong() error {
	if r.Limit() == maxBytes {
		return fmt.Errorf("the text is longer than the limit of %d bytes", r.Limit())
	}
	return fmt.Errorf("%w: the text is longer than the limit of %d bytes, which is half of it", machine.ErrMemory, r.Limit())
}

// Reserve counts memory that is about to be used, and fails if that passes the
// limit. A quarter of the limit is left for garbage and the rest of the process.
func (r *Reader) Reserve(bytes int64) error {
	const unnoticed = 1 << 20
	r.reserved += bytes
	if r.reserved <= max(r.MaxMemory/4*3, unnoticed) {
		return nil
	}
	need, limit := machine.Size(max(r.reserved/3*4, r.MaxMemory)), machine.Size(r.MaxMemory)
	if need == limit {
		return fmt.Errorf("%w: reading it needs more than is allowed, and the limit is %s", machine.ErrMemory, limit)
	}
	return fmt.Errorf("%w: reading it needs more than %s, and the limit is %s", machine.ErrMemory, need, limit)
}

// Affords is Reserve with its error left in a scanner. It reports whether the
// scanner is still free of errors.
func (r *Reader) Affords(s *text.Scanner, bytes int64) bool {
	if err := r.Reserve(bytes); err != nil {
		s.Fail("%w", err)
	}
	return s.Err == nil
}

// Reserved returns the memory that has been counted.
func (r *Reader) Reserved() int64 { return r.reserved }

// Release undoes Reserve.
func (r *Reader) Release(bytes int64) { r.reserved -= bytes }
