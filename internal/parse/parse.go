// Package parse reads the numbers, durations and switches of flags, parameters, scenarios and
// node files. Each function returns a setter, whose error says what it expected.
package parse

import (
	"cmp"
	"errors"
	"math"
	"strconv"
	"strings"
	"time"
)

// Number reads a real number, such as 0.5, 1e-3 or 1_000.
func Number(into *float64) func(string) error {
	return func(text string) (err error) {
		if *into, err = strconv.ParseFloat(digits(text), 64); err != nil || math.IsNaN(*into) {
			return errors.New("expected a number")
		}
		return nil
	}
}

// Count reads a whole number from 1, such as 20, 1e6 or 1_000. Zero is refused, as
// options would take it for the default.
func Count[N int | int64](into *N) func(string) error {
	return func(text string) error {
		var n float64
		if Number(&n)(text) != nil || n < 1 || n > 1<<62 || n != float64(N(n)) {
			return errors.New("expected a whole number from 1")
		}
		*into = N(n)
		return nil
	}
}

// Bytes reads a size, such as 4096, 500MB or 1.5GiB.
func Bytes(into *int64) func(string) error {
	units := map[string]float64{"": 1, "b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12, "kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30, "tib": 1 << 40}
	return func(text string) error {
		text = strings.ToLower(strings.TrimSpace(text))
		number, n := strings.TrimRight(text, "kmgtib"), 0.0
		err, unit := Number(&n)(number), units[text[len(number):]]
		if n *= unit; err != nil || n < 1 || n > 1<<60 || unit == 1 && n != math.Trunc(n) {
			return errors.New("expected a whole number from 1, or a size such as 500MB or 4GiB")
		}
		*into = int64(n)
		return nil
	}
}

// Seed reads a whole number from 0, with all its 64 bits. It is decimal unless it
// starts with 0x, 0o or 0b.
func Seed(into *uint64) func(string) error {
	return func(text string) (err error) {
		if *into, err = strconv.ParseUint(digits(text), 10, 64); err != nil {
			*into, err = strconv.ParseUint(digits(text), 0, 64)
		}
		if err != nil {
			return errors.New("expected a whole number from 0")
		}
		return nil
	}
}

// Duration reads a time with its unit, which must be at least the given one.
func Duration(into *time.Duration, least time.Duration) func(string) error {
	return func(text string) (err error) {
		if *into, err = time.ParseDuration(strings.TrimSpace(text)); err != nil || *into < least {
			return errors.New("expected a positive time with its unit, such as 30s, 500ms or 200us")
		}
		return nil
	}
}

// Switch reads true or false, yes or no, on or off.
func Switch(into *bool) func(string) error {
	return func(text string) (err error) {
		text = strings.ToLower(text)
		if *into, err = strconv.ParseBool(cmp.Or(map[string]string{"yes": "1", "on": "1", "no": "0", "off": "0"}[text], text)); err != nil {
			return errors.New("expected true or false")
		}
		return nil
	}
}

// Pair adds a KEY=VALUE to a map, which may be nil.
func Pair(into *map[string]string) func(string) error {
	return func(text string) error {
		key, value, ok := strings.Cut(text, "=")
		if !ok {
			return errors.New("expected KEY=VALUE")
		}
		if *into == nil {
			*into = map[string]string{}
		}
		(*into)[strings.TrimSpace(key)] = value
		return nil
	}
}

func digits(text string) string { return strings.ReplaceAll(strings.TrimSpace(text), "_", "") }
