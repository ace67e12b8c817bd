package shard

import (
	"slices"

	"github.com/settle-solver/settle/internal/replica"
)

// A bag holds a roaming shard's conflicts, first in and first out. One that has been
// mended stays until its turn, so one that is broken again may stand twice.
type bag struct {
	// Those in turn[cursor:] are repaired in this pass, and those in next in the one after.
	turn, next []replica.Conflict
	cursor     int
	passes     int64
	tidy       int // the size when repeats were last taken out
}

func (b *bag) len() int { return len(b.turn) - b.cursor + len(b.next) }

// take returns the rest of the pass, and takes the first few of them out.
func (b *bag) take(most int) (coming []replica.Conflict, taken int) {
	if b.cursor == len(b.turn) {
		b.turn, b.next, b.cursor = b.next, b.turn[:0], 0
		if b.passes++; len(b.turn) > 2*b.tidy+1024 && b.passes > 1 {
			b.dropRepeats()
		}
		if b.passes == 1 || len(b.turn) < b.tidy {
			b.tidy = len(b.turn)
		}
	}
	coming = b.turn[b.cursor:]
	taken = min(most, len(coming))
	b.cursor += taken
	return coming, taken
}

// dropRepeats bounds the bag by a multiple of the constraints.
func (b *bag) dropRepeats() {
	seen := make(map[replica.Conflict]bool, len(b.turn))
	b.turn = slices.DeleteFunc(b.turn, func(c replica.Conflict) (repeat bool) {
		slices.Sort(c[:])
		repeat, seen[c] = seen[c], true
		return repeat
	})
	b.tidy = len(b.turn)
}

// all returns the conflicts, until the bag changes.
func (b *bag) all() []replica.Conflict {
	b.turn, b.next = append(b.turn, b.next...), b.next[:0]
	return b.turn[b.cursor:]
}

// halve takes out the later half, up to a number.
func (b *bag) halve(most int) []replica.Conflict {
	all := b.all()
	given := min(len(all)/2, most)
	b.turn = b.turn[:len(b.turn)-given]
	return all[len(all)-given:]
}
