package input

import (
	"bytes"
	"runtime"
	"sync"

	"github.com/settle-solver/settle/internal/flat"
)

// leastShare is the number of bytes that are worth a goroutine.
const leastShare = 1 << 20

// InParallel reads the lines after the current one on all cores, if they are many. read
// appends the items of some lines, with room for one a line. If it fails or warns, s is
// left as it was, so that reading on in order finds the same, with its line.
func InParallel[T any](s *Scanner, read func(lines *Scanner, items []T) []T) (items []T, ok bool) {
	shares := min(max(2, runtime.GOMAXPROCS(0)), len(s.ahead)/leastShare)
	if shares < 2 {
		return nil, false
	}
	parts, starts, rest := make([]Scanner, shares), make([]int, shares+1), s.ahead
	for i := range parts {
		end := len(rest) / (shares - i)
		if n := bytes.IndexByte(rest[end:], '\n'); n >= 0 {
			end += n + 1
		} else {
			end = len(rest)
		}
		parts[i], rest = Scanner{File: s.File, ahead: rest[:end]}, rest[end:]
		starts[i+1] = starts[i] + bytes.Count(parts[i].ahead, []byte("\n"))
	}
	const shortestLine = len("1 0\n")
	if starts[shares] > len(s.ahead)/shortestLine {
		return nil, false
	}
	starts[shares]++ // the last line need not end
	room, found := flat.Make[T](starts[shares]), make([][]T, shares)
	var reading sync.WaitGroup
	for i, part := range parts {
		reading.Go(func() {
			found[i] = read(&part, room[starts[i]:starts[i]:starts[i+1]])
			parts[i] = part
		})
	}
	reading.Wait()
	items = room[:0]
	for i, part := range parts {
		if !part.OK() || part.Warnings != nil {
			return nil, false
		}
		if len(found[i]) > starts[i+1]-starts[i] {
			items = nil // it has outgrown its room, and would overwrite the next one's
		}
	}
	for _, some := range found {
		items = append(items, some...)
	}
	s.Line, s.rest, s.ahead = s.Line+starts[shares]-1, nil, nil
	return items, true
}
