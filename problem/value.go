package problem

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Type says what a [Value] holds.
type Type uint8

// The types of value.
const (
	IntType Type = iota
	BoolType
	FloatType
	TextType
)

// A Value is a member of a domain, as the user wrote it. Values are comparable.
type Value struct {
	typ  Type
	bits int64
	text string
}

// Int returns an integer value.
func Int(n int64) Value { return Value{bits: n} }

// Text returns a string value.
func Text(s string) Value { return Value{typ: TextType, text: s} }

// Bool returns a truth value.
func Bool(b bool) Value {
	if b {
		return Value{typ: BoolType, bits: 1}
	}
	return Value{typ: BoolType}
}

// Float returns a real value. A whole number becomes an integer, so that 2.0
// equals 2.
func Float(f float64) Value {
	if f == math.Trunc(f) && math.Abs(f) < 1<<53 {
		return Int(int64(f))
	}
	return Value{typ: FloatType, bits: int64(math.Float64bits(f))}
}

// Type returns what the value holds.
func (v Value) Type() Type { return v.typ }

// Int returns an integer, or 1 for true and 0 for false.
func (v Value) Int() int64 { return v.bits }

// Float returns any value but a text as a number.
func (v Value) Float() float64 {
	if v.typ == FloatType {
		return math.Float64frombits(uint64(v.bits))
	}
	return float64(v.bits)
}

func (v Value) String() string {
	switch v.typ {
	case TextType:
		return v.text
	case BoolType:
		return strconv.FormatBool(v.bits != 0)
	case FloatType:
		return strconv.FormatFloat(v.Float(), 'g', -1, 64)
	default:
		return strconv.FormatInt(v.bits, 10)
	}
}

// MarshalJSON writes the value as a JSON number, truth value or string.
func (v Value) MarshalJSON() ([]byte, error) {
	escaped := func(r rune) bool {
		return r < ' ' || r > '~' || r == '"' || r == '\\' || r == '<' || r == '>' || r == '&'
	}
	switch {
	case v.typ != TextType:
		return []byte(v.String()), nil
	case strings.ContainsFunc(v.text, escaped):
		return json.Marshal(v.text)
	default:
		return []byte(`"` + v.text + `"`), nil
	}
}

// UnmarshalJSON reads what MarshalJSON writes.
func (v *Value) UnmarshalJSON(data []byte) error {
	s := string(data)
	n, notInt := strconv.ParseInt(s, 10, 64)
	f, notFloat := strconv.ParseFloat(s, 64)
	switch {
	case notInt == nil:
		*v = Int(n)
	case notFloat == nil:
		*v = Float(f)
	case s == "true" || s == "false":
		*v = Bool(s == "true")
	case s != "null" && json.Unmarshal(data, &s) == nil:
		*v = Text(s)
	default:
		return fmt.Errorf("%.40s is not a number, a string, true or false", data)
	}
	return nil
}
