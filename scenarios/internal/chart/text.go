package chart

import (
	"strings"
	"unicode"
)

// font is the size of a text, in pixels. A bold one counts as larger.
type font float64

const body, heading font = 12, 13 * 1.16

// advance bounds a letter's width, in ems. The viewer picks the typeface, so
// these follow DejaVu Sans, the widest of the usual ones.
func advance(r rune) float64 {
	switch {
	case strings.ContainsRune(" ijlIJ.,:;'|/\\", r):
		return 0.34
	case strings.ContainsRune("frt-()[]!", r):
		return 0.42
	case r > unicode.MaxASCII || strings.ContainsRune("mMW%@", r):
		return 1
	case unicode.IsUpper(r) || strings.ContainsRune("w<>=+#&^~", r):
		return 0.84
	default:
		return 0.64
	}
}

// span bounds a text's width, in pixels.
func (f font) span(text string) (width float64) {
	for _, r := range text {
		width += float64(f) * advance(r)
	}
	return width
}

// clip shortens a text that is wider than room.
func (f font) clip(text string, room float64) string {
	if f.span(text) <= room {
		return text
	}
	room -= f.span("…")
	for i, r := range text {
		if room -= float64(f) * advance(r); room < 0 {
			return text[:i] + "…"
		}
	}
	return text
}
