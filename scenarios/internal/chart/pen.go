package chart

import (
	"fmt"
	"math"
	"strings"
)

// A pen is the look of the series with that number. The first [Distinct] differ without
// their colours too, so that a chart can be printed in grey.
type pen int

// Distinct is how many series a chart tells apart.
const Distinct = len(palette)

// palette is Okabe and Ito's, which the colour-blind can tell apart, and four more.
var palette = [...]string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222", "#999999", "#6a3d9a", "#8c6d31", "#7fae4f", "#a50f15"}

func (p pen) group() string {
	return fmt.Sprintf(`<g stroke="%s" fill="%[1]s">`, palette[int(p)%len(palette)])
}

func (p pen) line(path string) string {
	dashes := [...]string{"none", "7 3", "2 2", "9 3 2 3", "4 4"}
	return fmt.Sprintf(`<path fill="none" stroke-width="1.6" stroke-dasharray="%s" d="%s"/>`, dashes[int(p)%len(dashes)], path)
}

// shapes are outlines around the origin: a circle, a square, two triangles, a diamond and a bow.
var shapes = [...]string{
	"m-3.4 0a3.4 3.4 0 1 0 6.8 0a3.4 3.4 0 1 0-6.8 0z", "m-3-3h6v6h-6z", "m0-4.2l4 7h-8z",
	"m0-4.4l4.4 4.4-4.4 4.4-4.4-4.4z", "m0 4.2l4-7h-8z", "m-3.6-3.6h7.2l-7.2 7.2h7.2z",
}

func (p pen) marker(x, y float64) string {
	fill := ""
	if (int(p)+int(p)/len(shapes))%2 == 1 {
		fill = ` fill="#fff"`
	}
	return fmt.Sprintf(`<path d="M%.1f %.1f%s"%s/>`, x, y, shapes[int(p)%len(shapes)], fill)
}

// A hatch is sets of parallel lines, each by its slope, and how far apart they are.
type hatch struct {
	slopes []float64
	apart  float64
}

// The first is solid.
var hatches = [Distinct]hatch{
	{}, {[]float64{-1}, 5}, {[]float64{-1, 1}, 7}, {}, {[]float64{0}, 4}, {[]float64{1}, 5},
	{[]float64{-1}, 11}, {[]float64{0, 1}, 8}, {[]float64{1}, 11}, {[]float64{0}, 10}, {[]float64{-1, 1}, 14}, {[]float64{0, -1}, 8},
}

// bar draws its hatch as lines, which every converter to PDF keeps as they are.
func (p pen) bar(x, y, w, h float64) string {
	outline := fmt.Sprintf("M%.1f %.1fh%.1fv%.1fh%.1fz", x, y, w, h, -w)
	if int(p)%Distinct == 0 {
		return `<path d="` + outline + `"/>`
	}
	var lines strings.Builder
	hatch := hatches[int(p)%Distinct]
	for _, slope := range hatch.slopes {
		for start := h + w - math.Mod(w, hatch.apart); start > -w; start -= hatch.apart { // the line's height at the left
			from, to := 0.0, w
			if slope != 0 {
				a, b := -start/slope, (h-start)/slope
				from, to = max(0, min(a, b)), min(w, max(a, b))
			}
			if from < to && (slope != 0 || start > 0 && start < h) {
				fmt.Fprintf(&lines, "M%.1f %.1fl%.1f %.1f", x+from, y+start+slope*from, to-from, slope*(to-from))
			}
		}
	}
	return `<path d="` + outline + lines.String() + `" fill="#fff"/>`
}
