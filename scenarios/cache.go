package scenarios

import (
	"slices"
	"sync"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/problem"
)

// A cache keeps the problems that were asked for last, for trials to share.
type cache struct {
	mutex sync.Mutex
	room  int
	held  []cached
}

type cached struct {
	key  string
	load func() (*problem.Problem, error)
}

func newCache(room int) *cache { return &cache{room: room} }

func (s *cache) load(t trial) (*problem.Problem, error) {
	key := t.problemKey()
	s.mutex.Lock()
	i := slices.IndexFunc(s.held, func(h cached) bool { return h.key == key })
	if i < 0 {
		s.held = slices.Delete(s.held, 0, max(0, len(s.held)+1-s.room))
		i = len(s.held)
		s.held = append(s.held, cached{key, sync.OnceValues(func() (*problem.Problem, error) { return settle.Load(t.path(), t.Input) })})
	}
	load := s.held[i].load
	s.mutex.Unlock()
	return load()
}
