package yamltree

import (
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/settle-solver/settle/internal/lazy"
)

// Limits refuse a document that would take too much memory. The zero value has none.
type Limits struct {
	Depth   int64
	TooDeep string            // explains Depth
	Aliases func(int64) error // is given the nodes that each alias repeats
}

// Parse reads the one document of a file in UTF-8. Its errors quote no value, as
// that may be a password.
func Parse(file string, data []byte, limits Limits) (*Node, error) {
	text := tidy(string(data))
	if root, ok := parseQuickly(&file, text, limits); ok {
		return root, nil
	}
	return parseFully(&file, text, limits)
}

func parseFully(file *string, text string, limits Limits) (*Node, error) {
	c := converter{file: file, Limits: limits, anchors: map[*yaml.Node]anchor{}}
	var documents []*yaml.Node
	for decoder := yaml.NewDecoder(strings.NewReader(text)); ; {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, c.syntaxError(text, err)
		}
		if body := document.Content[0]; body.Tag != nullTag {
			documents = append(documents, body)
		}
	}
	if len(documents) != 1 {
		return nil, c.at(0).Errorf("expected one YAML document, found %d", len(documents))
	}
	return c.convert(documents[0], 0)
}

var (
	parserFault  = lazy.Regexp(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)`)
	pastedSpaces = lazy.Regexp(`(?m)(^[- ]*|: *)\x{a0}[ \x{a0}]*`)
	leadingTab   = lazy.Regexp(`(?m)^ *\t`)
)

// syntaxError takes the line out of the parser's message.
func (c *converter) syntaxError(text string, err error) error {
	m := parserFault().FindStringSubmatch(err.Error())
	line, _ := strconv.Atoi(m[1])
	if tab := leadingTab().FindStringIndex(text); tab != nil && (strings.Contains(m[2], "tab character") || strings.Contains(m[2], "cannot start")) {
		return c.at(1 + strings.Count(text[:tab[0]], "\n")).Errorf("bad YAML: the file is indented with both tabs and spaces: use spaces")
	}
	// These come from the grammar, which counts lines from 0, and gives the line
	// at which the unfinished collection starts.
	if strings.HasPrefix(m[2], "did not find expected") && !strings.Contains(m[2], "comment") {
		return c.at(line+1).Errorf("bad YAML: %s in what starts here: check its indentation, brackets and quotes", m[2])
	}
	if strings.Contains(m[2], "cannot start") {
		m[2] += " (put quotes round a value that starts with @, ` or %)"
	}
	if strings.HasPrefix(m[2], "found ") || strings.HasPrefix(m[2], "mapping ") {
		line = max(line, 1) // the scanner leaves out the first line's number
	}
	return c.at(line).Errorf("bad YAML: %s", m[2])
}

// tidy mends what YAML forbids though its meaning is clear: trailing tabs, the
// no-break spaces of pasted text, and leading tabs where no line has a space there.
func tidy(text string) string {
	if strings.Contains(text, "\u00a0") {
		text = pastedSpaces().ReplaceAllStringFunc(text, strings.NewReplacer("\u00a0", " ").Replace)
	}
	if !strings.Contains(text, "\t") && !strings.Contains(text, " \n") && !strings.HasSuffix(text, " ") {
		return text
	}
	lines, spaced := strings.Split(text, "\n"), false
	for i, line := range lines {
		lines[i] = strings.TrimRight(line, " \t")
		spaced = spaced || strings.HasPrefix(lines[i], " ")
	}
	for i := 0; i < len(lines) && !spaced; i++ {
		rest := strings.TrimLeft(lines[i], "\t")
		lines[i] = strings.Repeat("    ", len(lines[i])-len(rest)) + rest
	}
	return strings.Join(lines, "\n")
}

const nullTag, textTag, mergeTag = "!!null", "!!str", "!!merge"

// plainTags say no more than the text does.
var plainTags = []string{textTag, "!!int", "!!float", "!!bool", "!!seq", "!!map", "!!python/tuple"}

type converter struct {
	file *string
	Limits
	anchors map[*yaml.Node]anchor // those that are complete
	size    int64                 // the nodes so far, with all that their aliases stand for
}

type anchor struct {
	node *Node
	size int64
}

func (c *converter) at(line int) *Node { return &Node{Line: line, file: c.file} }

func (c *converter) convert(from *yaml.Node, depth int64) (n *Node, err error) {
	before := c.size
	c.size++
	switch n = c.at(from.Line); {
	case c.Depth > 0 && depth > c.Depth:
		err = n.Errorf("the YAML is nested too deeply: %s", c.TooDeep)
	case from.Style&yaml.TaggedStyle != 0 && !slices.Contains(plainTags, from.Tag):
		err = n.Errorf("YAML's tag %s is not supported", from.Tag)
	case from.Kind == yaml.AliasNode:
		return c.alias(from)
	case from.Kind == yaml.SequenceNode:
		n.Form = Sequence
		for i := 0; i < len(from.Content) && err == nil; i++ {
			err = c.add(&n.Items, from.Content[i], depth)
		}
	case from.Kind == yaml.MappingNode:
		n.Form = Mapping
		err = c.fill(n, from.Content, depth)
	case from.Tag == nullTag:
		n.Text = from.Value
	default:
		n.Form, n.Text, n.Quoted = Scalar, from.Value, from.Style != 0 && from.Tag == textTag
	}
	if from.Anchor != "" {
		c.anchors[from] = anchor{n, c.size - before}
	}
	return n, err
}

func (c *converter) alias(from *yaml.Node) (*Node, error) {
	a, complete := c.anchors[from.Alias]
	if c.size += a.size - 1; !complete {
		return nil, c.at(from.Line).Errorf("the alias *%s stands within its own anchor", from.Value)
	}
	if c.Aliases != nil {
		if err := c.Aliases(a.size); err != nil {
			return nil, c.at(from.Line).Errorf("%w", err)
		}
	}
	return a.node, nil
}

func (c *converter) add(list *[]*Node, from *yaml.Node, depth int64) error {
	n, err := c.convert(from, depth+1)
	if err == nil {
		*list = append(*list, n)
	}
	return err
}

// fill gives a mapping its keys and values, which alternate in content.
func (c *converter) fill(n *Node, content []*yaml.Node, depth int64) error {
	var merged []*Node
	lines := map[string]int{} // of the keys
	for pair := range slices.Chunk(content, 2) {
		key, values := pair[0], &n.Items
		if line, twice := lines[key.Value]; twice && key.Kind == yaml.ScalarNode {
			return c.at(key.Line).Errorf("the key %.40q is a duplicate of line %d", key.Value, line)
		}
		if lines[key.Value] = key.Line; key.Tag == mergeTag {
			values = &merged
		} else if err := c.add(&n.Keys, key, depth); err != nil {
			return err
		}
		if err := c.add(values, pair[1], depth); err != nil {
			return err
		}
	}
	if merged == nil {
		return nil
	}
	if merged[0].Form == Sequence {
		merged = merged[0].Items
	}
	return merge(n, merged)
}

// merge gives n those keys of other mappings that it lacks.
func merge(n *Node, others []*Node) error {
	has := map[string]bool{}
	for _, key := range n.Keys {
		has[key.Text] = true
	}
	for _, other := range others {
		if other.Form != Mapping {
			return n.Errorf("<< merges only mappings")
		}
		for i, key := range other.Keys {
			if !has[key.Text] {
				has[key.Text], n.Keys, n.Items = true, append(n.Keys, key), append(n.Items, other.Items[i])
			}
		}
	}
	return nil
}
