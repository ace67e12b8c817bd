package staffing

import (
	"fmt"
	"strings"
)

// dayLetters names the days, from Monday.
const dayLetters = "MTWRFSU"

// A Meeting is a weekly time.
type Meeting struct {
	Days       uint8 // bit 0 is Monday
	Start, End int   // minutes since midnight
}

func (m Meeting) String() string { return m.days() + " " + Clock(m.Start) + "-" + Clock(m.End) }

func (m Meeting) days() string {
	var letters []byte
	for day := range dayLetters {
		if m.Days>>day&1 != 0 {
			letters = append(letters, dayLetters[day])
		}
	}
	return string(letters)
}

// Clock returns a time of day on the 24-hour clock.
func Clock(minutes int) string { return fmt.Sprintf("%02d:%02d", minutes/60, minutes%60) }

func overlap(some, others []Meeting) bool {
	for _, m := range some {
		for _, n := range others {
			if m.Days&n.Days != 0 && m.Start < n.End && n.Start < m.End {
				return true
			}
		}
	}
	return false
}

// list joins a text for each item.
func list[T any](items []T, text func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return strings.Join(texts, "; ")
}
