package celar

import (
	"fmt"
	"slices"

	"github.com/settle-solver/settle/problem"
)

// silent is the frequency of a link that has none.
const silent = -1

// tune returns each link's frequency under an assignment.
func (m *model) tune(values []int32) []int64 {
	frequencies := make([]int64, len(m.links))
	for l, at := range m.seats {
		if frequencies[l] = silent; values[at.bundle] != problem.Unassigned {
			frequencies[l] = m.bundles[at.bundle].settings[values[at.bundle]][at.position]
		}
	}
	return frequencies
}

// express is the inverse of tune, as far as the settings allow.
func (m *model) express(frequencies []int64) []int32 {
	values := make([]int32, len(m.bundles))
	for i, b := range m.bundles {
		values[i] = int32(slices.IndexFunc(b.settings, func(s []int64) bool {
			return slices.EqualFunc(s, b.links, func(f int64, l int) bool { return f == frequencies[l] })
		}))
	}
	return values
}

func (m *model) Present(_ *problem.Problem, values []int32) (s problem.Solution) {
	for l, f := range m.tune(values) {
		if f == silent {
			s.Unassigned = append(s.Unassigned, m.links[l].name)
		} else {
			s.Assignment = append(s.Assignment, problem.Binding{Name: m.links[l].name, Value: problem.Int(f)})
		}
	}
	return s
}

func (in *instance) frequenciesOf(s problem.Solution) ([]int64, error) {
	frequencies := slices.Repeat([]int64{silent}, len(in.links))
	for _, b := range s.Assignment {
		l, known := in.byName[b.Name]
		switch {
		case !known:
			return nil, fmt.Errorf("the problem has no link %q", b.Name)
		case b.Value.Type() != problem.IntType || !slices.Contains(in.links[l].frequencies, b.Value.Int()):
			return nil, fmt.Errorf("link %s cannot take the frequency %s", b.Name, b.Value)
		case frequencies[l] != silent:
			return nil, fmt.Errorf("link %s has two frequencies", b.Name)
		}
		frequencies[l] = b.Value.Int()
	}
	return frequencies, nil
}

func (m *model) Interpret(_ *problem.Problem, s problem.Solution) ([]int32, error) {
	frequencies, err := m.frequenciesOf(s)
	if err != nil {
		return nil, err
	}
	return m.express(frequencies), nil
}

func (in *instance) Check(_ *problem.Problem, s problem.Solution) (verdict problem.Verdict, err error) {
	frequencies, err := in.frequenciesOf(s)
	if err != nil {
		return verdict, err
	}
	var cost, largest int64
	pay := func(price int64) {
		if price == problem.Forbidden {
			verdict.Violations++
		} else {
			cost += price
		}
	}
	used := map[int64]bool{}
	for l, f := range frequencies {
		if f == silent {
			verdict.Unassigned++
			continue
		}
		if used[f], largest = true, max(largest, f); f != in.links[l].initial {
			pay(in.links[l].price)
		}
	}
	for _, r := range in.rules {
		if f, g := frequencies[r.a], frequencies[r.b]; f != silent && g != silent && !r.holds(f, g) {
			pay(r.price)
		}
	}
	verdict.Metrics = map[string]float64{byFrequencies: float64(len(used)), byLargest: float64(largest)}
	if verdict.Cost = float64(cost); in.objective != byCost {
		verdict.Cost = verdict.Metrics[in.objective]
	}
	return verdict, nil
}

// Locate returns the bundle of a link, and the link's frequency in each of its settings.
func (m *model) Locate(name string) (problem.Var, func(int32) problem.Value, bool) {
	l, known := m.byName[name]
	if !known {
		return 0, nil, false
	}
	at := m.seats[l]
	return problem.Var(at.bundle), func(j int32) problem.Value { return problem.Int(m.bundles[at.bundle].settings[j][at.position]) }, true
}
