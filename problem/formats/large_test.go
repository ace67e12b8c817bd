package formats_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/settle-solver/settle/problem/formats"
)

// A file is large for its comments alone, so the same file without them is read in order.
func TestLargeFilesReadAsSmallOnesDo(t *testing.T) {
	filler := "c " + strings.Repeat("x", 30_000)
	for _, c := range []struct {
		header, line string
		oddities     []string
	}{
		{"p cnf 9 100", "%d -%d 0", []string{"1 2 0 3 0 -4 0" + strings.Repeat(" 5 0", 200), "1 2", "0", "1 -1 0", "1 10 0", "1 x 0", "%\n0", "p cnf 1 1", ""}},
		{"p wcnf 9 100 50", "7 %d -%d 0", []string{"3 0", "50 0", "0 1 0", "h 1 0", "99999999999999999999 1 0"}},
		{"p edge 9 100", "e %d %d", []string{"e 1 1", "n 1 5", "e 0 1", "e 1", "e 1 2 3", "p edge 1 1", "e 2 1"}},
	} {
		for seed := range uint64(3 * len(c.oddities)) {
			r, lines := rand.New(rand.NewPCG(seed, 0)), make([]string, 100)
			for i := range lines {
				lines[i] = fmt.Sprintf(c.line, 1+r.IntN(4), 5+r.IntN(5))
			}
			lines[[]int{r.IntN(99), 50, 99}[seed%3]] = c.oddities[seed/3]
			small, smallErr := parse(c.header+"\n"+strings.Join(lines, "\nc\n"), formats.Options{})
			large, largeErr := parse(c.header+"\n"+strings.Join(lines, "\n"+filler+"\n"), formats.Options{})
			if fmt.Sprint(smallErr) != fmt.Sprint(largeErr) {
				t.Fatalf("with %.20q: %v, not %v", c.oddities[seed/3], largeErr, smallErr)
			}
			if smallErr != nil {
				continue
			}
			got, _ := large.MarshalBinary()
			if want, _ := small.MarshalBinary(); !bytes.Equal(got, want) || !slices.Equal(large.Warnings, small.Warnings) {
				t.Fatalf("with %.20q: another problem, with the warnings %q and not %q", c.oddities[seed/3], large.Warnings, small.Warnings)
			}
		}
	}
}
