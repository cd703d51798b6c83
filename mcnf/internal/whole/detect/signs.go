package detect

import "sync/atomic"

// A signedForest is a union-find forest that also knows whether each row's sign is the
// opposite of its root's. It holds each row's parent, as signed packs it.
// Tasks may call root and join at the same time.
type signedForest []uint32

// signed returns twice a row, plus 1 for the opposite sign.
func signed(row int32, opposite bool) uint32 {
	if opposite {
		return uint32(row)<<1 | 1
	}
	return uint32(row) << 1
}

// root returns a row's root, and whether their signs are opposite. It halves the path.
func (f signedForest) root(i int32) (root int32, opposite bool) {
	first := atomic.LoadUint32(&f[i])
	at := first
	for {
		above := atomic.LoadUint32(&f[at>>1])
		if above>>1 == at>>1 {
			break
		}
		next := atomic.LoadUint32(&f[above>>1]) ^ above&1
		if next != above { // a row that is no root never becomes one, and any ancestor will do
			atomic.StoreUint32(&f[at>>1], next)
		}
		at = next ^ at&1
	}
	if at != first {
		atomic.StoreUint32(&f[i], at)
	}
	return int32(at >> 1), at&1 == 1
}

// join puts two rows in one tree, with opposite signs if differ is set. It reports
// whether that agrees with the joins so far. The earlier root stays a root, so the
// result does not depend on the order of the joins.
func (f signedForest) join(i, k int32, differ bool) bool {
	for {
		a, iOpposite := f.root(i)
		b, kOpposite := f.root(k)
		opposite := differ != (iOpposite != kOpposite)
		if a == b {
			return !opposite
		}
		early, late := min(a, b), max(a, b)
		if atomic.CompareAndSwapUint32(&f[late], signed(late, false), signed(early, opposite)) {
			return true
		}
	}
}
