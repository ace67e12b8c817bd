package eax

import (
	"cmp"
	"math"
	"slices"

	"github.com/settle-solver/settle/algorithms/internal/landscape"
	"github.com/settle-solver/settle/problem"
)

// A window is some cities of a tour, as a problem of its own. Where the tour leaves them and
// comes back, the two ends are tied. Its cities are numbered along the tour, so that those
// that are near each other mostly are so in memory.
type window struct {
	problem *problem.Tour
	ties    landscape.Ties
	outer   []int32 // the whole tour
	stops   []int32 // each city's in that
}

// newWindow opens one on the cities for which inside holds, but for those that the tour
// only touches.
func newWindow(p *problem.Tour, order []int32, inside func(city int32) bool) *window {
	w, n := &window{problem: &problem.Tour{Metric: p.Metric}, outer: slices.Clone(order)}, len(order)
	for stop, city := range order {
		if inside(city) && (inside(order[(stop+1)%n]) || inside(order[(stop+n-1)%n])) {
			w.stops, w.problem.Points = append(w.stops, int32(stop)), append(w.problem.Points, p.Points[city])
		}
	}
	if w.problem.Cities = len(w.stops); w.problem.Cities == n {
		return w
	}
	w.ties = slices.Repeat([]int32{landscape.Untied}, len(w.stops))
	for a, stop := range w.stops {
		if b := (a + 1) % len(w.stops); int(w.stops[b]) != (int(stop)+1)%n {
			w.ties[a], w.ties[b] = int32(b), int32(a)
		}
	}
	return w
}

// plainWindow is on all cities, and leaves them their numbers.
func plainWindow(p *problem.Tour) *window {
	return &window{problem: p, outer: counting(p.Cities), stops: counting(p.Cities)}
}

func counting(n int) []int32 {
	numbers := make([]int32, n)
	for i := range numbers {
		numbers[i] = int32(i)
	}
	return numbers
}

// narrow returns the window's part of an order of all cities.
func (w *window) narrow(order []int32) []int32 {
	numbers, narrow := make([]int32, len(order)), make([]int32, 0, len(w.stops))
	for city, stop := range w.stops {
		numbers[w.outer[stop]] = int32(city) + 1
	}
	for _, city := range order {
		if numbers[city] > 0 {
			narrow = append(narrow, numbers[city]-1)
		}
	}
	return narrow
}

// widen returns the order of all cities that a tour of the window stands for.
func (w *window) widen(t *tour) []int32 {
	m, n := int32(len(w.stops)), int32(len(w.outer))
	order, wide := make([]int32, m), make([]int32, 0, n)
	t.list(order)
	for i, a := range order {
		wide = append(wide, w.outer[w.stops[a]])
		if b := order[(int32(i)+1)%m]; w.ties != nil && w.ties[a] == b {
			step := n - 1
			if b == (a+1)%m {
				step = 1
			}
			for stop := (w.stops[a] + step) % n; stop != w.stops[b]; stop = (stop + step) % n {
				wide = append(wide, w.outer[stop])
			}
		}
	}
	return wide
}

// divide returns each city's cell, of so many that are equally full. They lie in strips, at
// an angle that differs from one pass to the next.
func divide(points []problem.Point, cells, pass int) []int32 {
	type place struct {
		city          int32
		across, along float32
	}
	sin, cos := math.Sincos(float64(pass) * math.Pi / 2 / math.Phi)
	places, cellOf := make([]place, len(points)), make([]int32, len(points))
	for city, p := range points {
		x, y := p.X-points[0].X, p.Y-points[0].Y
		places[city] = place{int32(city), float32(float64(x*cos) + float64(y*sin)), float32(float64(y*cos) - float64(x*sin))}
	}
	slices.SortFunc(places, func(a, b place) int { return cmp.Compare(a.across, b.across) })
	strips, first := int(math.Sqrt(float64(cells))), func(cell int) int { return cell * len(points) / cells }
	for strip := range strips {
		slices.SortFunc(places[first(strip*cells/strips):first((strip+1)*cells/strips)], func(a, b place) int { return cmp.Compare(a.along, b.along) })
	}
	for cell := range cells {
		for _, p := range places[first(cell):first(cell+1)] {
			cellOf[p.city] = int32(cell)
		}
	}
	return cellOf
}
