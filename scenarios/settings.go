package scenarios

import (
	"errors"
	"strings"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/internal/parse"
)

// A call is what the settings ask of settle.Load and settle.Solve.
type call struct {
	input    settle.Input
	options  settle.Options
	simulate bool
	network  actors.Network
	// These ask the same of "settle solve".
	inputFlags, flags []string
}

// A setting is a key of a scenario that stands for a flag of "settle solve".
type setting struct {
	key, flag string
	traits    trait
	set       func(c *call, text string) error
}

type trait uint8

const (
	ofInput    trait = 1 << iota // it bears on how the problem is read
	ofNetwork                    // it needs a simulation
	repeatable                   // it takes a list
	bare                         // its flag takes no value
)

var settings = []setting{
	{"input-format", "format", ofInput, func(c *call, s string) error { c.input.Format = s; return nil }},
	{"colors", "colors", ofInput, func(c *call, s string) error { return parse.Count(&c.input.Colors)(s) }},
	{"pick", "instance", ofInput, func(c *call, s string) error { c.input.Instance = s; return nil }},
	{"objective", "objective", ofInput, func(c *call, s string) error { c.input.Objective = s; return nil }},
	{"infinity", "infinity", ofInput, func(c *call, s string) error { return parse.Number(&c.input.Infinity)(s) }},
	{"partial", "partial", ofInput | bare, func(c *call, s string) error { return setSwitch(&c.input.Partial, s) }},
	{"limits", "limit", ofInput | repeatable, (*call).addLimit},

	{"timeout", "timeout", 0, func(c *call, s string) error { return parse.Duration(&c.options.Timeout, 1)(s) }},
	{"max-steps", "max-steps", 0, func(c *call, s string) error { return parse.Count(&c.options.MaxSteps)(s) }},
	{"target", "target", 0, func(c *call, s string) error {
		c.options.Target = new(float64)
		return parse.Number(c.options.Target)(s)
	}},

	{"threads", "threads", 0, func(c *call, s string) error { return parse.Count(&c.options.Threads)(s) }},
	{"shards", "shards", 0, (*call).setShards},
	{"nodes", "nodes", 0, func(c *call, s string) error { return parse.Count(&c.options.Nodes)(s) }},
	{"cluster", "cluster", 0, func(c *call, s string) error { c.options.Cluster = s; return nil }},

	{"simulate", "simulate", bare, func(c *call, s string) error { return setSwitch(&c.simulate, s) }},
	{"delay", "delay", ofNetwork, func(c *call, s string) error { return parse.Duration(&c.network.Delay, 0)(s) }},
	{"jitter", "jitter", ofNetwork, func(c *call, s string) error { return parse.Duration(&c.network.Jitter, 0)(s) }},
	{"loss", "loss", ofNetwork, func(c *call, s string) error { return parse.Number(&c.network.Loss)(s) }},
	{"check-cost", "check-cost", ofNetwork, func(c *call, s string) error { return parse.Duration(&c.network.CheckCost, 1)(s) }},
	{"message-cost", "message-cost", ofNetwork, func(c *call, s string) error { return parse.Duration(&c.network.MessageCost, 1)(s) }},
	{"faults", "fault", ofNetwork | repeatable, (*call).addFault},
}

func settingKeys() (keys []string) {
	for _, s := range settings {
		keys = append(keys, s.key)
	}
	return keys
}

// unset, as a setting's value, takes back one that was given further out.
const unset = "none"

func (c *call) apply(s setting, text string) error {
	if text == unset {
		return nil
	}
	if s.traits&ofNetwork != 0 && !c.simulate {
		return errors.New(`this needs "simulate: true"`)
	}
	if err := s.set(c, text); err != nil {
		return err
	}
	flag := []string{"--" + s.flag, text}
	if s.traits&bare != 0 {
		if flag = flag[:1]; !switches[strings.ToLower(text)] {
			return nil
		}
	}
	if s.traits&ofInput != 0 {
		c.inputFlags = append(c.inputFlags, flag...)
	} else {
		c.flags = append(c.flags, flag...)
	}
	return nil
}

func (c *call) setShards(text string) error {
	if c.options.Shards = settle.Each; text != "each" && parse.Count(&c.options.Shards)(text) != nil {
		return errors.New(`expected a whole number from 1, or "each"`)
	}
	return nil
}

func (c *call) addLimit(text string) error {
	name, value, ok := strings.Cut(text, "=")
	if !ok {
		return errors.New("expected NAME=N")
	}
	if c.input.Limits == nil {
		c.input.Limits = map[string]string{}
	}
	c.input.Limits[name] = value
	return nil
}

func (c *call) addFault(text string) error {
	fault, err := ParseFault(text)
	c.network.Faults = append(c.network.Faults, fault)
	return err
}

var switches = map[string]bool{"true": true, "on": true, "yes": true, "false": false, "off": false, "no": false}

func setSwitch(into *bool, text string) error {
	on, ok := switches[strings.ToLower(text)]
	if *into = on; !ok {
		return errors.New("expected true or false")
	}
	return nil
}
