package engine

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// Much of a solve cannot be stopped halfway: surveying, splitting, filling a table,
// waiting for a node. So it runs on a goroutine of its own, which the caller leaves
// behind when the time is up, with the last standing that it was given.

// overtime is how long a solve may take to end after its limit, or an interruption.
const overtime = 300 * time.Millisecond

// slack is how long after its limit a solve is left behind. Showing the result of a large
// problem uses up the overtime.
func slack(limit time.Duration, p *problem.Problem) time.Duration {
	showing := time.Duration(p.Len())*200*time.Nanosecond + time.Duration(len(p.Constraints))*60*time.Nanosecond
	return max(0, overtime-showing, limit/20-showing)
}

// gatheringTime is a generous guess at how long it takes to get and check the workers' last values.
func gatheringTime(s *environment.Survey) time.Duration {
	return time.Duration(s.Problem.Len())*100*time.Nanosecond + time.Duration(s.Size)*40*time.Nanosecond
}

// An escort lets the goroutine of a solve act on that of its caller.
type escort struct {
	calls chan func()
	// left is closed when the caller has returned, and ended when the solve has.
	left, ended chan struct{}

	standing Standing
	result   *Result
	err      error
}

// do waits until the caller has run f, or has left.
func (e *escort) do(f func()) {
	done := make(chan struct{})
	select {
	case e.calls <- func() { defer close(done); f() }:
		<-done
	case <-e.left:
	}
}

// accompany runs solve, and returns when it has or when the time is up.
func (e *escort) accompany(ctx context.Context, deadline time.Time, patience time.Duration, solve func(context.Context)) (stop protocol.Reason) {
	e.calls, e.left, e.ended = make(chan func()), make(chan struct{}), make(chan struct{})
	inner, cancel := context.WithCancel(ctx)
	defer cancel()
	defer close(e.left)
	go func() {
		defer close(e.ended)
		defer e.relayPanic()
		solve(inner)
	}()
	timer, cancelled := time.NewTimer(time.Until(deadline)), ctx.Done()
	defer timer.Stop()
	for stop = protocol.Timeout; ; {
		select {
		case call := <-e.calls:
			began := time.Now()
			if call(); time.Since(began) > patience/10 { // the caller's own delay does not cost it the final reports
				deadline = later(deadline, time.Now().Add(min(time.Since(began), patience)))
				timer.Reset(time.Until(deadline))
			}
		case <-cancelled:
			stop, cancelled = reasonOf(ctx), nil
			if soon := time.Now().Add(patience + e.standing.gathering); soon.Before(deadline) {
				deadline = soon
				timer.Reset(time.Until(deadline))
			}
		case <-e.ended:
			return stop
		case <-timer.C:
			return stop
		}
	}
}

// relayPanic lets the caller recover, as a node must.
func (e *escort) relayPanic() {
	if cause := recover(); cause != nil {
		stack := debug.Stack()
		e.do(func() { panic(fmt.Sprintf("%v\n\n%s", cause, stack)) })
	}
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

// Read returns what read does or, if the time is up first, the result of a solve that
// has ended there.
func Read(ctx context.Context, limit time.Time, algorithm string, read func() (*problem.Problem, error)) (p *problem.Problem, _ *Result, err error) {
	var e escort
	// A small file's fault is worth more than a limit of a millisecond.
	stop := e.accompany(ctx, limit.Add(overtime/3), overtime/3, func(context.Context) {
		read, failed := read()
		e.do(func() { p, err = read, failed })
	})
	if p != nil || err != nil {
		return p, nil, err
	}
	r, err := unstarted(nil, algorithm, reading).Result(stop)
	return nil, r, err
}
