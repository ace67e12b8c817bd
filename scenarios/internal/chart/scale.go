package chart

import (
	"math"
	"slices"
	"strconv"
)

// A scale maps an axis's values to pixels.
type scale struct {
	low, high float64
	log       bool
	ticks     []float64
	from, to  float64 // the pixels of low and high
}

// newScale returns a scale that holds all values and ends on ticks.
func newScale(a Axis, values []float64, from, to float64) scale {
	if a.Percent {
		return scale{0, 100, false, []float64{0, 25, 50, 75, 100}, from, to}
	}
	if a.Zero && !a.Log || len(values) == 0 {
		values = append(values, 0)
	}
	low, high := slices.Min(values), slices.Max(values)
	s := scale{log: a.Log && low > 0 && high >= 8*low, from: from, to: to}
	if s.log {
		s.ticks = logTicks(low, high)
	} else {
		s.ticks = linearTicks(low, high)
	}
	s.low, s.high = s.ticks[0], s.ticks[len(s.ticks)-1]
	return s
}

// fit puts the ticks on the values themselves, if their labels have room.
func (s scale) fit(values []float64) scale {
	const margin, gap = 14, 10
	values = slices.Compact(slices.Sorted(slices.Values(values)))
	if len(values) < 2 {
		return s
	}
	fitted := scale{values[0], values[len(values)-1], s.log, values, s.from + margin, s.to - margin}
	for i, v := range values[1:] {
		if fitted.at(v)-fitted.at(values[i]) < max(span(Number(v, 4)), span(Number(values[i], 4)))+gap {
			return s
		}
	}
	return fitted
}

// labels names the ticks, with as many digits as tell them apart. It leaves out those that
// would come too close, given the room that each takes along the axis.
func (s scale) labels(room func(label string) float64) (labels []string, widest float64) {
	for digits := 4; digits <= 12 && (labels == nil || !s.exact(digits-1)); digits++ {
		labels = []string{}
		for _, tick := range s.ticks {
			labels = append(labels, Number(tick, digits))
		}
	}
	last := 0
	for i, label := range labels {
		if i > 0 && math.Abs(s.at(s.ticks[i])-s.at(s.ticks[last])) < (room(label)+room(labels[last]))/2 {
			labels[i] = ""
		} else {
			last, widest = i, max(widest, span(label))
		}
	}
	return labels, widest
}

// exact reports whether rounding to some digits moves no tick by a pixel.
func (s scale) exact(digits int) bool {
	return !slices.ContainsFunc(s.ticks, func(tick float64) bool { return math.Abs(s.at(Round(tick, digits))-s.at(tick)) >= 1 })
}

// Round keeps so many digits of v.
func Round(v float64, digits int) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
	return v
}

// at returns the pixel of v, which stays on the axis.
func (s scale) at(v float64) float64 {
	v = max(s.low, min(s.high, v))
	share := (v - s.low) / (s.high - s.low)
	if s.log {
		share = math.Log(v/s.low) / math.Log(s.high/s.low)
	}
	return s.from + share*(s.to-s.from)
}

func linearTicks(low, high float64) (ticks []float64) {
	if high-low <= 1e-9*math.Abs(high) {
		high = low + max(1, math.Abs(low)/10)
	}
	rough := (high - low) / 6
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if step*factor >= rough {
			step *= factor
			break
		}
	}
	for i := math.Floor(low / step); i <= math.Ceil(high/step); i++ {
		ticks = append(ticks, i*step)
	}
	return ticks
}

func logTicks(low, high float64) (ticks []float64) {
	factors := []float64{1}
	if high < 300*low {
		factors = []float64{1, 2, 5}
	}
	for power := math.Floor(math.Log10(low)); ; power++ {
		for _, factor := range factors {
			tick := factor * math.Pow(10, power)
			if tick <= low {
				ticks = ticks[:0]
			}
			if ticks = append(ticks, tick); tick >= high {
				return ticks
			}
		}
	}
}

// Number writes v with at most so many digits, and k, M or G for large sizes.
func Number(v float64, digits int) string {
	v = Round(v, digits)
	size, suffix := math.Abs(v), ""
	switch {
	case v == 0:
		return "0"
	case size >= 1e12 || size < 1e-6:
		return strconv.FormatFloat(v, 'g', digits, 64)
	case size >= 1e9:
		v, suffix = v/1e9, "G"
	case size >= 1e6:
		v, suffix = v/1e6, "M"
	case size >= 1e4:
		v, suffix = v/1e3, "k"
	}
	return strconv.FormatFloat(Round(v, digits), 'f', -1, 64) + suffix
}
