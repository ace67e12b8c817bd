// Package settings declares once what both a flag of "settle solve" and a key of a
// scenario can say.
package settings

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/internal/parse"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/formats"
	"github.com/settle-solver/settle/problem/param"
)

// A Call is what the settings ask of settle.Load and settle.Solve.
type Call struct {
	Input    settle.Input
	Options  settle.Options
	Simulate bool
	Network  actors.Network
	// Changes is a path, or the spec of random ones.
	Changes string
}

// A Setting is a key of a scenario, and the flag that it stands for.
type Setting struct {
	Key, Flag string
	Traits    Trait
	Set       func(text string) error
	Usage     string
}

// A Trait is a set of facts about a setting.
type Trait uint8

// The facts.
const (
	OfInput    Trait = 1 << iota // it bears on how the problem is read
	OfNetwork                    // it needs a simulation
	Repeatable                   // it takes a list
	Bare                         // its flag takes no value
)

// Settings returns those that change c. A study's digest depends on their order.
func (c *Call) Settings() []Setting {
	in, o, n := &c.Input, &c.Options, &c.Network
	return []Setting{
		{"input-format", "format", OfInput, word(&in.Format), "the input's format, by `NAME`: " + strings.Join(formats.Names(), ", ")},
		{"colors", "colors", OfInput, parse.Count(&in.Colors), "colour a graph with `K` colours (default as few as can be found)"},
		{"columns", "columns", OfInput, word(&in.Columns), "a `FILE` that says what a term's tables, columns and words stand for"},
		{"pick", "instance", OfInput, word(&in.Instance), "pick from a file of many, by `NAME` or by number from 1"},
		{"objective", "objective", OfInput, word(&in.Objective), "the `GOAL`: min or max for gap; cost, frequencies or largest for celar"},
		{"infinity", "infinity", OfInput, c.setInfinity, "treat a `COST` of this size in YAML or XCSP as a hard constraint"},
		{"partial", "partial", OfInput | Bare, parse.Switch(&in.Partial), "seek the longest consistent partial assignment"},
		{"limits", "limit", OfInput | Repeatable, parse.Pair(&in.Limits), "change a limit on the input's size, as `NAME=N`"},

		{"timeout", "timeout", 0, parse.Duration(&o.Timeout, 1), fmt.Sprintf("stop after this `TIME` (default %v)", settle.DefaultTimeout)},
		{"max-steps", "max-steps", 0, parse.Count(&o.MaxSteps), "stop after `N` steps"},
		{"target", "target", 0, c.setTarget, "stop at a solution of this `COST` or better"},

		{"threads", "threads", 0, parse.Count(&o.Threads), "search on `N` cores (default all)"},
		{"shards", "shards", 0, c.setShards, "host the agents on `N` shards, \"each\" on its own, or on one for each of the model's \"agents\""},
		{"placement", "placement", 0, word(&o.Placement), "`HOW` shards hold the problem: fixed, roaming or copies (default by its size and cut)"},
		{"nodes", "nodes", 0, parse.Count(&o.Nodes), "start `N` node processes on loopback, or simulate N machines"},
		{"cluster", "cluster", 0, word(&o.Cluster), "run on the standing cluster of this node `FILE`"},

		{"simulate", "simulate", Bare, parse.Switch(&c.Simulate), "run in virtual time, so that a seed replays exactly"},
		{"delay", "delay", OfNetwork, parse.Duration(&n.Delay, 0), "a simulated message's `TIME` on the way"},
		{"jitter", "jitter", OfNetwork, parse.Duration(&n.Jitter, 0), "up to this `TIME` more, at random"},
		{"loss", "loss", OfNetwork, parse.Number(&n.Loss), "the `SHARE` of simulated packets that are lost"},
		{"check-cost", "check-cost", OfNetwork, parse.Duration(&n.CheckCost, 1), "the virtual `TIME` of a constraint check (default by the algorithm, and the size of a shard's data)"},
		{"message-cost", "message-cost", OfNetwork, parse.Duration(&n.MessageCost, 1), fmt.Sprintf("the virtual `TIME` to send or receive (default %v)", actors.DefaultMessageCost)},
		{"faults", "fault", OfNetwork | Repeatable, c.addFault, "a simulated `FAULT`: crash, partition or slow, as in slow,machines=0+1,at=1ms,until=5ms,factor=4"},

		{"changes", "changes", 0, word(&c.Changes), "go on solving as changes arrive in this `FILE`, a JSON object a line; - is standard input, and gen:count=100,every=1ms makes random ones"},
		{"unaided", "unaided", Bare, parse.Switch(&o.Unaided), "leave each repair to the algorithm, without a search for short chains of moves"},
	}
}

func word(into *string) func(string) error {
	return func(text string) error { *into = text; return nil }
}

// setInfinity keeps to what a result can state: JSON has no infinity.
func (c *Call) setInfinity(text string) error {
	err := parse.Number(&c.Input.Infinity)(text)
	c.Input.Infinity = min(c.Input.Infinity, math.MaxFloat64)
	return err
}

func (c *Call) setTarget(text string) error {
	c.Options.Target = new(float64)
	return parse.Number(c.Options.Target)(text)
}

func (c *Call) setShards(text string) error {
	if text == "agents" {
		c.Options.Shards = settle.Agents
		return nil
	}
	if c.Options.Shards = settle.Each; text != "each" && parse.Count(&c.Options.Shards)(text) != nil {
		return errors.New(`expected a whole number from 1, "each" or "agents"`)
	}
	return nil
}

func (c *Call) addFault(text string) error {
	fault, err := ParseFault(text)
	c.Network.Faults = append(c.Network.Faults, fault)
	return err
}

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
