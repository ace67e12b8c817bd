package flat

import "unsafe"

// Prefetch starts to load three items of an array, without waiting for them. An index
// may lie outside it. Work on a large problem is mostly a wait for memory, unless what
// a later step will read is asked for during an earlier one.
func Prefetch[T any](items []T, i, j, k int32) {
	base, size := uintptr(unsafe.Pointer(unsafe.SliceData(items))), unsafe.Sizeof(*new(T))
	prefetch(base+uintptr(i)*size, base+uintptr(j)*size, base+uintptr(k)*size)
}
