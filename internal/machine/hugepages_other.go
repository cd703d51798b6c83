//go:build !linux

package machine

// PreferHugePages does something only on Linux.
func PreferHugePages() {}

// Discard does something only on Linux.
func Discard([]byte) {}
