// Package chart draws small, self-contained SVG charts that are fit for print. All text is escaped.
package chart

import (
	"cmp"
	"strconv"
)

// A Chart is some series over two axes.
type Chart struct {
	Title string // is not drawn
	Style Style
	X, Y  Axis
	// Categories, if not nil, name the X of 0, 1, 2 and so on.
	Categories []string
	Series     []Series
}

// A Style is the way that points are shown.
type Style uint8

// The styles. The last three need categories.
const (
	Lines  Style = iota // marks, joined
	Curves              // lines without marks
	Stairs              // each Y holds until the next X
	Dots                // marks, side by side
	Bars                // side by side
	Stacks              // bars on top of each other
)

// An Axis describes one direction.
type Axis struct {
	Label string
	// Log asks for a logarithmic scale, if the values are positive and far apart.
	Log bool
	// Zero makes a linear scale include 0, and Percent fixes it at 0 to 100.
	Zero, Percent bool
}

// A Series is points that share a look and a line of the legend.
type Series struct {
	Name   string
	Points []Point
}

// A Point has a whisker from Low to High, unless they are equal.
type Point struct {
	X, Y, Low, High float64
	// Bound says that the true Y is higher. It gets an arrow.
	Bound bool
}

// Empty reports whether there is nothing to draw.
func (c Chart) Empty() bool {
	for _, s := range c.Series {
		if len(s.Points) > 0 {
			return false
		}
	}
	return true
}

// Data returns a header, and a row for each point. Cells that do not apply are empty.
func (c Chart) Data() [][]string {
	number := func(v float64) string { return strconv.FormatFloat(v, 'g', 12, 64) }
	rows := [][]string{{"series", cmp.Or(c.X.Label, "x"), cmp.Or(c.Y.Label, "y"), "low", "high", "censored"}}
	for _, s := range c.Series {
		for _, p := range s.Points {
			row := []string{s.Name, number(p.X), number(p.Y), "", "", ""}
			if c.Categories != nil {
				row[1] = c.Categories[int(p.X)]
			}
			if p.Low != p.High {
				row[3], row[4] = number(p.Low), number(p.High)
			}
			if p.Bound {
				row[5] = "1"
			}
			rows = append(rows, row)
		}
	}
	return rows
}

// extent returns the values that the axes must hold.
func (c Chart) extent() (xs, ys []float64) {
	stacked := map[float64]float64{}
	for _, s := range c.Series {
		for _, p := range s.Points {
			if c.Style == Stacks {
				stacked[p.X] += p.Y
				p.Y = stacked[p.X]
			}
			if xs, ys = append(xs, p.X), append(ys, p.Y); p.Low == p.High {
				continue
			}
			if ys = append(ys, p.High); p.Low > 0 || p.Y < 0 { // no count has a negative mean
				ys = append(ys, p.Low)
			}
		}
	}
	return xs, ys
}
