package yamlmodel

import (
	"strconv"
	"strings"

	"github.com/settle-solver/settle/internal/yamltree"
	"github.com/settle-solver/settle/problem/internal/costs"
)

func (r *reader) readTable(body *node) {
	names, vars := r.list(body.Get("variables"), "variables"), r.scope(body, "variables")
	if r.err != nil {
		return
	}
	r.check(body, r.Table("", vars, func(g *costs.Grid) error {
		if n := body.Get("default"); n.Form != yamltree.Null {
			g.Usual = r.cost(n, "default")
		} else if !body.Has("values") {
			r.fail(body, "values is missing")
		}
		listed, tuple := map[string]float64{}, make([]int32, len(vars))
		for key, tuples := range r.pairs(body.Get("values"), "values") {
			cost := r.cost(key, "a cost")
			for _, words := range r.tuples(tuples) {
				if len(words) != len(vars) {
					r.fail(tuples, "a tuple has %d values, but there are %d variables", len(words), len(vars))
					return nil
				}
				var id []byte
				for i, word := range words {
					tuple[i] = r.position(word, r.DomainOf(vars[i]), names[i].Text)
					id = append(strconv.AppendInt(id, int64(tuple[i]), 36), ' ')
				}
				if earlier, twice := listed[string(id)]; twice && earlier != cost {
					r.fail(tuples, "a tuple has both the cost %g and the cost %g", earlier, cost)
				}
				listed[string(id)] = cost
				g.Set(tuple, cost)
			}
		}
		return nil
	}))
}

// tupleWords splits a text into quoted words, bars, and what stands between bars and spaces.
func tupleWords(text string) (words []string) {
	const spaces = " \t\n\f\r"
	for text = strings.TrimLeft(text, spaces); text != ""; text = strings.TrimLeft(text, spaces) {
		end := strings.IndexAny(text, spaces+"|")
		if quote := text[:1]; (quote == "'" || quote == `"`) && strings.Contains(text[1:], quote) {
			end = strings.Index(text[1:], quote) + 2
		} else if end < 0 {
			end = len(text)
		}
		end = max(end, 1)
		words, text = append(words, text[:end]), text[end:]
	}
	return words
}

// tuples reads "R G | G R", or a list of lists or of such texts.
func (r *reader) tuples(n *node) (tuples [][]*node) {
	for _, item := range r.list(n, "a cost's tuples") {
		if item.Form == yamltree.Sequence {
			tuples = append(tuples, item.Items)
			continue
		}
		var tuple []*node
		for _, word := range append(tupleWords(r.text(item, "a tuple")), "|") {
			switch {
			case word == "|" && tuple != nil:
				tuples, tuple = append(tuples, tuple), nil
			case len(word) > 1 && strings.ContainsAny(word[:1], `'"`) && word[0] == word[len(word)-1]:
				tuple = append(tuple, item.Word(word[1:len(word)-1], yamltree.Scalar))
				tuple[len(tuple)-1].Quoted = true
			case word != "|":
				tuple = append(tuple, item.Word(word, yamltree.Scalar))
			}
		}
	}
	return tuples
}
