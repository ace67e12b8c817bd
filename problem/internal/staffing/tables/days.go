package tables

import (
	"errors"
	"slices"
	"strings"
	"unicode"
)

const (
	weekdays = 1<<5 - 1
	allWeek  = 1<<7 - 1
)

// dayNames has each day's spellings, the longest first.
var dayNames = [][]string{
	{"mondays", "monday", "mon", "mo", "m"},
	{"tuesdays", "tuesday", "tues", "tue", "tu", "t"},
	{"wednesdays", "wednesday", "weds", "wed", "we", "w"},
	{"thursdays", "thursday", "thurs", "thur", "thu", "th", "r"},
	{"fridays", "friday", "fri", "fr", "f"},
	{"saturdays", "saturday", "sat", "sa", "s"},
	{"sundays", "sunday", "sun", "su", "u"},
}

// parseDays reads MWF, TTh, "Mon Wed" and Mon-Fri.
func parseDays(cell string) (uint8, error) {
	if set, known := dayWords.find(cell); known {
		return set, nil
	}
	var days []int
	for _, word := range strings.FieldsFunc(strings.ToLower(cell), func(r rune) bool { return strings.ContainsRune(",;:/&+.-–", r) || unicode.IsSpace(r) }) {
		for word != "" && word != "and" {
			day, length := firstDay(word)
			if length == 0 {
				return 0, errors.New("write days as MWF, TR or Mon Wed")
			}
			if slices.Contains(days, day) {
				return 0, errors.New("a day stands twice: write R or Th for Thursday, and U or Su for Sunday")
			}
			days, word = append(days, day), word[length:]
		}
	}
	if strings.Count(cell, "-")+strings.Count(cell, "–") == 1 {
		if slices.Equal(days, []int{0, 4}) {
			return weekdays, nil
		}
		if len(days) != 2 || days[1] != days[0]+1 {
			return 0, errors.New("the dash may mean \"and\" or \"through\": list the days, as in MW or MTW")
		}
	}
	var set uint8
	for _, day := range days {
		set |= 1 << day
	}
	return set, nil
}

// firstDay returns the day with the longest spelling that starts a word.
func firstDay(word string) (day, length int) {
	for d, spellings := range dayNames {
		for _, spelling := range spellings {
			if len(spelling) > length && strings.HasPrefix(word, spelling) {
				day, length = d, len(spelling)
			}
		}
	}
	return day, length
}
