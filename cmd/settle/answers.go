package main

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"slices"
	"strconv"
	"sync"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/problem"
)

// A flatModel is the application of a problem that was read from FlatZinc.
type flatModel interface {
	Optimises() bool
	Write(io.Writer, problem.Solution) error
}

// answers prints solutions as MiniZinc reads them: only better ones or, without an objective,
// only new ones. A search may offer one even after its solve has returned.
type answers struct {
	w       io.Writer
	problem *problem.Problem // nil if the time ended while it was read
	model   flatModel
	last    []int32 // that were offered

	mutex   sync.Mutex
	printed map[[sha256.Size]byte]bool
	count   int
	cost    float64
	ended   bool
	err     error
}

func newAnswers(w io.Writer, p *problem.Problem) *answers {
	a := &answers{w: w, problem: p, printed: map[[sha256.Size]byte]bool{}}
	if p != nil {
		a.model = p.Application.(flatModel)
	}
	return a
}

func (a *answers) optimises() bool { return a.model != nil && a.model.Optimises() }

// offerValues has the checker judge them first.
func (a *answers) offerValues(values []int32) {
	if values == nil || slices.Equal(values, a.last) {
		return
	}
	a.last = values
	if score := a.problem.Check(values); score.Solved() {
		a.offer(a.problem.Present(values), a.problem.Objective.Own(score.Cost))
	}
}

// offer reports whether it has printed a solution.
func (a *answers) offer(s problem.Solution, cost float64) bool {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	better := cost != a.cost && (cost > a.cost) == a.problem.Objective.Maximize
	if a.ended || a.err != nil || a.optimises() && a.count > 0 && !better {
		return false
	}
	var text bytes.Buffer
	if a.err = a.model.Write(&text, s); a.err != nil {
		return false
	}
	if !a.optimises() {
		digest := sha256.Sum256(text.Bytes())
		if a.printed[digest] {
			return false
		}
		a.printed[digest] = true
	}
	_, a.err = a.w.Write(text.Bytes())
	a.count, a.cost = a.count+1, cost
	return a.err == nil
}

// conclude says what is proved, if anything is.
func (a *answers) conclude(r *settle.Result, statistics bool) error {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	var text bytes.Buffer
	switch a.ended = true; {
	case a.count > 0 && a.optimises() && r.Optimal:
		text.WriteString("==========\n")
	case a.count == 0 && r.Status == settle.Unsatisfiable:
		text.WriteString("=====UNSATISFIABLE=====\n")
	case a.count == 0:
		text.WriteString("=====UNKNOWN=====\n")
	}
	if statistics {
		a.addStatistics(&text, r)
	}
	_, err := a.w.Write(text.Bytes())
	return cmp.Or(a.err, err)
}

func (a *answers) addStatistics(text *bytes.Buffer, r *settle.Result) {
	add := func(name string, value float64) {
		fmt.Fprintf(text, "%%%%%%mzn-stat: %s=%s\n", name, strconv.FormatFloat(value, 'f', -1, 64))
	}
	if a.count > 0 && a.optimises() {
		add("objective", a.cost)
	}
	add("solutions", float64(a.count))
	add("initTime", max(0, r.Stats.Seconds-r.Stats.SearchSeconds))
	add("solveTime", r.Stats.SearchSeconds)
	add("steps", float64(r.Stats.Steps))
	add("moves", float64(r.Stats.Moves))
	add("searches", float64(r.Stats.Shards))
	add("machines", float64(r.Stats.Nodes))
	fmt.Fprintf(text, "%%%%%%mzn-stat: randomSeed=%d\n%%%%%%mzn-stat-end\n", r.Seed)
}
