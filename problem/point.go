package problem

import "math"

// A Point is a place in the plane or, with Z, in space.
type Point struct{ X, Y, Z float64 }

// MaxCoordinate bounds the size of a point's coordinates, so that no sum of
// distances overflows.
const MaxCoordinate = 1e10

func (p Point) valid() bool {
	return max(math.Abs(p.X), math.Abs(p.Y), math.Abs(p.Z)) <= MaxCoordinate // false for NaN
}

// to returns the straight distance to q. The conversions forbid fused
// arithmetic, whose rounding differs between processors.
func (p Point) to(q Point) float64 {
	dx, dy, dz := p.X-q.X, p.Y-q.Y, p.Z-q.Z
	return math.Sqrt(float64(dx*dx) + float64(dy*dy) + float64(dz*dz))
}

func point(c *coder, p *Point) {
	for _, f := range []*float64{&p.X, &p.Y, &p.Z} {
		bits := int64(math.Float64bits(*f))
		if number(c, &bits); c.reading {
			*f = math.Float64frombits(uint64(bits))
		}
	}
}
