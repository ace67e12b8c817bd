package expr

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// Argument returns the name by which a function's text knows its i-th argument.
func Argument(i int) string {
	if i < 10 {
		return "_0_1_2_3_4_5_6_7_8_9"[2*i : 2*i+2]
	}
	return "_" + strconv.Itoa(i)
}

// argumentOf is the inverse of Argument.
func argumentOf(word string) (i int, ok bool) {
	if len(word) < 2 || word[0] != '_' || !isDigit(word[1]) {
		return 0, false
	}
	i, err := strconv.Atoi(word[1:])
	return i, err == nil
}

// Bind turns each name for which isVariable is true into an [Argument], so that
// constraints of one shape have one text. It returns the names in that order. A name
// may have fixed indices, as x[2] has.
func Bind(text string, isVariable func(name string) bool) (bound string, names []string, err error) {
	var room [24]token
	tokens := appendTokens(room[:0], strings.TrimSpace(text))
	if len(tokens) == 0 {
		return "", nil, errors.New("the expression is empty")
	}
	kept, positions := tokens[:0], make(map[string]int, len(tokens)/32)
	argument := func(variable string) string {
		if _, known := positions[variable]; !known {
			positions[variable], names = len(names), append(names, variable)
		}
		return Argument(positions[variable])
	}
	for i := 0; i < len(tokens); i++ {
		t := tokens[i]
		if t.class == name && (len(kept) == 0 || kept[len(kept)-1].text != ".") {
			if variable, size := variableAt(tokens[i:], isVariable); size > 0 {
				t.text, i = argument(variable), i+size-1
			} else if _, reserved := argumentOf(t.text); reserved {
				return "", nil, fmt.Errorf("undefined: %s", t.text)
			} else if i+2 < len(tokens) && tokens[i+1].text == "[" && (i+3 == len(tokens) || tokens[i+2].class != literal || tokens[i+3].text != "]") {
				t.text = family(t.text, isVariable, argument)
			}
		}
		kept = append(kept, t)
	}
	return join(kept), names, nil
}

// family spells out a name whose variables are name[0] or name[1] and so on, for an index
// that is not fixed. Any other name stays.
func family(name string, isVariable func(string) bool, argument func(string) string) string {
	var members []string
	for i := 0; ; i++ {
		if member := name + "[" + strconv.Itoa(i) + "]"; isVariable(member) {
			members = append(members, strconv.Itoa(i)+": "+argument(member))
		} else if i > 0 && members == nil {
			return name
		} else if i > 0 {
			return "{" + strings.Join(members, ", ") + "}"
		}
	}
}

// variableAt returns the variable that some tokens start with, and how many spell it.
func variableAt(tokens []token, isVariable func(string) bool) (variable string, size int) {
	if len(tokens) > 1 && tokens[1].text == "(" {
		return "", 0
	}
	for variable, size = tokens[0].text, 1; !isVariable(variable); size += 3 {
		index := tokens[size:]
		if len(index) < 3 || index[0].text != "[" || index[1].class != literal || index[2].text != "]" {
			return "", 0
		}
		variable += "[" + index[1].text + "]"
	}
	return variable, size
}

// Terms splits a sum into its terms, with their signs. Anything else is one term.
func Terms(text string) (terms []string) {
	tokens, binding := tokenize(text), set("* / // % ** .")
	depth, start := 0, 0
	for i, t := range tokens {
		switch {
		case opens(t):
			depth++
		case closes(t):
			depth--
		case depth > 0 || t.class == name || t.class == literal || binding[t.text]:
		case t.text != "+" && t.text != "-":
			return []string{text}
		case i > 0 && (tokens[i-1].class != operator || closes(tokens[i-1])):
			terms, start = append(terms, join(tokens[start:i])), i
		}
	}
	return append(terms, join(tokens[start:]))
}

// Substitute replaces each name for which replacement returns true.
func Substitute(text string, replacement func(name string) (string, bool)) string {
	tokens := tokenize(text)
	for i, t := range tokens {
		if t.class == name && (i == 0 || tokens[i-1].text != ".") {
			if other, ok := replacement(t.text); ok {
				tokens[i].text = other
			}
		}
	}
	return join(tokens)
}
