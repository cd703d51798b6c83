package machine

import (
	"reflect"
	"strings"
	"unsafe"
)

// leastUncleared is the size from which clearing costs more than avoiding it.
const leastUncleared = 32 << 10

// Uncleared is make for a slice whose every element will be written before it is read.
// make clears memory, and so takes its page faults, on one thread; this leaves the first
// touch to the tasks that fill it. Elements that could hold pointers are still cleared.
func Uncleared[T any](n int) []T {
	size := int(unsafe.Sizeof(*new(T))) * n
	if size < leastUncleared || !numeric(reflect.TypeFor[T]()) {
		return make([]T, n)
	}
	var room strings.Builder // the one allocation of the standard library that is not cleared
	room.Grow(size)
	room.WriteByte(0)
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.StringData(room.String()))), n)
}

// numeric reports whether a type is made of numbers and truth values alone.
func numeric(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return numeric(t.Elem())
	case reflect.Struct:
		for i := range t.NumField() {
			if !numeric(t.Field(i).Type) {
				return false
			}
		}
		return true
	}
	return t.Kind() <= reflect.Complex128
}
