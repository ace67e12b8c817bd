package expr

import (
	"slices"
	"strings"
)

// A Mention is a literal that a function sets beside an argument.
type Mention struct {
	// Argument is the one that it is compared with, or -1 for a text that stands elsewhere.
	Argument int
	Literal  string // without quotes
	IsText   bool
}

// Mentions returns the literals that are tested for being an argument's value, and all
// other texts.
func Mentions(bound string) (mentions []Mention) {
	var room [32]token
	tokens := append(appendTokens(append(room[:0], token{class: operator}), bound), token{class: operator}, token{class: operator})
	// alone says that no operator binds an operand tighter than a comparison does.
	alone := func(first, last int) bool {
		return !arithmetic[tokens[first-1].text] && tokens[first-1].text != "**" && !arithmetic[tokens[last+1].text] && tokens[last+1].text != "**" && !opens(tokens[last+1])
	}
	argumentAt := func(i int) int {
		if n, ok := argumentOf(tokens[i].text); ok && alone(i, i) {
			return n
		}
		return -1
	}
	equality := func(i int) bool { return tokens[i].text == "==" || tokens[i].text == "!=" }
	listed := -1 // the argument that is sought in the list at hand
	for i, t := range tokens {
		m := Mention{Argument: -1, Literal: t.text}
		switch {
		case opens(t) && i > 2 && tokens[i-1].text == "in" && tokens[i-2].text == "not":
			listed = argumentAt(i - 3)
		case opens(t) && i > 2 && tokens[i-1].text == "in" && tokens[i-3].text != "for":
			listed = argumentAt(i - 2)
		case t.class != literal && t.text != "," && t.text != "\n":
			listed = -1
		case t.class != literal || !alone(i, i):
		case listed >= 0 && slices.Contains([]string{",", ")", "]", "}"}, tokens[i+1].text):
			m.Argument = listed
		case equality(i-1) && argumentAt(i-2) >= 0:
			m.Argument = argumentAt(i - 2)
		case equality(i + 1):
			m.Argument = argumentAt(i + 2)
		}
		if text, ok := unquote(t); ok {
			m.Literal, m.IsText = text, true
		}
		if m.IsText || m.Argument >= 0 && isDigit(t.text[len(t.text)-1]) {
			mentions = append(mentions, m)
		}
	}
	return mentions
}

// ReturnsTruth reports whether every return of a body is of True or False, which are
// numbers by the time that it runs.
func ReturnsTruth(text string) (all bool) {
	if !strings.Contains(text, "return") {
		return false
	}
	tokens := append(tokenize(text), token{}, token{})
	for i, t := range tokens {
		if t.text == "return" {
			if all = (tokens[i+1].text == "True" || tokens[i+1].text == "False") && !arithmetic[tokens[i+2].text]; !all {
				break
			}
		}
	}
	return all
}
