package settings

import (
	"errors"
	"strconv"
	"strings"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/internal/parse"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
)

// ParseFault reads a simulated fault, such as "slow,machines=0+1,factor=4".
func ParseFault(text string) (actors.Fault, error) {
	fields := strings.Split(strings.ReplaceAll(text, " ", ""), ",")
	f := actors.Fault{Kind: actors.FaultKind(fields[0])}
	for _, field := range fields[1:] {
		var err error
		switch key, value, _ := strings.Cut(field, "="); key {
		case "machines":
			f.Machines, err = parseMachines(value)
		case "at":
			err = parse.Duration(&f.At, 0)(value)
		case "until":
			err = parse.Duration(&f.Until, 0)(value)
		case "factor":
			err = parse.Number(&f.Factor)(value)
		default:
			return f, param.Unknown("part of a fault", key, []string{"machines", "at", "until", "factor"})
		}
		if err != nil {
			return f, problem.Invalid("%s: %w", field, err)
		}
	}
	if f.Machines == nil {
		return f, problem.Invalid("a fault names its machines, as in crash,machines=1,at=5ms")
	}
	return f, nil
}

func parseMachines(text string) (machines []int, err error) {
	for word := range strings.SplitSeq(text, "+") {
		machine, err := strconv.Atoi(word)
		if err != nil {
			return nil, errors.New("expected numbers from 0, joined by +")
		}
		machines = append(machines, machine)
	}
	return machines, nil
}
