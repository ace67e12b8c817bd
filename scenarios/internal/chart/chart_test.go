package chart

import (
	"encoding/xml"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestAnyChartIsWellFormedAndLegible(t *testing.T) {
	number := rapid.OneOf(rapid.Float64Range(-1e18, 1e18), rapid.SampledFrom([]float64{0, 1, 1e-9, 100}))
	name := rapid.OneOf(rapid.StringOf(rapid.RuneFrom([]rune("<>&\"'\x00é/"))), rapid.Just("</title><script>"))
	rapid.Check(t, func(t *rapid.T) {
		axis := func() Axis {
			return Axis{Label: name.Draw(t, "label"), Log: rapid.Bool().Draw(t, "log"), Zero: rapid.Bool().Draw(t, "zero")}
		}
		c := Chart{Title: name.Draw(t, "title"), Style: Style(rapid.IntRange(0, int(Stacks)).Draw(t, "style")), X: axis(), Y: axis()}
		if c.Style >= Dots {
			c.Categories = rapid.SliceOfN(name, 1, 60).Draw(t, "categories")
		}
		for range rapid.IntRange(0, 14).Draw(t, "series") {
			s := Series{Name: name.Draw(t, "name")}
			for _, y := range rapid.SliceOfN(number, 0, 4).Draw(t, "ys") {
				s.Points = append(s.Points, Point{X: number.Draw(t, "x"), Y: y, Low: y - 1, High: y + 1})
			}
			c.Series = append(c.Series, s)
		}
		svg := c.SVG()
		for _, bad := range []string{"<script", "NaN", "Inf", "%!"} {
			if strings.Contains(svg, bad) {
				t.Fatalf("%s in %s", bad, svg)
			}
		}
		boxes := textBoxes(t, svg)
		for i, a := range boxes {
			for _, b := range boxes[:i] {
				if a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom {
					t.Fatalf("%+v overprints %+v", a, b)
				}
			}
		}
	})
}

type box struct {
	text                     string
	left, right, top, bottom float64
}

func textBoxes(t *rapid.T, svg string) (boxes []box) {
	var picture struct {
		Texts []struct {
			X      float64 `xml:"x,attr"`
			Y      float64 `xml:"y,attr"`
			Anchor string  `xml:"text-anchor,attr"`
			Turned string  `xml:"transform,attr"`
			Text   string  `xml:",chardata"`
		} `xml:"text"`
	}
	if err := xml.Unmarshal([]byte(svg), &picture); err != nil {
		t.Fatal(err)
	}
	for _, e := range picture.Texts {
		length := span(strings.ReplaceAll(e.Text, "\ufffd", "x"))
		start := e.X - length*map[string]float64{"middle": 0.5, "end": 1}[e.Anchor]
		b := box{e.Text, start, start + length, e.Y - 10, e.Y + 3}
		if e.Turned != "" {
			b = box{e.Text, b.top, b.bottom, -b.right, -b.left}
		}
		if e.Text != "" {
			boxes = append(boxes, b)
		}
	}
	return boxes
}

func TestSeriesDifferWithoutColour(t *testing.T) {
	markers, bars := map[string]bool{}, map[string]bool{}
	for p := range pen(Distinct) {
		markers[p.marker(0, 0)], bars[p.bar(0, 0, 20, 40)] = true, true
	}
	if len(markers) < Distinct || len(bars) < Distinct {
		t.Errorf("%d markers and %d hatches for %d series", len(markers), len(bars), Distinct)
	}
}

func TestScales(t *testing.T) {
	linear, log := newScale(Axis{Zero: true}, []float64{3, 47}, 0, 100), newScale(Axis{Log: true}, []float64{2, 9000}, 0, 100)
	if linear.at(25) != 50 || log.at(100) != 50 {
		t.Errorf("the middles are at %v and %v, of %v and %v", linear.at(25), log.at(100), linear.ticks, log.ticks)
	}
}

func TestNumber(t *testing.T) {
	for v, want := range map[float64]string{0: "0", 0.30000000000000004: "0.3", 1024: "1020", 999_900: "1M", -12_345: "-12.3k", 2e-9: "2e-09"} {
		if got := Number(v, 3); got != want {
			t.Errorf("%v is %s, want %s", v, got, want)
		}
	}
}

func TestClippedTextFits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text, room := rapid.String().Draw(t, "text"), rapid.Float64Range(12, 600).Draw(t, "room")
		got := clip(text, room)
		if span(got) > room+1e-6 || got != text && (span(text) <= room || !strings.HasPrefix(text, strings.TrimSuffix(got, "…"))) {
			t.Fatalf("in %v pixels it is %q", room, got)
		}
	})
}
