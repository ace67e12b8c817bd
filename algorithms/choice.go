package algorithms

import (
	"math"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A choice is the best of the moves offered to it, with ties broken at random.
type choice struct {
	v, to int32
	delta int64
	ties  int32
}

func noChoice() choice { return choice{v: -1, to: -1, delta: math.MaxInt64} }

func (c *choice) offer(v, to int32, delta int64, r *protocol.Rand) {
	if delta < c.delta {
		*c = choice{v, to, delta, 1}
	} else if delta == c.delta {
		if c.ties++; r.Below(c.ties) == 0 {
			c.v, c.to = v, to
		}
	}
}

func (c *choice) label() problem.Label { return problem.Label{Var: c.v, Value: c.to} }

// consider offers all moves of v, which is at a position of its row.
func (c *choice) consider(v, at int32, row []int64, r *protocol.Rand) {
	for j, price := range row {
		if delta := price - row[at]; delta <= c.delta && int32(j) != at {
			c.offer(v, int32(j), delta, r)
		}
	}
}
