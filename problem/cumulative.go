package problem

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// Cumulative asks that the tasks which run at any one time demand at most the capacity
// together. A task runs from its start up to, but not at, its start plus its duration.
type Cumulative struct {
	Starts, Durations, Demands []Var
	Capacity                   Var
}

func (r *Cumulative) Scope(buf []Var) []Var {
	return scopeOf(buf, r.Starts, r.Durations, r.Demands, []Var{r.Capacity})
}

func (r *Cumulative) judge(p valuation, _ []int32) (bool, int64) { return !r.holds(p.numbers), 0 }

func (r *Cumulative) holds(numbers []int64) bool {
	type event struct{ at, change int64 }
	var events []event
	for i, v := range r.Starts {
		demand := numbers[r.Demands[i]]
		events = append(events, event{numbers[v], demand}, event{numbers[v] + numbers[r.Durations[i]], -demand})
	}
	slices.SortFunc(events, func(a, b event) int { return cmp.Or(cmp.Compare(a.at, b.at), cmp.Compare(a.change, b.change)) })
	var load int64
	for _, e := range events {
		if load += e.change; load > numbers[r.Capacity] {
			return false
		}
	}
	return true
}

func (r *Cumulative) validate(p *Problem) error {
	if len(r.Durations) != len(r.Starts) || len(r.Demands) != len(r.Starts) {
		return errors.New("a cumulative needs one duration and one demand for each start")
	}
	if err := p.needIntegers("a cumulative", r.Scope(nil)...); err != nil {
		return err
	}
	for _, v := range slices.Concat(r.Durations, r.Demands) {
		if in := p.interval(v); in.Low < 0 || in.High > MaxDefined {
			return fmt.Errorf("a cumulative's durations and demands must lie between 0 and 2^48, not between %d and %d", in.Low, in.High)
		}
	}
	return nil
}

func (r *Cumulative) kind() kind { return kindCumulative }

func (r *Cumulative) code(c *coder) {
	list(c, &r.Starts, variable)
	list(c, &r.Durations, variable)
	list(c, &r.Demands, variable)
	variable(c, &r.Capacity)
}
