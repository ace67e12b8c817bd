package chart

import (
	"strings"
	"unicode"
)

const fontSize = 12 // pixels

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
func span(text string) (width float64) {
	for _, r := range text {
		width += fontSize * advance(r)
	}
	return width
}

// clip shortens a text that is wider than room.
func clip(text string, room float64) string {
	if span(text) <= room {
		return text
	}
	room -= span("…")
	for i, r := range text {
		if room -= fontSize * advance(r); room < 0 {
			return text[:i] + "…"
		}
	}
	return text
}
