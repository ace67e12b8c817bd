package yamlmodel

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/settle-solver/settle/internal/lazy"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/costs"
	"github.com/settle-solver/settle/problem/internal/input"
	"github.com/settle-solver/settle/problem/param"
)

var (
	// span is pyDCOP's range, and looseSpan the other ways in which people write one.
	span      = lazy.Regexp(`^\s*\[?\s*([-+]?\d+)\s*\.\.\s*([-+]?\d+)\s*\]?\s*$`)
	looseSpan = lazy.Regexp(`^([-+]?\d+)\s*(?:[-–—…]|\.\.\.|to)\s*([-+]?\d+)$`)
	// severalValues matches one text that was probably meant as many.
	severalValues = lazy.Regexp(`\.\.|\d\D+\d|\S[\s,;|]+\S|^range\(`)
)

func (r *reader) readDomain(name string, body *node) {
	name = strings.Clone(name) // the problem keeps it
	r.tolerate(body, "values", "type", "description", "initial_value")
	items := r.list(body.Get("values"), "values")
	if len(items) == 1 && (!items[0].Quoted || body.Get("type").Text != "text") {
		if r.domains[name] = r.readRange(items[0]); r.domains[name] != nil {
			return
		}
	}
	r.check(body, r.limits.Check(input.Domain, int64(len(items)), "values"))
	values, listed := make([]problem.Value, len(items)), map[problem.Value]bool{}
	numbers := slices.ContainsFunc(items, func(n *node) bool { return r.value(n).Type() == problem.IntType })
	for i, item := range items {
		switch values[i] = r.value(item); {
		case listed[values[i]]:
			r.fail(item, "the value %s stands twice", values[i])
		case values[i].Type() == problem.BoolType && !strings.EqualFold(item.Text, values[i].String()):
			r.warn(item, "%s means %s, as in pyDCOP; quote it for the word", item.Text, values[i])
		case values[i].Type() != problem.TextType:
		case len(items) > 1 && strings.HasPrefix(item.Text, "range("):
			r.fail(item, "write a range as [1 .. 9]")
		case !item.Quoted && span().MatchString(item.Text):
			r.fail(item, "a range must stand alone: list the values")
		case item.Quoted && body.Get("type").Text == "text":
		case len(items) == 1 && severalValues().MatchString(item.Text):
			r.warn(item, "it has the one value %q: write a range as [1 .. 9], and put commas between values", item.Text)
		case span().MatchString(item.Text) || strings.Trim(item.Text, ".…") == "" && len(item.Text) > 1 || numbers && looseSpan().MatchString(item.Text):
			r.warn(item, "%q is one value, a text: a range must stand alone, as in [1 .. 9]", item.Text)
		}
		listed[values[i]] = true
	}
	if len(values) == 0 {
		r.fail(body, "it has no values")
	}
	r.domains[name] = r.Domain(values...)
}

// readRange returns the domain that a lone value stands for, or nil if it is no range.
func (r *reader) readRange(n *node) *problem.Domain {
	ends := span().FindStringSubmatch(n.Text)
	strict := ends != nil
	if !strict && !n.Quoted {
		ends = looseSpan().FindStringSubmatch(n.Text)
	}
	if ends == nil {
		return nil
	}
	low, badLow := strconv.ParseInt(ends[1], 10, 56)
	high, badHigh := strconv.ParseInt(ends[2], 10, 56)
	switch {
	case cmp.Or(badLow, badHigh) != nil:
		r.fail(n, "the ends of the range %s are too large", n.Text)
	case !strict && low >= high:
		return nil
	case low > high:
		r.fail(n, "the range %s is empty", n.Text)
	case !strict:
		r.warn(n, "%s is read as the range %d .. %d; quote it for a text", n.Text, low, high)
	}
	if !r.rich { // whose search lists no values
		r.check(n, r.limits.Check(input.Domain, high-low+1, "values"))
	} else if high-low >= math.MaxInt32 {
		r.fail(n, "the range %s has 2^31 values or more, as only a definition without a domain can", n.Text)
	}
	return r.Range(low, high)
}

func (r *reader) domain(body *node) *problem.Domain {
	n := body.Get("domain")
	d := r.domains[r.text(n, "domain")]
	if v, like := r.variables[n.Text]; d == nil && like && r.inherits {
		return r.DomainOf(v)
	} else if d == nil {
		r.check(n, param.Unknown("domain", n.Text, slices.Sorted(maps.Keys(r.domains))))
	}
	return d
}

func (r *reader) spellings(n *node) [3]problem.Value {
	return [...]problem.Value{r.value(n), problem.Text(n.Text), typed(n.Text)}
}

// position finds a value in a domain. Where the domain has only its spelling in
// quotes, or only without, that one is meant.
func (r *reader) position(n *node, d *problem.Domain, owner string) int32 {
	for _, value := range r.spellings(n) {
		if i := d.Index(value); i >= 0 {
			return i
		}
	}
	r.fail(n, "%.40q is not in the domain of %s%s", n.Text, owner, costs.Suggest(n.Text, d))
	return 0
}
