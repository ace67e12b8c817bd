// Package param declares the parameters of algorithms and generators. Help,
// validation, a result's params and the reference all come from one declaration.
package param

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/settle-solver/settle/internal/parse"
	"github.com/settle-solver/settle/problem"
)

// Auto is the default of a parameter that is chosen to suit the problem.
const Auto = "auto"

// A Param is a named setting with a default and a range.
type Param struct {
	Name    string
	Default string
	Help    string

	choices  []string
	min, max float64
	whole    bool
}

// Choice declares a parameter that is one of some words, by default the first.
func Choice(name, help string, choices ...string) Param {
	return Param{Name: name, Default: choices[0], Help: help, choices: choices}
}

// Switch declares a parameter that is on or off.
func Switch(name string, on bool, help string) Param {
	if on {
		return Choice(name, help, "on", "off")
	}
	return Choice(name, help, "off", "on")
}

// Int declares a whole number.
func Int(name string, def, low, high int64, help string) Param {
	return Param{Name: name, Default: strconv.FormatInt(def, 10), Help: help, min: float64(low), max: float64(high), whole: true}
}

// Float declares a real number.
func Float(name string, def, low, high float64, help string) Param {
	return Param{Name: name, Default: formatFloat(def), Help: help, min: low, max: high}
}

// OrAuto makes [Auto] a number's default.
func (p Param) OrAuto() Param {
	p.Default = Auto
	return p
}

func formatFloat(f float64) string { return strconv.FormatFloat(f, 'f', -1, 64) }

// Range describes the values that the parameter takes.
func (p Param) Range() string {
	if p.choices != nil {
		return strings.Join(p.choices, ", ")
	}
	return formatBound(p.min) + " to " + formatBound(p.max)
}

// formatBound spares the reader a long row of zeros.
func formatBound(f float64) string {
	if short := strconv.FormatFloat(f, 'e', -1, 64); len(short)+4 < len(formatFloat(f)) {
		return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(short)
	}
	return formatFloat(f)
}

// canonical returns the canonical spelling of text.
func (p Param) canonical(text string) (string, error) {
	word := strings.ToLower(strings.TrimSpace(text))
	if p.choices != nil {
		if on, err := strconv.ParseBool(word); err == nil && slices.Contains(p.choices, "off") {
			word = map[bool]string{true: "on", false: "off"}[on]
		}
		if !slices.Contains(p.choices, word) {
			return "", Unknown("value of "+p.Name, text, p.choices)
		}
		return word, nil
	}
	if word == Auto && p.Default == Auto {
		return word, nil
	}
	var f float64
	if parse.Number(&f)(word) == nil && f >= p.min && f <= p.max && (!p.whole || f == float64(int64(f))) {
		return formatFloat(f), nil
	}
	what := "a number"
	if p.whole {
		what = "a whole number"
	}
	return "", problem.Invalid("%s=%s: expected %s from %s", p.Name, text, what, p.Range())
}

// Values holds a valid value for each declared parameter, by name.
type Values map[string]string

// Resolve checks the given settings and fills in the defaults. owner names
// whose parameters they are, for errors.
func Resolve(owner string, declared []Param, given map[string]string) (Values, error) {
	values := make(Values, len(declared))
	names := make([]string, len(declared))
	for i, p := range declared {
		values[p.Name], names[i] = p.Default, p.Name
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		i := slices.Index(names, strings.ReplaceAll(strings.ToLower(name), "_", "-"))
		if i < 0 {
			return nil, Unknown("parameter of "+owner, name, names)
		}
		value, err := declared[i].canonical(given[name])
		if err != nil {
			return nil, err
		}
		values[names[i]] = value
	}
	return values, nil
}

// Word returns p's value as text.
func (v Values) Word(p Param) string { return v[p.Name] }

// On reports whether a switch is on.
func (v Values) On(p Param) bool { return v[p.Name] == "on" }

// Float returns a number; [Auto] is 0.
func (v Values) Float(p Param) float64 {
	f, _ := strconv.ParseFloat(v[p.Name], 64) // Resolve has checked it
	return f
}

// Int returns a whole number; [Auto] is 0.
func (v Values) Int(p Param) int64 { return int64(v.Float(p)) }

// Choose gives p a value if it is still [Auto].
func (v Values) Choose(p Param, value string) {
	if v[p.Name] == Auto {
		v[p.Name] = value
	}
}

// ChooseNumber gives p a value, kept within its range, if it is still [Auto].
func (v Values) ChooseNumber(p Param, value float64) {
	value = max(p.min, min(p.max, value))
	if p.whole {
		value = float64(int64(value))
	} else {
		value, _ = strconv.ParseFloat(fmt.Sprintf("%.4g", value), 64)
	}
	v.Choose(p, formatFloat(value))
}
