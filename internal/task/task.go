// Package task is the contract between a node and the engine that runs a whole solve on it.
// Package clusters stores and carries what is in here, and reads none of the documents.
package task

import (
	"context"
	"encoding/json"
	"time"

	"github.com/rs/zerolog"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/problem"
)

// A Task is a solve that needs no client: a detached job, or a study's trial.
type Task struct {
	// Source is what [Engine.Load] makes the problem from, and Options say how to solve it.
	Source, Options []byte
	// Memory is about what the problem takes once it is loaded, and Search what a simulation
	// takes on top. Other workers ask for their own.
	Memory, Search int64
	// Threads is how many of its node's a trial takes; 0 is all of them.
	Threads int
	// These are for a status.
	Problem, Algorithm string
	Variables          int
}

// An Engine runs tasks.
type Engine struct {
	Load func(source []byte) (*problem.Problem, error)
	// Solve returns the last standing, also when ctx ends.
	Solve func(ctx context.Context, p *problem.Problem, run Run) (Standing, error)
}

// A Run is one engine's part of a task.
type Run struct {
	Options []byte
	Log     zerolog.Logger
	// Local is for a trial. It returns the site of its workers, on the same node.
	Local func(threads int) actors.Site

	// The rest is for a detached job. Site hosts its workers.
	Site actors.Site
	// From is how far earlier engines have come, and Started is when the time limit began,
	// had they run without a break.
	From    Standing
	Started time.Time
	// Keep takes news, and does not block.
	Keep func(Standing)
}

// A Standing is how far a task has come.
type Standing struct {
	// Tally is the engine's account of its effort.
	Tally json.RawMessage
	// Result is the best result's document, and Best its figures. In news, nil means the same as before.
	Result []byte
	Best   *Figures
}

// Figures sum up a result.
type Figures struct {
	Status     string  `json:"status"`
	Violations int64   `json:"violations"`
	Unassigned int64   `json:"unassigned"`
	Cost       float64 `json:"cost"`
}
