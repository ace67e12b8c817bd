package tsplib

import (
	"fmt"
	"math"
	"slices"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/input"
)

// cities is a tour's problem as a reader gathers it.
type cities struct {
	tour  problem.Tour
	scale int64 // the whole distances that make one of the input's unit
	application
	warnings []string
}

func (c *cities) warn(f input.File, format string, args ...any) {
	c.warnings = append(c.warnings, f.Warning(0, format, args...))
}

func (c *cities) problem(f input.File) (*problem.Problem, error) {
	if err := f.Limits.Check(input.Variables, int64(c.tour.Cities), "cities"); err != nil {
		return nil, f.Wrap(err)
	}
	p, err := problemOf(new(c.tour))
	if err != nil {
		return nil, f.Wrap(err)
	}
	if p.Application, p.Warnings = c.application, c.warnings; c.scale > 1 { // a checkpoint's digest tells 1 from 0
		p.Objective.Scale = c.scale
	}
	return p, nil
}

// place gives the cities their points, in the order of their numbers if they have any.
// It returns the index of a city whose number stands twice, or -1.
func (c *cities) place(points []problem.Point, numbers []int) (twice int) {
	c.tour.Cities, c.tour.Points = len(points), points
	if slices.IsSorted(numbers) && len(numbers) > 0 && numbers[0] == 1 && numbers[len(numbers)-1] == len(numbers) && len(slices.Compact(slices.Clone(numbers))) == len(numbers) || numbers == nil {
		return -1
	}
	order := make([]int, len(points))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return numbers[a] - numbers[b] })
	names := slices.Clone(c.names)
	c.tour.Points, c.numbers = make([]problem.Point, len(points)), make([]int, len(points))
	for city, i := range order {
		if c.tour.Points[city], c.numbers[city] = points[i], numbers[i]; city > 0 && c.numbers[city-1] == numbers[i] {
			return i
		}
		if names != nil {
			c.names[city] = names[i]
		}
	}
	return -1
}

// box returns the corners between which all points lie.
func (c *cities) box() (low, high problem.Point) {
	low, high = c.tour.Points[0], c.tour.Points[0]
	for _, p := range c.tour.Points {
		low = problem.Point{X: min(low.X, p.X), Y: min(low.Y, p.Y), Z: min(low.Z, p.Z)}
		high = problem.Point{X: max(high.X, p.X), Y: max(high.Y, p.Y), Z: max(high.Z, p.Z)}
	}
	return low, high
}

// extent returns the length of the box's diagonal.
func (c *cities) extent() float64 {
	low, high := c.box()
	return math.Hypot(math.Hypot(high.X-low.X, high.Y-low.Y), high.Z-low.Z)
}

// magnify scales the points, so that whole distances keep nine digits of the longest.
func (c *cities) magnify() {
	low, _ := c.box()
	extent := c.extent()
	for c.scale = 1; extent*float64(c.scale) < 1e9 && c.scale < 1e15; {
		c.scale *= 10
	}
	if c.scale == 1 {
		return
	}
	for i, p := range c.tour.Points {
		k := float64(c.scale)
		c.tour.Points[i] = problem.Point{X: (p.X - low.X) * k, Y: (p.Y - low.Y) * k, Z: (p.Z - low.Z) * k}
	}
}

// weigh takes distances from a matrix, by row. Those on its diagonal do not matter.
func (c *cities) weigh(f input.File, size int, matrix []float64) (symmetric bool) {
	symmetric, c.scale = true, 1
	longest, rounded := 0.0, false
	for a := range size {
		for b := range a {
			there, back := matrix[a*size+b], matrix[b*size+a]
			symmetric, longest = symmetric && there == back, max(longest, there, back)
		}
	}
	for i := 0; i < len(matrix) && !rounded; i++ {
		for x := matrix[i] * float64(c.scale); i%(size+1) != 0 && math.Abs(x-math.Round(x)) > 1e-13*x && !rounded; x *= 10 {
			if rounded = 10*longest*float64(c.scale) > math.MaxInt32 || c.scale == 1e15; !rounded {
				c.scale *= 10
			}
		}
	}
	if rounded && longest*float64(c.scale) < 1e6 || rounded && c.scale < 1e4 {
		c.warn(f, "distances are rounded to multiples of %g", 1/float64(c.scale))
	}
	c.tour = problem.Tour{Cities: size, Metric: problem.Directed}
	if symmetric {
		c.tour.Metric = problem.Explicit
	}
	for a := range size {
		for b := range size {
			if weight := int32(math.Round(matrix[a*size+b] * float64(c.scale))); a == b && !symmetric {
				c.tour.Weights = append(c.tour.Weights, 0)
			} else if b < a || !symmetric {
				c.tour.Weights = append(c.tour.Weights, weight)
			}
		}
	}
	return symmetric
}

func validDistance(x float64) error {
	if x < 0 || x > math.MaxInt32 {
		return fmt.Errorf("the distance %g is not from 0 to %d", x, math.MaxInt32)
	}
	return nil
}
