package chart

import (
	"encoding/xml"
	"fmt"
	"strings"
)

// The layout, in pixels.
const (
	width       = 640
	left, right = 68, width - 32
	top, bottom = 36, 290
	lineHeight  = 18
)

// palette is Okabe and Ito's, which the colour-blind can tell apart, and four more.
var palette = [...]string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222", "#999999", "#6a3d9a", "#8c6d31", "#b2df8a", "#a50f15"}

func colour(series int) string { return palette[series%len(palette)] }

// dashes tell apart the series that share a colour.
func dashes(series int) string {
	return [...]string{"", ` stroke-dasharray="6 3"`, ` stroke-dasharray="2 3"`}[series/len(palette)%3]
}

type canvas struct {
	Chart
	strings.Builder
	x, y    scale
	stacked map[float64]float64
}

// SVG draws the chart as an element that can also stand alone as a file.
func (c Chart) SVG() string {
	xs, ys := c.extent()
	v := &canvas{Chart: c, x: newScale(c.X, xs, left, right), y: newScale(c.Y, ys, bottom, top), stacked: map[float64]float64{}}
	if c.Categories != nil {
		v.x = scale{low: -0.5, high: float64(len(c.Categories)) - 0.5, from: left, to: right}
	} else if c.Style == Lines {
		v.x = v.x.fit(xs)
	}
	v.text(8, 20, `font-size="13" font-weight="bold"`, heading.clip(c.Title, width-16))
	v.drawY()
	below := v.drawX()
	for i, s := range c.Series {
		v.drawSeries(i, s)
	}
	height := v.drawLegend(below)
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" role="img" width="%d" height="%.0f" viewBox="0 0 %[1]d %.0[2]f" font-family="sans-serif" font-size="12">`+
		"\n<title>%s</title><rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n%s</svg>\n", width, height, escape(c.Title), v.String())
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

func (v *canvas) drawY() {
	for _, tick := range v.y.ticks {
		fmt.Fprintf(v, `<path d="M%d %.1fH%d" stroke="#e4e4e4"/>`, left, v.y.at(tick), right)
		v.text(left-6, v.y.at(tick)+4, flushRight, Number(tick, 6))
	}
	v.text(-(top+bottom)/2, 16, centred+` transform="rotate(-90)"`, body.clip(v.Y.Label, top+bottom-8))
}

// drawX returns how far down it has drawn.
func (v *canvas) drawX() (below float64) {
	fmt.Fprintf(v, `<path d="M%d %dH%d" stroke="#666"/>`, left, bottom, right)
	for _, tick := range v.x.ticks {
		fmt.Fprintf(v, `<path d="M%.1f %dv4" stroke="#666"/>`, v.x.at(tick), bottom)
		v.text(v.x.at(tick), bottom+lineHeight, centred, Number(tick, 4))
	}
	if below = bottom + lineHeight + v.drawCategories(); v.X.Label != "" {
		below += lineHeight
		v.text((left+right)/2, below, centred, body.clip(v.X.Label, right-left))
	}
	return below
}

// drawCategories slants names that have no room, and returns the height that adds.
func (v *canvas) drawCategories() (extra float64) {
	const longest, closest = 160, 13
	const sine, cosine = 0.82, 0.58 // of the slant
	widest := 0.0
	for _, name := range v.Categories {
		widest = max(widest, min(longest, body.span(name)))
	}
	for i, name := range v.Categories {
		switch x := v.x.at(float64(i)); {
		case widest < v.slot():
			v.text(x, bottom+lineHeight, centred, body.clip(name, longest))
		case i%(1+int(closest/v.slot())) == 0:
			v.text(x+4, bottom+10, fmt.Sprintf(`%s transform="rotate(-55 %.0f %d)"`, flushRight, x+4, bottom+10), body.clip(name, min(longest, (x-8)/cosine)))
			extra = sine * widest
		}
	}
	return extra
}

// slot is the width of a category.
func (v *canvas) slot() float64 { return (right - left) / float64(len(v.Categories)) }

// place returns the middle and the width of a series' room at x.
func (v *canvas) place(series int, x float64) (middle, room float64) {
	switch n := float64(len(v.Series)); v.Style {
	case Bars, Dots:
		room = min(48, 0.8*v.slot()/n)
		return v.x.at(x) + room*(float64(series)-(n-1)/2), room
	case Stacks:
		return v.x.at(x), min(48, 0.8*v.slot())
	case Lines: // a little apart, so that no series hides another
		return v.x.at(x) + min(3, 12/n)*(float64(series)-(n-1)/2), 0
	default:
		return v.x.at(x), 0
	}
}

func (v *canvas) drawSeries(i int, s Series) {
	fmt.Fprintf(v, `<g stroke="%s" fill="%[1]s"><title>%s</title>`, colour(i), escape(s.Name))
	if v.Style <= Stairs && len(s.Points) > 0 {
		v.drawLine(i, s.Points)
	}
	for _, p := range s.Points {
		x, room := v.place(i, p.X)
		whisker := `opacity=".55"`
		switch {
		case v.Style >= Bars:
			base := v.stacked[p.X]
			if v.Style == Stacks {
				v.stacked[p.X] += p.Y
			}
			from, to := v.y.at(base), v.y.at(base+p.Y)
			fmt.Fprintf(v, `<path d="M%.1f %.1fV%.1fh%.1fV%.1[2]fz"/>`, x-room/2+0.5, from, to, max(0, room-1))
			whisker = `stroke="#444"`
		case p.Bound:
			fmt.Fprintf(v, `<path d="M%.1f %.1fh4l-4-8-4 8z" fill="#fff"/>`, x, v.y.at(p.Y))
		case v.Style == Lines || v.Style == Dots || len(s.Points) == 1:
			fmt.Fprintf(v, `<circle cx="%.1f" cy="%.1f" r="3"/>`, x, v.y.at(p.Y))
		}
		if p.Low != p.High {
			fmt.Fprintf(v, `<path d="M%.1f %.1fV%.1f" %s/>`, x, v.y.at(p.Low), v.y.at(p.High), whisker)
		}
	}
	v.WriteString("</g>\n")
}

// drawLine leaves out the points that are only bounds.
func (v *canvas) drawLine(series int, points []Point) {
	fmt.Fprintf(v, `<path fill="none" stroke-width="1.8"%s d="`, dashes(series))
	for i, p := range points {
		segment := "L%.1f %.1f"
		if i == 0 || p.Bound || points[i-1].Bound {
			segment = "M%.1f %.1f"
		} else if v.Style == Stairs {
			segment = "H%.1fV%.1f"
		}
		x, _ := v.place(series, p.X)
		fmt.Fprintf(v, segment, x, v.y.at(p.Y))
	}
	v.WriteString(`"/>`)
}

// drawLegend returns the height of the whole chart.
func (v *canvas) drawLegend(y float64) float64 {
	const key, gap = 24, 14
	x := float64(width)
	for i, s := range v.Series {
		if s.Name == "" {
			continue
		}
		name := body.clip(s.Name, right-left-key)
		if x+key+body.span(name) > right {
			x, y = left, y+lineHeight+2
		}
		fmt.Fprintf(v, `<path d="M%.0f %.0fh18" stroke="%s" stroke-width="4"%s/>`, x, y-4, colour(i), dashes(i))
		v.text(x+key, y, "", name)
		x += key + body.span(name) + gap
	}
	return y + 12
}
