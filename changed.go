package settle

import (
	"encoding/json"

	"github.com/settle-solver/settle/problem"
)

// Changed lists the variables that have moved. In JSON it is an object of their new values,
// with null for one that has lost its value.
type Changed []NewValue

// A NewValue is a variable's, or nil if it has none now.
type NewValue struct {
	Name  string
	Value *problem.Value
}

// MarshalJSON implements [json.Marshaler].
func (c Changed) MarshalJSON() ([]byte, error) {
	text := []byte{'{'}
	for i, moved := range c {
		member, err := json.Marshal(map[string]*problem.Value{moved.Name: moved.Value})
		if err != nil {
			return nil, err
		}
		text = append(append(text, ","[:min(i, 1)]...), member[1:len(member)-1]...)
	}
	return append(text, '}'), nil
}

// UnmarshalJSON implements [json.Unmarshaler].
func (c *Changed) UnmarshalJSON(data []byte) error {
	return readMembers((*[]NewValue)(c), data, func(name string, value *problem.Value) NewValue { return NewValue{name, value} })
}

// compare sets Changed and Previous.
func (r *Result) compare(moves []problem.Move) {
	r.Changed, r.Previous = Changed{}, Assignment{}
	for _, m := range moves {
		if r.Changed = append(r.Changed, NewValue{m.Name, m.To}); m.From != nil {
			r.Previous = append(r.Previous, problem.Binding{Name: m.Name, Value: *m.From})
		}
	}
}

// since is the inverse of compare.
func (c Changed) since(previous Assignment) []problem.Move {
	if c == nil {
		return nil
	}
	was, moves := map[string]*problem.Value{}, []problem.Move{}
	for _, b := range previous {
		was[b.Name] = &b.Value
	}
	for _, moved := range c {
		moves = append(moves, problem.Move{Name: moved.Name, From: was[moved.Name], To: moved.Value})
	}
	return moves
}
