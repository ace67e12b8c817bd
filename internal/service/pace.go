package service

import (
	"context"
	"encoding/json"
	"net/http"
	"time"

	"github.com/settle-solver/settle/internal/parse"
	"github.com/settle-solver/settle/internal/watch"
	"github.com/settle-solver/settle/problem"
)

// A pace is how a simulation goes on. A job replaces its own, and alters only its steps.
type pace struct {
	Paused bool `json:"paused"`
	// Speed is in steps a second, and 0 for as many as can be.
	Speed float64 `json:"speed"`
	Delay string  `json:"delay"`

	delay   time.Duration
	steps   int           // that it may take though it is paused
	changed chan struct{} // closed when it is replaced
}

// gate holds a simulation back as its pace says, and shows each step that is slow enough to see.
func (j *job) gate(ctx context.Context, view func() watch.View) time.Duration {
	for shown := false; ; shown = true {
		j.mu.Lock()
		p := j.state.Pace
		stepping := p.Paused && p.steps > 0
		if stepping {
			p.steps--
		}
		j.mu.Unlock()
		if stepping || !p.Paused && p.Speed == 0 {
			return p.delay
		}
		if !shown {
			j.painter.show(view())
		}
		var due <-chan time.Time
		if !p.Paused {
			due = time.After(time.Duration(float64(time.Second) / p.Speed))
		}
		select {
		case <-p.changed:
		case <-due:
			return p.delay
		case <-ctx.Done():
			return p.delay
		}
	}
}

func setPace(j *job, w http.ResponseWriter, r *http.Request) (err error) {
	const mostSteps, slowest = 1_000_000, 0.1
	var asked struct {
		Paused *bool
		Speed  *float64
		Delay  *string
		Step   int
	}
	d := json.NewDecoder(http.MaxBytesReader(w, r.Body, largestChange))
	d.DisallowUnknownFields()
	var delay time.Duration
	switch err := d.Decode(&asked); {
	case err != nil:
		return problem.Invalid("expected an object with some of paused, step, speed and delay: %w", err)
	case j.options.Simulate == nil:
		return refuse(http.StatusConflict, "only a simulated job has a pace")
	case asked.Step < 0 || asked.Step > mostSteps, asked.Speed != nil && *asked.Speed != 0 && *asked.Speed < slowest:
		return problem.Invalid("step counts up to %d, and speed is 0 or from %v steps a second", mostSteps, slowest)
	case asked.Delay != nil && (parse.Duration(&delay, 0)(*asked.Delay) != nil || delay > time.Second):
		return problem.Invalid("the delay is a time of up to 1s with its unit, such as 200us")
	}
	j.update(func() {
		was := j.state.Pace
		next := *was
		if next.changed, next.steps = make(chan struct{}), was.steps+asked.Step; asked.Step > 0 {
			next.Paused = true
		}
		if asked.Paused != nil && asked.Step == 0 {
			next.Paused, next.steps = *asked.Paused, 0
		}
		if asked.Speed != nil {
			next.Speed = *asked.Speed
		}
		if asked.Delay != nil {
			next.Delay, next.delay = delay.String(), delay
		}
		j.state.Pace = &next
		close(was.changed)
	})
	return reply(w, http.StatusOK, j.summary())
}
