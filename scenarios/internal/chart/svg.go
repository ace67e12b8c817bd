package chart

import (
	"encoding/xml"
	"fmt"
	"strings"
)

// The layout, in pixels. The left edge depends on the labels.
const (
	width       = 640
	right       = width - 32
	top, bottom = 14, 280
	lineHeight  = 18
)

type canvas struct {
	Chart
	strings.Builder
	left    float64
	x, y    scale
	stacked map[float64]float64
}

// SVG draws the chart as an element that can also stand alone as a file. It shows no
// title, which belongs in the caption of whatever holds it.
func (c Chart) SVG() string {
	xs, ys := c.extent()
	v := &canvas{Chart: c, y: newScale(c.Y, ys, bottom, top), stacked: map[float64]float64{}}
	v.drawY()
	if v.x = newScale(c.X, xs, v.left, right); c.Categories != nil {
		v.x = scale{low: -0.5, high: float64(len(c.Categories)) - 0.5, from: v.left, to: right}
	} else if c.Style == Lines {
		v.x = v.x.fit(xs)
	}
	below := v.drawX()
	for i, s := range c.Series {
		v.drawSeries(i, s)
	}
	height := v.drawLegend(below)
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="%s" width="%d" height="%.0f" viewBox="0 0 %[2]d %.0[3]f" font-family="sans-serif" font-size="12">`+
		"\n<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n%s</svg>\n", escape(c.Title), width, height, v.String())
}

func escape(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // a Builder takes all
	return b.String()
}

func (v *canvas) text(x, y float64, attributes, text string) {
	fmt.Fprintf(v, "<text x=\"%.0f\" y=\"%.0f\" %s>%s</text>\n", x, y, attributes, escape(text))
}

const centred, flushRight = `text-anchor="middle"`, `text-anchor="end"`

// drawY also settles the left edge.
func (v *canvas) drawY() {
	const title, gap = 26, 6
	labels, widest := v.y.labels(func(string) float64 { return lineHeight })
	v.left = title + max(widest, 24) + gap
	for i, tick := range v.y.ticks {
		if fmt.Fprintf(v, `<path d="M%.0f %.1fH%d" stroke="#e4e4e4"/>`, v.left, v.y.at(tick), right); labels[i] != "" {
			v.text(v.left-gap, v.y.at(tick)+4, flushRight, labels[i])
		}
	}
	v.text(-(top+bottom)/2, 16, centred+` transform="rotate(-90)"`, clip(v.Y.Label, top+bottom-4))
}

// drawX returns how far down it has drawn.
func (v *canvas) drawX() (below float64) {
	fmt.Fprintf(v, `<path d="M%.0f %dH%d" stroke="#666"/>`, v.left, bottom, right)
	labels, _ := v.x.labels(func(label string) float64 { return span(label) + 6 })
	for i, tick := range v.x.ticks {
		if fmt.Fprintf(v, `<path d="M%.1f %dv4" stroke="#666"/>`, v.x.at(tick), bottom); labels[i] != "" && v.x.at(tick)+span(labels[i])/2 <= width {
			v.text(v.x.at(tick), bottom+lineHeight+2, centred, labels[i])
		}
	}
	if below = bottom + lineHeight + 2 + v.drawCategories(); v.X.Label != "" {
		below += lineHeight
		v.text((v.left+right)/2, below, centred, clip(v.X.Label, right-v.left))
	}
	return below
}

// drawCategories turns names upright that have no room, and returns the height that adds.
// Where even that is too tight, it names only some.
func (v *canvas) drawCategories() (extra float64) {
	const longest, closest = 180, 15
	widest := 0.0
	for _, name := range v.Categories {
		widest = max(widest, min(longest, span(name)))
	}
	for i, name := range v.Categories {
		switch x := v.x.at(float64(i)); {
		case widest+2 < v.slot():
			v.text(x, bottom+lineHeight+2, centred, clip(name, longest))
		case i%(1+int(closest/v.slot())) == 0:
			v.text(-bottom-8, x+4, flushRight+` transform="rotate(-90)"`, clip(name, longest))
			extra = max(0, widest-8)
		}
	}
	return extra
}

// slot is the width of a category.
func (v *canvas) slot() float64 { return (right - v.left) / float64(len(v.Categories)) }

// place returns the middle and the width of a series' room at x.
func (v *canvas) place(series int, x float64) (middle, room float64) {
	switch n := float64(len(v.Series)); v.Style {
	case Bars, Dots:
		room = min(48, 0.8*v.slot()/n)
		return v.x.at(x) + room*(float64(series)-(n-1)/2), room
	case Stacks:
		return v.x.at(x), min(48, 0.8*v.slot())
	case Lines: // a little apart, so that no series hides another
		return v.x.at(x) + min(4, 16/n)*(float64(series)-(n-1)/2), 0
	default:
		return v.x.at(x), 0
	}
}

func (v *canvas) drawSeries(i int, s Series) {
	pen := pen(i)
	if v.WriteString(pen.group()); v.Style <= Stairs && len(s.Points) > 0 {
		v.drawLine(pen, s.Points)
	}
	for _, p := range s.Points {
		x, room := v.place(i, p.X)
		whisker := `opacity=".55"`
		if v.Style >= Bars {
			base := v.stacked[p.X]
			if v.Style == Stacks {
				v.stacked[p.X] += p.Y
			}
			from, to := v.y.at(base), v.y.at(base+p.Y)
			v.WriteString(pen.bar(x-room/2+0.5, min(from, to), max(0, room-1), max(from-to, to-from)))
			whisker = `stroke="#000"`
		}
		if p.Low != p.High {
			fmt.Fprintf(v, `<path d="M%.1f %.1fV%.1f" %s/>`, x, v.y.at(p.Low), v.y.at(p.High), whisker)
		}
		if p.Bound {
			fmt.Fprintf(v, `<path d="M%.1f %.1fv-12m-3 4l3-4 3 4" fill="none"/>`, x, v.y.at(p.Y))
		}
		if v.Style == Lines || v.Style == Dots || v.Style < Bars && len(s.Points) == 1 {
			v.WriteString(pen.marker(x, v.y.at(p.Y)))
		}
	}
	if v.Style == Curves || v.Style == Stairs {
		v.markLine(pen, s.Points)
	}
	v.WriteString("</g>\n")
}

// drawLine leaves out the points that are only bounds.
func (v *canvas) drawLine(series pen, points []Point) {
	var path strings.Builder
	for i, p := range points {
		segment := "L%.1f %.1f"
		if i == 0 || p.Bound || points[i-1].Bound {
			segment = "M%.1f %.1f"
		} else if v.Style == Stairs {
			segment = "H%.1fV%.1f"
		}
		x, _ := v.place(int(series), p.X)
		fmt.Fprintf(&path, segment, x, v.y.at(p.Y))
	}
	v.WriteString(series.line(path.String()))
}

// markLine marks a line of many points now and then. Each series has its own places, so
// that equal ones both show.
func (v *canvas) markLine(series pen, points []Point) {
	const apart = 90
	x := v.left + apart*(float64(series)+0.5)/float64(len(v.Series))
	for i := 1; i < len(points); i++ {
		x0, x1, y := v.x.at(points[i-1].X), v.x.at(points[i].X), v.y.at(points[i-1].Y)
		for ; x < x1; x += apart {
			if x >= x0 && v.Style == Stairs {
				v.WriteString(series.marker(x, y))
			} else if x >= x0 {
				v.WriteString(series.marker(x, y+(v.y.at(points[i].Y)-y)*(x-x0)/(x1-x0)))
			}
		}
	}
}

// drawLegend returns the height of the whole chart.
func (v *canvas) drawLegend(y float64) float64 {
	const key, gap = 38, 12
	x := float64(width)
	for i, s := range v.Series {
		if s.Name == "" {
			continue
		}
		name, pen := clip(s.Name, right-v.left-key), pen(i)
		if x+key+span(name) > right {
			x, y = v.left, y+lineHeight+2
		}
		switch v.WriteString(pen.group()); {
		case v.Style >= Bars:
			v.WriteString(pen.bar(x+8, y-11, 24, 13))
		case v.Style == Dots:
			v.WriteString(pen.marker(x+26, y-4))
		default:
			v.WriteString(pen.line(fmt.Sprintf("M%.0f %.0fh32", x, y-4)) + pen.marker(x+16, y-4))
		}
		v.WriteString("</g>")
		v.text(x+key, y, "", name)
		x += key + span(name) + gap
	}
	return y + 12
}
