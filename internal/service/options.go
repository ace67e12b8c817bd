package service

import (
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/internal/engine"
	"github.com/settle-solver/settle/internal/parse"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
)

func (u *upload) setKeep(data []byte) error {
	u.Options.Keep = new(settle.Result)
	if err := engine.DecodeJSON("the plan to keep", data, "result document", engine.ResultFormat, u.Options.Keep); err != nil {
		return err
	}
	if u.Options.Keep.Assignment == nil {
		return problem.Invalid("the plan to keep is no result document that this version reads")
	}
	return nil
}

// setters returns the options by name: solve's flags, less those that concern the server.
func (u *upload) setters() map[string]func(string) error {
	setters := map[string]func(string) error{
		"algorithm": func(text string) error { u.Options.Algorithm = text; return nil },
		"name":      func(text string) error { u.name = text; return nil },
		"params":    parse.Pair(&u.Options.Params),
		"seed":      parse.Seed(&u.Options.Seed),
		"paused":    parse.Switch(&u.paused),
		"example":   func(text string) (err error) { u.example, err = exampleNamed(text); return err },
	}
	for _, s := range u.Settings() {
		if s.Flag != "cluster" && s.Flag != "limit" && s.Flag != "changes" {
			setters[s.Flag] = s.Set
		}
	}
	return setters
}

func (u *upload) setOptions(data []byte) error {
	var options map[string]json.RawMessage
	if err := json.Unmarshal(data, &options); err != nil {
		return problem.Invalid("the options must be a JSON object: %w", err)
	}
	setters := u.setters()
	for _, key := range slices.Sorted(maps.Keys(options)) {
		set := setters[strings.ReplaceAll(key, "_", "-")]
		if set == nil {
			return param.Unknown("option", key, slices.Sorted(maps.Keys(setters)))
		}
		texts, err := textsOf(options[key])
		for i := 0; i < len(texts) && err == nil; i++ {
			err = set(texts[i])
		}
		if len(texts) > 1 && key != "params" && key != "fault" {
			err = errors.New("expected one value")
		}
		if err != nil {
			return problem.Invalid("the option %s: %w", key, err)
		}
	}
	return nil
}

// textsOf returns a value as flags would have it: one text, one for each item of a list, or
// KEY=VALUE for each member of an object.
func textsOf(value json.RawMessage) (texts []string, err error) {
	var members map[string]problem.Value
	items := make([]problem.Value, 1)
	switch value[0] {
	case '{':
		items, err = nil, json.Unmarshal(value, &members)
	case '[':
		err = json.Unmarshal(value, &items)
	case '"':
		err = json.Unmarshal(value, &items[0])
	default:
		return []string{string(value)}, nil
	}
	for _, item := range items {
		texts = append(texts, item.String())
	}
	for key, member := range members {
		texts = append(texts, key+"="+member.String())
	}
	return texts, err
}
