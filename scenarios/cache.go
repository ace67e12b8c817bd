package scenarios

import (
	"slices"
	"sync"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/problem"
)

// A cache keeps what was made of the problems that were asked for last, for trials to share.
type cache[T any] struct {
	read  func(trial) (T, error)
	mutex sync.Mutex
	room  int
	held  []cached[T]
}

type cached[T any] struct {
	key  string
	load func() (T, error)
}

// problems is a cache of the problems themselves.
type problems = cache[*problem.Problem]

func newProblems(room int) *problems {
	return &problems{room: room, read: func(t trial) (*problem.Problem, error) { return settle.Load(t.path(), t.Input) }}
}

func (s *cache[T]) load(t trial) (T, error) {
	key := t.problemKey()
	s.mutex.Lock()
	i := slices.IndexFunc(s.held, func(h cached[T]) bool { return h.key == key })
	if i < 0 {
		s.held = slices.Delete(s.held, 0, max(0, len(s.held)+1-s.room))
		i = len(s.held)
		s.held = append(s.held, cached[T]{key, sync.OnceValues(func() (T, error) { return s.read(t) })})
	}
	load := s.held[i].load
	s.mutex.Unlock()
	return load()
}
