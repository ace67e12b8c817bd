package tables

import (
	"slices"
	"strings"
	"time"

	"github.com/settle-solver/settle/problem/internal/sheet"
)

// keepNewest drops each answer to a form that a later one with the same key replaces.
func (t *table) keepNewest(key func() string) {
	if !t.has("timestamp") {
		return
	}
	keys, rivals := make([]string, len(t.body)), map[string][]int{}
	for i, row := range t.body {
		t.row = row
		if keys[i] = key(); keys[i] != "" {
			rivals[keys[i]] = append(rivals[keys[i]], i)
		}
	}
	datings := t.datings()
	var kept []sheet.Row
	for i, row := range t.body {
		t.row = row
		if newest := t.newest(rivals[keys[i]], datings); newest < 0 || newest == i {
			kept = append(kept, row)
		} else {
			t.warn("the answer is replaced by the newer one in row %d", t.body[newest].Number)
		}
	}
	t.body = kept
}

// newest returns the latest of several rows, or -1.
func (t *table) newest(rows []int, datings [][]time.Time) int {
	if len(rows) < 2 {
		return -1
	}
	var latest []int
	for _, times := range datings {
		latest = union(latest, []int{slices.MaxFunc(rows, func(a, b int) int { return 2*times[a].Compare(times[b]) + min(1, max(-1, a-b)) })})
	}
	if len(latest) != 1 {
		t.fail(t.column("timestamp"), "cannot tell which of %d answers is the newest: delete the older ones, or write dates as 2026-08-14 09:30", len(rows))
		return rows[0]
	}
	return latest[0]
}

// datings returns the rows' times under each order of day and month that reads them all.
// A form lists its answers as they came, so an order that sorts them is the right one.
func (t *table) datings() [][]time.Time {
	var readable, sorted [][]time.Time
	for _, order := range []string{"2006/1/2", "1/2/2006", "2/1/2006", "1/2/06", "2/1/06"} {
		var times []time.Time
		for _, row := range t.body {
			if at, ok := parseStamp(row.Cell(t.column("timestamp")), order); ok {
				times = append(times, at)
			}
		}
		if len(times) < len(t.body) {
			continue
		}
		if readable = append(readable, times); slices.IsSortedFunc(times, time.Time.Compare) {
			sorted = append(sorted, times)
		}
	}
	if sorted != nil {
		return sorted
	}
	return readable
}

func parseStamp(cell, order string) (time.Time, bool) {
	cell, _, _ = strings.Cut(strings.ToUpper(cell), " GMT")
	fields := strings.Fields(strings.NewReplacer("-", "/", ".", "/", "T", " ", "Z", "", ",", "").Replace(cell))
	for _, clock := range []string{"", " 15:04:05", " 15:04", " 3:04:05 PM", " 3:04 PM"} {
		if at, err := time.Parse(order+clock, strings.Join(fields, " ")); err == nil {
			return at, true
		}
	}
	return time.Time{}, false
}
