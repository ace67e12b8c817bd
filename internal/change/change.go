package change

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/settle-solver/settle/internal/lazy"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
)

// A Change has the fields of the library's, which documents them and is converted to it.
type Change struct {
	RemoveConstraints, RemoveVariables []string
	RemoveBetween                      [][]string
	RemoveValues                       []problem.Value
	Add                                []byte
	Release                            []string
	Forbid                             map[string][]problem.Value
	Fix                                map[string]problem.Value
	Undo                               bool
	Timeout                            time.Duration
	Limits                             map[string]string
}

func (c *Change) structural() bool {
	return len(c.RemoveConstraints)+len(c.RemoveVariables)+len(c.RemoveBetween)+len(c.Add) > 0
}

func (c *Change) empty() bool {
	return !c.structural() && len(c.RemoveValues)+len(c.Release)+len(c.Forbid)+len(c.Fix) == 0
}

// Parse reads one JSON object.
func Parse(text []byte) (c Change, err error) {
	text = bytes.TrimPrefix(text, []byte("\ufeff"))
	if err := json.Unmarshal(text, new(json.RawMessage)); err != nil {
		return c, problem.Invalid(`a change is one JSON object on one line, such as {"fix": {"x": 1}}: %w`, err)
	}
	c.Forbid, c.Fix = map[string][]problem.Value{}, map[string]problem.Value{}
	err = keys(text, map[string]func([]byte) error{
		"fix": func(body []byte) error {
			return members(body, func(name string, body []byte) error {
				var value problem.Value
				err := value.UnmarshalJSON(body)
				c.Fix[name] = value
				return err
			})
		},
		"forbid": func(body []byte) error {
			return members(body, func(name string, body []byte) (err error) { c.Forbid[name], err = values(body); return err })
		},
		"release": func(body []byte) (err error) { c.Release, err = names(body); return err },
		"add": func(body []byte) error {
			c.Add = asYAML(body)
			return members(body, func(string, []byte) error { return nil })
		},
		"remove": c.parseRemoval,
		"undo": func(body []byte) error {
			if c.Undo = true; string(body) != "true" {
				return errors.New("expected true")
			}
			return nil
		},
	})
	if err != nil {
		return Change{}, problem.Invalid("%w", err)
	}
	return c, nil
}

// escape matches one of a JSON string's, or the two of a character beyond 16 bits.
var escape = lazy.Regexp(`(?i)\\(ud[89ab]..\\ud[c-f]..|.)`)

// asYAML writes out what JSON allows and YAML does not: tabs between tokens, and some escapes.
func asYAML(valid []byte) []byte {
	var compact bytes.Buffer
	_ = json.Compact(&compact, valid)
	return escape().ReplaceAllFunc(compact.Bytes(), func(escaped []byte) []byte {
		var text string
		if len(escaped) == 2 && escaped[1] != '/' || json.Unmarshal([]byte(`"`+string(escaped)+`"`), &text) != nil {
			return escaped
		}
		return []byte(text)
	})
}

func (c *Change) parseRemoval(body []byte) error {
	return keys(body, map[string]func([]byte) error{
		"constraints": func(body []byte) (err error) { c.RemoveConstraints, err = names(body); return err },
		"variables":   func(body []byte) (err error) { c.RemoveVariables, err = names(body); return err },
		"values":      func(body []byte) (err error) { c.RemoveValues, err = values(body); return err },
		"between": func(body []byte) error {
			var scopes []json.RawMessage
			if json.Unmarshal(body, &scopes) != nil || slices.ContainsFunc(scopes, func(s json.RawMessage) bool { return s[0] != '[' }) {
				return errors.New(`expected lists of variables, as in [["x", "y"]]`)
			}
			for _, scope := range scopes {
				vars, err := names(scope)
				if c.RemoveBetween = append(c.RemoveBetween, vars); err != nil {
					return err
				}
			}
			return nil
		},
	})
}

// members visits those of an object that is valid JSON, and refuses a name that stands twice.
func members(object []byte, visit func(name string, body []byte) error) error {
	d, seen := json.NewDecoder(bytes.NewReader(object)), map[string]bool{}
	if open, _ := d.Token(); open != json.Delim('{') {
		return fmt.Errorf("expected an object in { }, found %.40s", bytes.TrimSpace(object))
	}
	for d.More() {
		var body json.RawMessage
		token, err := d.Token()
		if err == nil {
			err = d.Decode(&body)
		}
		name := fmt.Sprint(token)
		if err == nil && seen[name] {
			return fmt.Errorf("%q stands twice", name)
		}
		if seen[name] = true; err == nil {
			err = visit(name, body)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func keys(object []byte, readers map[string]func([]byte) error) error {
	return members(object, func(key string, body []byte) error {
		read := readers[key]
		if read == nil {
			return param.Unknown("key", key, slices.Sorted(maps.Keys(readers)))
		}
		if err := read(body); err != nil {
			return fmt.Errorf("%s: %w", key, err)
		}
		return nil
	})
}

// values reads a list, or one value alone.
func values(body []byte) (list []problem.Value, err error) {
	items := []json.RawMessage{body}
	if body[0] == '[' {
		items = nil
		err = json.Unmarshal(body, &items)
	}
	list = make([]problem.Value, len(items))
	for i := 0; i < len(items) && err == nil; i++ {
		err = list[i].UnmarshalJSON(items[i])
	}
	return list, err
}

// names takes numbers too, as vertices have no other names.
func names(body []byte) (list []string, err error) {
	found, err := values(body)
	for _, value := range found {
		list = append(list, value.String())
	}
	return list, err
}
