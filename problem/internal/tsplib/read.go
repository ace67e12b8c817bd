// Package tsplib reads travelling salesman problems, in TSPLIB's format or from plain
// tables, and reads and writes their tours.
package tsplib

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/internal/input"
	"github.com/settle-solver/settle/problem/param"
)

var metrics = map[string]problem.Metric{
	"EUC_2D": problem.Euclidean, "EUC_3D": problem.Euclidean, "EXACT_2D": problem.Euclidean, "EXACT_3D": problem.Euclidean,
	"MAN_2D": problem.Manhattan, "MAN_3D": problem.Manhattan,
	"MAX_2D": problem.Maximum, "MAX_3D": problem.Maximum,
	"CEIL_2D": problem.Ceiling, "ATT": problem.PseudoEuclidean,
	"GEO": problem.Geographic, "EXPLICIT": problem.Explicit,
}

var keywords = strings.Fields("NAME COMMENT TYPE DIMENSION EDGE_WEIGHT_TYPE EDGE_WEIGHT_FORMAT NODE_COORD_TYPE DISPLAY_DATA_TYPE " +
	"NODE_COORD_SECTION EDGE_WEIGHT_SECTION DISPLAY_DATA_SECTION TOUR_SECTION")

// A reader first finds the keywords, wherever they stand, and then reads the sections.
type reader struct {
	*input.Scanner
	cities
	fields    map[string]string         // by keyword
	lines     map[string]int            // by keyword
	sections  map[string]*input.Scanner // each at the start of its data
	dimension int                       // 0 if the file has none
}

// Read reads a problem.
func Read(f input.File) (*problem.Problem, error) {
	r := scan(f, "TSP", "ATSP", "STSP")
	kind := r.word("EDGE_WEIGHT_TYPE")
	if bare := r.sections[""]; bare != nil && len(r.sections) == 1 { // the section's keyword is missing
		r.sections = map[string]*input.Scanner{map[bool]string{false: "NODE_COORD_SECTION", true: "EDGE_WEIGHT_SECTION"}[kind == "EXPLICIT"]: bare}
	}
	switch weights := r.sections["EDGE_WEIGHT_SECTION"] != nil; {
	case r.sections[""] != nil:
		r.Line = r.sections[""].Line
		r.Fail("numbers outside a section")
	case r.sections["TOUR_SECTION"] != nil:
		r.Line = r.lines["TOUR_SECTION"]
		r.Fail("TOUR_SECTION is not supported in a problem: give a tour with --initial")
	case weights && kind != "" && kind != "EXPLICIT":
		r.Line = r.lines["EDGE_WEIGHT_SECTION"]
		r.Fail("an EDGE_WEIGHT_SECTION needs the EDGE_WEIGHT_TYPE EXPLICIT")
	case weights: // any points are only for display
		r.readWeights()
	case r.sections["NODE_COORD_SECTION"] != nil && kind != "EXPLICIT":
		r.readPoints()
	default:
		r.Line = 0
		r.Fail("the file is truncated: it has no NODE_COORD_SECTION or EDGE_WEIGHT_SECTION for its EDGE_WEIGHT_TYPE")
	}
	if !r.OK() {
		return nil, r.Err()
	}
	r.warnings = append(r.Warnings, r.warnings...)
	p, err := r.problem(f)
	if err == nil {
		p.Name = r.fields["NAME"]
	}
	return p, err
}

// ReadTour reads the numbers of a tour's cities.
func ReadTour(f input.File) (order []int, err error) {
	r := scan(f, "TOUR")
	if r.Line = 0; r.sections["TOUR_SECTION"] != nil {
		closed := false
		r.numbers("TOUR_SECTION", func(cities []float64) {
			for _, city := range cities {
				switch {
				case city == -1:
					closed = true
				case closed:
					r.Fail("unexpected %g after the tour", city)
				case city < 0 || city > math.MaxInt32 || city != math.Trunc(city):
					r.Fail("expected a city, found %g", city)
				default:
					order = append(order, int(city))
				}
			}
		})
	}
	if order == nil {
		r.Fail("there is no TOUR_SECTION with cities")
	} else if r.dimension > 0 && len(order) != r.dimension {
		r.Fail("the tour has %d cities, but DIMENSION declares %d", len(order), r.dimension)
	}
	return order, r.Err()
}

func (r *reader) atComment() bool { return r.Peek() == '#' || r.Peek() == '%' }

func (r *reader) atKeyword() bool {
	return unicode.IsLetter(rune(r.Peek())) && !strings.EqualFold(append(strings.Fields(r.Rest()), "")[0], "inf")
}

// scan finds the keywords of a file that must have one of some types.
func scan(f input.File, types ...string) *reader {
	r := &reader{Scanner: input.NewScanner(f), fields: map[string]string{}, lines: map[string]int{}, sections: map[string]*input.Scanner{}}
	for within := false; r.NextLine(); {
		if !r.atKeyword() {
			if !within && !r.atComment() {
				r.open("")
				within = true
			}
			continue
		}
		line := r.Rest()
		end := strings.IndexAny(line+":", ":= \t")
		keyword := strings.ToUpper(line[:end])
		if keyword == "EOF" {
			if r.NextLine() && r.Rest() != "EOF" {
				r.Warn(r.Line, "what follows EOF is ignored")
			}
			break
		}
		if r.lines[keyword] > 0 && keyword != "COMMENT" && slices.Contains(keywords, keyword) {
			r.Fail("%s stands twice", keyword)
		}
		r.fields[keyword], r.lines[keyword] = strings.TrimLeft(line[end:], ":= \t"), r.Line
		if within = strings.HasSuffix(keyword, "_SECTION"); within {
			r.section(keyword)
		} else {
			r.field(keyword, types)
		}
	}
	return r
}

// open notes that the data of a section start here.
func (r *reader) open(section string) {
	if r.sections[section] != nil {
		r.Fail("numbers outside a section")
	}
	r.sections[section] = new(*r.Scanner)
}

func (r *reader) section(keyword string) {
	if !slices.Contains(keywords, keyword) {
		r.Fail("%.40s is not supported%s", keyword, advice(keyword, keywords))
	}
	if r.Word(); r.Peek() == ':' {
		r.Word()
	}
	r.open(keyword)
}

func advice(word string, valid []string) string {
	if near, ok := param.Nearest(word, valid); ok {
		return "; did you mean " + near + "?"
	}
	return ""
}

// word returns a field without the remark that may follow it.
func (r *reader) word(keyword string) string {
	words := append(strings.Fields(r.fields[keyword]), "")
	return strings.ToUpper(words[0])
}

func (r *reader) field(keyword string, types []string) {
	switch word := r.word(keyword); keyword {
	case "TYPE":
		if !slices.Contains(types, word) {
			r.Fail("TYPE %.40s is not supported here: expected %s", word, strings.Join(types[:min(2, len(types))], " or "))
		}
	case "DIMENSION":
		n, err := strconv.Atoi(word)
		if err != nil || n < 1 {
			r.Fail("expected a DIMENSION of 1 or more, found %.40q", word)
		}
		r.Check(r.Limits.Check(input.Variables, int64(n), "cities"))
		r.dimension = n
	case "EDGE_WEIGHT_TYPE":
		if _, known := metrics[word]; !known {
			r.Fail("EDGE_WEIGHT_TYPE %.40s is not supported%s", word, advice(word, slices.Sorted(maps.Keys(metrics))))
		}
	default:
		if !slices.Contains(keywords, keyword) && len(r.Warnings) < 20 {
			r.Warn(r.Line, "the keyword %.40q is ignored%s", keyword, advice(keyword, keywords))
		}
	}
}
