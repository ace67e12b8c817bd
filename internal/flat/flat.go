// Package flat holds the large arrays of large problems.
package flat

import (
	"slices"
	"unsafe"
)

// Make returns n zeros. A large array asks for huge pages, which spare it most of
// its page faults and of its misses in the address cache.
func Make[T any](n int) []T {
	const hugePage = 2 << 20
	items := make([]T, n)
	if size := n * int(unsafe.Sizeof(*new(T))); size >= 2*hugePage {
		adviseHugePages(unsafe.Slice((*byte)(unsafe.Pointer(&items[0])), size))
	}
	return items
}

// Filled is Make with another item than zero.
func Filled[T any](item T, n int) []T {
	items := Make[T](n)
	for i := range items {
		items[i] = item
	}
	return items
}

// Grow is [slices.Grow], with Make for the first room.
func Grow[T any](items []T, n int) []T {
	if items == nil {
		return Make[T](n)[:0]
	}
	return slices.Grow(items, n)
}

// An Index holds a list for each key, all in one array.
type Index[T any] struct {
	At    []int32 // where each list starts, and then where the last one ends
	Items []T
}

// NewIndex returns the lists that items adds to, in that order. It calls items
// twice: to count, and to fill.
func NewIndex[T any](keys int, items func(add func(key int32, item T))) Index[T] {
	// Items are taken in batches, so that their cache misses overlap.
	type entry struct {
		key  int32
		item T
	}
	var grouped []T
	at, batch := Make[int32](keys+2), make([]entry, 0, 256)
	flush := func() {
		for i := range batch {
			if e := &batch[i]; grouped == nil {
				at[e.key+2]++
			} else {
				e.key, at[e.key+1] = at[e.key+1], at[e.key+1]+1
			}
		}
		for i := 0; i < len(batch) && grouped != nil; i++ {
			grouped[batch[i].key] = batch[i].item
		}
		batch = batch[:0]
	}
	add := func(key int32, item T) {
		if batch = append(batch, entry{key, item}); len(batch) == cap(batch) {
			flush()
		}
	}
	items(add)
	flush()
	for key := range keys {
		at[key+2] += at[key+1]
	}
	grouped = Make[T](int(at[keys+1]))
	items(add)
	flush()
	return Index[T]{at[:keys+1], grouped}
}

// Of returns the list of a key.
func (x *Index[T]) Of(key int32) []T { return x.Items[x.At[key]:x.At[key+1]] }

// Len returns the number of keys.
func (x *Index[T]) Len() int { return len(x.At) - 1 }
