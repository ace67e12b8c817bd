package tsplib

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/settle-solver/settle/problem"
)

// problemOf returns a tour's problem, whose solutions are lists of cities.
func problemOf(t *problem.Tour) (*problem.Problem, error) {
	p, err := problem.Structured(t)
	if err == nil {
		p.Application, p.Nouns = application{}, problem.Nouns{Variables: "stops", Values: "cities"}
	}
	return p, err
}

// application knows the cities by the input's numbers and names.
type application struct {
	numbers []int    // rising; nil where they count from 1
	names   []string // may be nil
}

func (a application) numberOf(city int) int {
	if a.numbers == nil {
		return city + 1
	}
	return a.numbers[city]
}

func (a application) cityOf(p *problem.Problem, number int) (city int, ok bool) {
	if a.numbers == nil {
		return number - 1, number >= 1 && number <= p.Len()
	}
	return slices.BinarySearch(a.numbers, number)
}

func (a application) Present(p *problem.Problem, values []int32) problem.Solution {
	s, visited := problem.Solution{Tour: make([]int, 0, len(values))}, make([]bool, p.Len())
	for _, city := range values {
		if city == problem.Unassigned {
			continue
		}
		if s.Tour, visited[city] = append(s.Tour, a.numberOf(int(city))), true; a.names != nil {
			s.Stops = append(s.Stops, a.names[city])
		}
	}
	for city, yes := range visited {
		if !yes {
			s.Unassigned = append(s.Unassigned, strconv.Itoa(a.numberOf(city)))
		}
	}
	return s
}

func (a application) Interpret(p *problem.Problem, s problem.Solution) ([]int32, error) {
	if len(s.Assignment) > 0 {
		return nil, errors.New("this problem's solution is a tour, not an assignment")
	}
	if len(s.Tour) > p.Len() {
		return nil, fmt.Errorf("the tour has %d stops, but there are %d cities", len(s.Tour), p.Len())
	}
	values := slices.Repeat([]int32{problem.Unassigned}, p.Len())
	for stop, number := range s.Tour {
		city, ok := a.cityOf(p, number)
		if !ok {
			return nil, fmt.Errorf("the problem has no city %d", number)
		}
		values[stop] = int32(city)
	}
	return values, nil
}

func (a application) Check(p *problem.Problem, s problem.Solution) (problem.Verdict, error) {
	values, err := a.Interpret(p, s)
	if err != nil {
		return problem.Verdict{}, err
	}
	score := p.Check(values)
	return problem.Verdict{Violations: score.Violations, Unassigned: score.Unassigned, Cost: p.Objective.Own(score.Cost)}, nil
}

// WriteTour writes a solution as a .tour file.
func WriteTour(w io.Writer, p *problem.Problem, s problem.Solution) error {
	verdict, err := p.Verify(s)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "NAME : %s.tour\nCOMMENT : Length %s\n", strings.Join(strings.Fields(p.Name), " "), strconv.FormatFloat(verdict.Cost, 'f', -1, 64))
	fmt.Fprintf(out, "TYPE : TOUR\nDIMENSION : %d\nTOUR_SECTION\n", len(s.Tour))
	for _, city := range s.Tour {
		fmt.Fprintln(out, city)
	}
	fmt.Fprint(out, "-1\nEOF\n")
	return out.Flush()
}

// Plane is some cities with Euclidean distances.
type Plane []problem.Point

// Problem returns the problem of the shortest tour.
func (cities Plane) Problem() (*problem.Problem, error) {
	return problemOf(&problem.Tour{Cities: len(cities), Points: cities})
}

// Write writes the cities as a .tsp file.
func (cities Plane) Write(w io.Writer, comments []string) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "NAME : plane%d\n", len(cities))
	for _, comment := range comments {
		fmt.Fprintln(out, "COMMENT :", comment)
	}
	fmt.Fprintf(out, "TYPE : TSP\nDIMENSION : %d\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n", len(cities))
	for i, p := range cities {
		fmt.Fprintf(out, "%d %.17g %.17g\n", i+1, p.X, p.Y)
	}
	fmt.Fprint(out, "EOF\n")
	return out.Flush()
}
