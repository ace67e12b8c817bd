package costs

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/expr"
	"github.com/settle-solver/settle/problem/param"
)

// review looks for what Python would run without complaint, though it is seldom meant.
func (f *function) review(doubt func(string)) {
	if f.Penalty == 0 && len(f.vars) > 0 && (f.isTruth || expr.ReturnsTruth(f.Text)) {
		doubt("its function is a truth value, which counts 1 where it is true and 0 where it is false; if it must hold, give it the type predicate")
	}
	if !strings.ContainsAny(f.Text, `='"`) && !strings.Contains(f.Text, "in") {
		return
	}
	for _, m := range expr.Mentions(f.Text) {
		value, written := problem.Text(m.Literal), strconv.Quote(m.Literal)
		if x, err := strconv.ParseFloat(m.Literal, 64); !m.IsText && err != nil {
			continue
		} else if !m.IsText {
			value, written = problem.Float(x), m.Literal
		}
		has := func(v problem.Var) bool { return f.DomainOf(v).Index(value) >= 0 }
		switch {
		case m.Argument >= 0 && m.Argument < len(f.vars) && !has(f.vars[m.Argument]):
			doubt(fmt.Sprintf("%s is compared with %s, which is not in its domain%s", f.names[m.Argument], written, f.advise(m, f.vars[m.Argument])))
		case m.Argument < 0 && m.Literal != "inf" && !slices.ContainsFunc(f.vars, has):
			if near, ok := param.Nearest(m.Literal, f.words()); ok && near != m.Literal {
				doubt(fmt.Sprintf("%s is no value of its variables; did you mean %q?", written, near))
			}
		}
	}
}

// Words returns the texts among the first values of a domain.
func Words(d *problem.Domain) (words []string) {
	const most = 1000
	for i := range min(d.Len(), most) {
		if d.Value(i).Type() == problem.TextType {
			words = append(words, d.Value(i).String())
		}
	}
	return words
}

// words returns those of the function's first variables.
func (f *function) words() (words []string) {
	for _, v := range f.vars[:min(len(f.vars), 10)] {
		words = append(words, Words(f.DomainOf(v))...)
	}
	return words
}

func (f *function) advise(m expr.Mention, v problem.Var) string {
	if m.IsText && Integers(f.DomainOf(v)) {
		return ": that has no texts, but numbers or truth values"
	}
	return Suggest(m.Literal, f.DomainOf(v))
}

// Suggest returns the end of a message that offers the value which a word is near, if any.
func Suggest(word string, d *problem.Domain) string {
	if near, ok := param.Nearest(word, Words(d)); ok {
		return fmt.Sprintf("; did you mean %q?", near)
	}
	return ""
}
