package formats

import (
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/input"
	"github.com/settle-solver/settle/problem/internal/yamlmodel"
)

// ReadAddition is for settle's own engine. It reads sections of a YAML model that refer to
// p's variables by the given names, and opens no file. It returns a problem with p's
// variables and the new ones, and with the new constraints alone, at p's scale or a finer one.
func ReadAddition(text []byte, p *problem.Problem, named map[string]problem.Var, limits map[string]string) (*problem.Problem, error) {
	bounds, err := input.NewLimits(limits)
	if err != nil {
		return nil, err
	}
	return yamlmodel.ReadAddition(input.File{Name: "add", Data: text, Limits: bounds, Stream: true}, p, named)
}
