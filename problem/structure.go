package problem

import "errors"

// A Structure is an objective that constraints describe badly, such as a tour's
// length. Its problem has variables but no constraints, and only algorithms
// that know the structure take it.
type Structure interface {
	// Kind names the structure for users, such as "tour".
	Kind() string

	// shape returns the number of variables, and of the values of each.
	shape() (variables, values int)
	// check scores an assignment that fits, from scratch.
	check(values []int32) Score
	// validate checks the structure's own fields.
	validate() error
	code(c *coder)
}

// structures makes an empty structure of each kind, for decoding.
var structures = map[string]func() Structure{
	"tour":       func() Structure { return new(Tour) },
	"workforce":  func() Structure { return new(Workforce) },
	"processors": func() Structure { return new(Processors) },
}

// Structured checks a structure and returns its problem, in which the names of
// variables and values count from 1.
func Structured(s Structure) (*Problem, error) {
	if err := s.validate(); err != nil {
		return nil, err
	}
	var b Builder
	variables, values := s.shape()
	b.Numbered(1, variables, b.Range(1, int64(values)))
	b.p.Structure = s
	if network, ok := s.(*Processors); ok {
		b.p.Objective.Scale = int64(network.Count * (network.Count - 1) / 2)
	}
	return b.Build()
}

func (p *Problem) validateStructure() error {
	if err := p.Structure.validate(); err != nil {
		return err
	}
	variables, values := p.Structure.shape()
	fits := p.Len() == variables && len(p.Constraints) == 0
	for v := 0; v < p.Len() && fits; v++ {
		fits = int(p.Domain(Var(v)).Len()) == values
	}
	if !fits {
		return errors.New("the variables are not those of the structure")
	}
	return nil
}
