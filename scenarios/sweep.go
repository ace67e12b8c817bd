package scenarios

import (
	"maps"
	"slices"
	"strings"

	"github.com/settle-solver/settle/internal/yamltree"
	"github.com/settle-solver/settle/problem/param"
)

// A dimension is one or more variables of a sweep that change together.
type dimension struct {
	at     *yamltree.Node
	names  []string
	values [][]string // each with one text for each name
}

const seedVariable = "seed"

func parseSweep(n *yamltree.Node) (sweep []dimension, err error) {
	keys, err := n.Names()
	if err != nil {
		return nil, err
	}
	taken := []string{seedVariable, byInstance, byAlgorithm}
	for i, key := range keys {
		d := dimension{at: n.Keys[i]}
		for name := range strings.SplitSeq(key, ",") {
			if name = strings.TrimSpace(name); name == "" || nameLength(name) < len(name) || slices.Contains(taken, name) {
				return nil, d.at.Errorf("a sweep cannot be named %q: use letters, digits, - and _, and none of %s", name, strings.Join(taken, ", "))
			}
			d.names, taken = append(d.names, name), append(taken, name)
		}
		if err := d.parseValues(n.Items[i]); err != nil {
			return nil, err
		}
		sweep = append(sweep, d)
	}
	return sweep, nil
}

func (d *dimension) parseValues(list *yamltree.Node) error {
	seen := map[string]bool{}
	for _, item := range list.List() {
		texts, err := item.Values()
		switch {
		case err != nil:
			return err
		case len(texts) != len(d.names):
			return item.Errorf("expected one value for each of %s, found %d", strings.Join(d.names, ", "), len(texts))
		case seen[texts[0]]:
			return item.Errorf("%s has the value %s twice", d.names[0], texts[0])
		}
		seen[texts[0]], d.values = true, append(d.values, texts)
	}
	if d.values == nil {
		return d.at.Errorf("%s has no values", d.names[0])
	}
	return nil
}

// A point gives each variable of a sweep a value.
type point map[string]string

// points lists all combinations. The last dimension changes fastest.
func points(sweep []dimension) []point {
	all := []point{{}}
	for _, d := range sweep {
		var longer []point
		for _, p := range all {
			for _, values := range d.values {
				next := maps.Clone(p)
				for i, name := range d.names {
					next[name] = values[i]
				}
				longer = append(longer, next)
			}
		}
		all = longer
	}
	return all
}

func nameLength(text string) int {
	return len(text) - len(strings.TrimLeft(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"))
}

// A template is a text in pieces, with a place for the seed between each two.
type template []string

func (t template) with(seed string) string { return strings.Join(t, seed) }

// fill replaces $name and ${name} by their values, and $$ by $. It notes the
// names in used.
func (p point) fill(text string, used map[string]bool) (template, error) {
	t := template{""}
	for {
		before, rest, found := strings.Cut(text, "$")
		last := &t[len(t)-1]
		if *last += before; !found {
			return t, nil
		}
		name := rest[:nameLength(rest)]
		text = rest[len(name):]
		if inner, after, closed := strings.Cut(rest, "}"); closed && strings.HasPrefix(inner, "{") {
			name, text = inner[1:], after
		}
		switch value, known := p[name]; {
		case strings.HasPrefix(rest, "$"):
			*last, text = *last+"$", rest[1:]
		case name == seedVariable:
			t = append(t, "")
		case known:
			*last, used[name] = *last+value, true
		default:
			return nil, param.Unknown("variable", name, append(slices.Sorted(maps.Keys(p)), seedVariable))
		}
	}
}
