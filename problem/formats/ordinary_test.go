package formats_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/formats"
	"github.com/settle-solver/settle/problem/problemtest"
)

// loadAs reads a text from a file of some name.
func loadAs(t *testing.T, name, text string, o formats.Options) (*problem.Problem, error) {
	return formats.Load(filepath.Join(folder(t, map[string]string{name: text}), name), o)
}

func wantWarning(t *testing.T, what string, p *problem.Problem, part string) {
	t.Helper()
	if all := strings.Join(p.Warnings, "\n"); !strings.Contains(all, part) || part == "" && all != "" {
		t.Errorf("%q: got the warnings %q, want %q", what, all, part)
	}
}

func edgesOf(p *problem.Problem) string {
	var edges []string
	for _, c := range p.Constraints {
		e := c.(*problem.NotEqual)
		ends := []string{p.VarName(e.X), p.VarName(e.Y)}
		slices.Sort(ends)
		edges = append(edges, strings.Join(ends, "-"))
	}
	slices.Sort(edges)
	return strings.Join(edges, " ")
}

// Each is a triangle with a tail.
func TestGraphsAsPeopleHaveThem(t *testing.T) {
	const fromZero, fromOne, named = "0-1 0-2 1-2 2-3", "1-2 1-3 2-3 3-4", "ann-bo ann-cy bo-cy cy-di"
	for _, c := range []struct{ name, text, edges, warning string }{
		{"g", "0 2\n2 1\n1 0\n3 2\n", fromZero, "--format points"},
		{"g.txt", "% an undirected graph\n1\t2\n1\t3 # twice\n\n2\t3\n3\t4\n3\t1\n", fromOne, ""},
		{"g.col", "1 2\n1 3\n2 3\n3 4\n", fromOne, ""},
		{"g.txt", "4 4\n0 1\n0 2\n1 2\n2 3\n", fromZero, "numbers of vertices and edges"},
		{"g.txt", "4\n4\n0 1\n0 2\n1 2\n2 3\n", fromZero, ""},
		{"g.edgelist", "0 1 {}\n0 2 {'weight': 3}\n1 2 {}\n2 3 {}\n", fromZero, ""},
		{"g.edges", "10 20 0.5\n10 30 1\n20 30 2\n30 40 2\n", "10-20 10-30 20-30 30-40", "other columns are ignored"},
		{"g.edges", "[(1, 2),\n(1, 3),\n(2, 3),\n(3, 4)]\n", fromOne, ""},
		{"g.txt", "ann -- bo\nann -- cy\nbo -- cy\ncy -- di\n", named, ""},
		{"g.csv", "exam_a;exam_b\nann;bo\n\"ann\";cy\nbo; cy\ncy;di;\n", named, ""},
		{"g.tsv", "From\tTo\nann\tbo\nann\tcy\nbo\tcy\ncy\tdi\ndi\tdi\n", named, "vertex di has an edge to itself"},
		{"g.csv", "n1,n2\nn1,n3\nn2,n3\nn3,n4\n", "n1-n2 n1-n3 n2-n3 n3-n4", ""},
		{"g.csv", ",ann,bo,cy,di\nann,0,1,1,0\nbo,1,0,1,0\ncy,1,1,0,1\ndi,0,0,1,0\n", named, ""},
		{"g.csv", ",0,1,2,3\n0,0,1,1,0\n1,1,0,1,0\n2,1,1,0,1\n3,0,0,1,0\n", fromZero, ""},
		{"g", "4\n0.0 1.0 1.0 0.0\n0.0 0.0 1.0 0.0\n0.0 0.0 0.0 1.0\n0.0 0.0 0.0 0.0\n", fromOne, ""},
		{"g", "0\n1 0\n1 1 0\n0 0 1 0\n", fromOne, ""},
		{"g", "%%MatrixMarket matrix coordinate real general\n4 4 5\n1 2 .5\n3 1 -1\n2 3 1e3\n4 1 0\n3 4 2\n", fromOne, ""},
		{"g", "%%MatrixMarket matrix array integer symmetric\n4 4\n0\n1\n1\n0\n0\n1\n0\n0\n1\n0\n", fromOne, ""},
		{"g.csv", ",source,target\n0,1,2\n1,1,3\n2,2,3\n3,3,4\n", fromOne, ""},
		{"g.csv", "Weight,Target,id,Source\n5,bo,1,ann\n5,cy,2,ann\n1,cy,3,bo\n2,di,4,cy\n", named, "other columns"},
		{"g.csv", "Pupil,Quarrels with\nann,bo\nann,cy\nbo,cy\ncy,di\n", named, "read as a header"},
		{"g.txt", "\"from\" \"to\"\n\"1\" 1 2\n\"2\" 1 3\n\"3\" 2 3\n\"4\" 3 4\n", fromOne, ""},
		{"g.csv", "0,1,2,3\n0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n", fromZero, "numbers of the columns"},
		{"g.txt", "ann: bo, cy\nbo: ann, cy\ncy: ann, bo, di\ndi:\n", named, ""},
		{"g.adjlist", "# a list\n0 1 2\n1 2\n2 3\n3\n", fromZero, ""},
		{"g.csv", "Clashes in May\nfrom,,to\nann,,bo\nann,,cy\nbo,,cy\ncy,,Bo\n", "Bo-cy ann-bo ann-cy bo-cy", `"bo" and "Bo" are two vertices`},
		{"g", "p edge 4 4\ne 2 3\ne 1 2\ne 0 2\ne 1 0\n", fromZero, ""},
	} {
		p, err := loadAs(t, c.name, c.text, formats.Options{})
		if err != nil || p.Structure != nil || edgesOf(p) != c.edges {
			t.Errorf("%q: another problem, or the error %v", c.text, err)
			continue
		}
		wantWarning(t, c.text, p, c.warning)
		if v, err := p.Verify(p.Present(p.Initial)); err != nil || v.Cost != 3 || v.Violations != 0 {
			t.Errorf("%q: the checker says %+v, %v", c.text, v, err)
		}
	}
}

// The length is that of the tour in the order of the file.
func TestToursAsPeopleHaveThem(t *testing.T) {
	const head, box = "TYPE: TSP\nEDGE_WEIGHT_TYPE: ", 2 * (1.5 + 2.25)
	for _, c := range []struct {
		name, text string
		length     float64
		stops      string
		warning    string
	}{
		{"t", "0 0\n1.5 0\n1.5 2.25\n0 2.25\n", box, "[1 2 3 4] []", ""},
		{"t.txt", "4\n10 10\n40 10\n40 50\n10 50\n", 140, "[1 2 3 4] []", "--format edges"},
		{"t.tsp", "0,0,0\n1,1.5,0\n2,1.5,2.25\n3,0,2.25\n", box, "[0 1 2 3] []", ""},
		{"t.txt", "0,0 0,0\n1,5 0,0\n1,5 2,25\n0,0 2,25\n", box, "[1 2 3 4] []", ""},
		{"t.txt", "Old Town 0 0\nPier 1.5 0\nNew Town 1.5 2.25\nMill 0 2.25\n", box, "[1 2 3 4] [Old Town Pier New Town Mill]", ""},
		{"t.csv", "Y (km);X (km);Stop;People\n0;0;\"a;b\";5\n0;1,5;c;5\n2,25;1,5;d;7\n2,25;0;e;1\n", box, "[1 2 3 4] [a;b c d e]", `"people", is ignored`},
		{"t.csv", "id,lat,lng\n7,0,0\n9,0,90\n12,90,0\n", 3 * math.Pi / 2 * 6371.0088, "[7 9 12] []", ""},
		{"t.csv", "-,a,b,c\na,-,1.25,4\nb,1.25,-,2\nc,4,2,-\n", 7.25, "[1 2 3] [a b c]", ""},
		{"t.csv", "from,to,km\na,b,1\nb,c,2\nc,a,4\na,c,9\n", 0, "", "--format distances"},
		{"t.tsp", "a b 1\nb c 2\nc a 4\n", 7, "[1 2 3] [a b c]", ""},
		{"t", "4\n9999 1 20 30\n40 9999 2 50\n60 70 9999 3\n4 80 90 9999\n", 10, "[1 2 3 4] []", ""},
		{"t.csv", ",a,b,c\na,0,950,\"1,200\"\nb,,0,800\nc,,,\n", 2950, "[1 2 3] [a b c]", ""},
		{"t.csv", "sep=;\n0;1\n0.5;0.0\n3.5;0.0\n3.5;4.0\n", 12, "[1 2 3] []", "numbers of the columns"},
		{"t.txt", "# lat lon\n0 0\n0 90\n90 0\n", 3 * math.Pi / 2 * 6371.0088, "[1 2 3] []", ""},
		{"t.txt", "\"x\" \"y\"\n\"1\" 10 20\n\"2\" 40 20\n\"3\" 40 60\n", 120, "[1 2 3] []", ""},
		{"t.txt", "0 10 20\n1 40 20\n2 40 60\n0 10 20\n", 120, "[0 1 2] []", "repeats the first"},
		{"t.txt", "V1 V2 V3\n1 0 1 4\n2 1 0 2\n3 4 2 0\n", 7, "[1 2 3] [V1 V2 V3]", ""},
		{"t.csv", "stop,x,y\na,0,0\nb,3,0\nc,3,4\nTotal,6,4\n", 12, "[1 2 3] [a b c]", "read as a total"},
		{"t", "1\n20 2\n4 50 3\n", 10, "[1 2 3 4] []", ""},
		{"t", "0 1 20 4\n0 2 50\n0 3\n0\n", 10, "[1 2 3 4] []", ""},
		{"t", head + "EXACT_2D\n1 0 0\n2 1.5 0\n3 1.5 2.25\n4 0 2.25\n", box, "[1 2 3 4] []", ""},
		{"t", head + "MAN_2D\nNODE_COORD_SECTION\n0 .1 .1\n2 .3 .4\n1 .3 .1\n", 1, "[0 1 2] []", "MAN_2D would round"},
		{"t", "node_coord_section\n0 0\n3 0\n3 4\nDIMENSON = 3\nedge_weight_type=euc_2d\n", 12, "[1 2 3] []", "did you mean DIMENSION?"},
		{"t", "TYPE: TSP\nEDGE_WEIGHT_SECTION\n0 1 9 9 0\n2.5 4 9 0\nEOF\n", 7.5, "[1 2 3] []", "not symmetric"},
		{"t", "TYPE: ATSP\nEDGE_WEIGHT_SECTION\ninf 1 9\n9 inf 2\n4 9 inf\nEOF\n", 7, "[1 2 3] []", ""},
	} {
		p, err := loadAs(t, c.name, c.text, formats.Options{})
		if c.stops == "" { // a graph fits too
			wantError(t, err, c.warning)
			continue
		} else if err != nil || p.Structure == nil {
			t.Errorf("%q: no tour, or the error %v", c.text, err)
			continue
		}
		wantWarning(t, c.text, p, c.warning)
		s := p.Present([]int32{0, 1, 2, 3}[:p.Len()])
		if v, err := p.Verify(s); err != nil || math.Abs(v.Cost-c.length) > 1e-5 || fmt.Sprint(s.Tour, s.Stops) != c.stops {
			t.Errorf("%q: %v %v has the length %v, %v", c.text, s.Tour, s.Stops, v.Cost, err)
		}
		must(t, new(problem.Problem).UnmarshalBinary(encode(t, p)))
	}
}

func TestDoubtfulAndFaultyTablesAreRefused(t *testing.T) {
	const lattice = "0 0\n0 1\n0 2\n1 0\n1 1\n1 2\n2 0\n2 1\n2 2\n"
	for _, c := range []struct{ name, text, cause string }{
		{"a.txt", lattice, "a graph's edges (--format edges), or cities' coordinates (--format points)"},
		{"a.txt", "0 5 0 2\n5 0 3 0\n0 3 0 7\n2 0 7 0\n", "(--format adjacency), or the distances between cities (--format distances)"},
		{"a.csv", "course,load,seats\nOptics,0.5,2\nWaves,1,1\n", "give the whole folder"},
		{"courses.csv", "course,load\nOptics,0.5\nWaves,1\n", "give the whole folder"},
		{"courses.csv", "course,days,start,end\nOptics,MW,9:00,10:20\nWaves,F,,\nHeat,T,10:20,11:00\n", "give the whole folder"},
		{"a.csv", "Lab,From,To\nOptics,9am,10:30 AM\nWaves,1 pm,2.30 p.m.\n", "give the whole folder"},
		{"a.csv", "task,start,end\nDig,2026-01-05,2026-01-09\nPour,9/1/2026 8:00,12/1/2026 17:00\n", "give the whole folder"},
		{"a.csv", "x,y\n1,2\n3,4\n5,6\n7,8\n9,1O\n", `:6: expected a coordinate within ±1e+10 in column 2, found "1O"`},
		{"a.edges", "1 2\n2 3\n3\n1 3\n3 4\n", ":3: expected the two ends"},
		{"a.tsp", "5\n1.5 2\n3 4\n5 6\n", "declares 5 cities, but there are 3"},
		{"a", "0 1 2 3\n1 0 inf 3\n2 2 0 3\n3 3 3 0\n", ":2: there is no distance from city 2 to 3"},
		{"a.col", "p edge 3 2\ne 0 1\ne 2 3\n", ":3: vertex 3, but the header declares 3, and line 2 has them count from 0"},
		{"a.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 3 0\n", "2 rows and 3 columns"},
		{"a.tsp", "NODE_COORD_SECTION\n1 0 0\n1 2 2\n", ":3: city 1 is listed twice"},
		{"a.txt", "3\n1 -2\n2 3\n-1 -3\n", "cannot tell the format"},
		{"a.cnf", "3 1 2 0\n4 -1 0\n", "--format wcnf"},
	} {
		_, err := loadAs(t, c.name, c.text, formats.Options{})
		wantError(t, err, c.cause)
	}
	for o, isTour := range map[*formats.Options]bool{{Colors: 2}: false, {Format: "col"}: false, {Format: "tsplib"}: true, {Format: "points"}: true} {
		if p, err := parse(lattice, *o); err != nil || isTour != (p.Structure != nil) {
			t.Errorf("%+v: another problem, or the error %v", *o, err)
		}
	}
}

func TestAnyWeightsCostWhatTheBrokenClausesSumTo(t *testing.T) {
	for seed := range uint64(200) {
		r, values := rand.New(rand.NewPCG(seed, 0)), make([]int32, 4)
		text, want := []string{"p wcnf\n", "p wcnf 4\n", "p wcnf 4 7 99.5\n", "c none\n"}[seed%4]+"h 4 -4 0\n", 0.0
		for v := range values {
			values[v] = r.Int32N(2)
		}
		for range 6 {
			weight, broken := float64(r.IntN(2001)-1000)/[]float64{100, 1000, 12.5}[seed%3], true
			text += fmt.Sprint(weight)
			for range 1 + r.IntN(3) {
				v, value := r.IntN(4), r.Int32N(2)
				text, broken = text+fmt.Sprint(" ", (2*int(value)-1)*(v+1)), broken && values[v] != value
			}
			if text += " 0\n"; broken {
				want += weight
			}
		}
		p, err := loadAs(t, "f.cnf", text, formats.Options{})
		must(t, err)
		if v, err := p.Verify(p.Present(values)); err != nil || v.Violations > 0 || math.Abs(v.Cost-want) > 1e-9 {
			t.Fatalf("%s at %v: got %+v, %v; want %v", text, values, v, err, want)
		}
	}
}

// best returns the checker's verdict on the best assignment.
func best(t *testing.T, p *problem.Problem) problem.Verdict {
	best, _ := problemtest.Optimum(p)
	v, err := p.Verify(p.Present(best))
	must(t, err)
	return v
}

func TestNetworksAndTheirBounds(t *testing.T) {
	const pair = `{problem: {name: a, mustbe: %s} variables: {x: [lo hi] y: 2} functions: {%s}}`
	for _, c := range []struct {
		format, text string
		cost         float64
		violations   int64
	}{
		{"", fmt.Sprintf(pair, "<9.5", `f: {scope: [x y] defaultcost: 2.5 costs: [hi 0 inf, 0 1 -1]} {scope: [] costs: [4]}`), 3, 0},
		{"", fmt.Sprintf(pair, `">0"`, `f: {scope: [1] costs: g} g: {scope: [x] costs: [1 3]}`), 6, 0},
		{"", fmt.Sprintf(pair, "<9", `{scope: [x y] type: ">" params: [1 5]} {scope: [x y] type: salldiff params: {metric: dec cost: 3}}`), 1, 0},
		{"", fmt.Sprintf(pair, "<1000", `{scope: [x] costs: [1e20 1]} {scope: [x y] type: disj params: [2 2 7]}`), 8, 0},
		{"cfn", "# short\n{{a <5} [2 2] {{[0] [2 3]} {[1] 4 [1 2]}}}", 4, 0},
		{"wcsp", "a 2 2 2 6\n2 2\n1 0 3 1\n0 4\n1 1 3 0\n", 6, 1},
		{"wcsp", "a 2 2 2 7\n2 2\n1 0 3 1\n0 4\n1 1 3 0\n", 6, 0},
		{"", `<instance><domains><domain name="d">1</domain></domains><variables><variable name="a" domain="d"/></variables>
<relations><relation name="r" semantics="soft">3: 1</relation></relations>
<constraints maximalCost="5" initialCost="2"><constraint scope="a" reference="r"/></constraints></instance>`, 5, 1},
	} {
		p, err := parse(c.text, formats.Options{Format: c.format})
		must(t, err)
		for _, q := range []*problem.Problem{p, converted(t, p, "yaml")} {
			if v := best(t, q); v.Cost != c.cost || v.Violations != c.violations {
				t.Errorf("%s: got %+v", c.text, v)
			}
		}
		if v := best(t, converted(t, p, "wcsp")); v.Violations != c.violations {
			t.Errorf("%s, as wcsp: got %+v", c.text, v)
		}
	}
	for functions, cause := range map[string]string{
		`{scope: [x] costs: [1]}`: "1 costs for 2 tuples", `{scope: [z] costs: []}`: `no variable "z"`, `{scope: [x] type: sgcc params: []}`: `"sgcc" is not supported`,
		`{scope: [x] defaultcost: 0 costs: [high 1]}`: `unknown value: "high"`, `{scope: [x] costs: g}`: `no function "g"`, `{scope: [x] cost: [1 2]}`: `did you mean "costs"`,
	} {
		_, err := parse(fmt.Sprintf(pair, "<9", functions), formats.Options{})
		wantError(t, err, cause)
	}
}

func TestATupleOutsideItsDomainsIsNamed(t *testing.T) {
	const text = `<instance><domains><domain name="d">1..2</domain><domain name="e">1..3</domain></domains>
<variables><variable name="a" domain="d"/><variable name="b" domain="e"/></variables>
<relations><relation name="r" semantics="conflicts">1|%d</relation></relations><constraints><constraint scope="a" reference="r"/>%s</constraints></instance>`
	_, err := parse(fmt.Sprintf(text, 22, ""), formats.Options{})
	wantError(t, err, ":3: relation r: a tuple has the value 22")
	wantWarning(t, "alone", parsed(t, fmt.Sprintf(text, 3, "")), "has 3 as its value")
	wantWarning(t, "shared", parsed(t, fmt.Sprintf(text, 3, `<constraint scope="b" reference="r"/>`)), "")
}

func TestClausesWithoutAHeaderHaveNoWeightsIfTheyLookSo(t *testing.T) {
	const clauses = "1 -2 0\n2 3 0\n-1 -3 0\n"
	p := parsed(t, clauses)
	if wantWarning(t, clauses, p, "--format wcnf"); !bytes.Equal(encode(t, p), encode(t, parsed(t, "p cnf 3 3\n"+clauses))) {
		t.Error("the header makes another problem")
	}
}
