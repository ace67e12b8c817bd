package service

import (
	"sync"
	"time"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/internal/watch"
	"github.com/settle-solver/settle/problem"
)

// A painter turns a run's views into frames, beside the run and for a tenth of the time at most.
type painter struct {
	feed *feed

	looking sync.Mutex
	last    watch.View
	due     time.Time

	painting sync.Mutex
	regions  []int32 // of a large problem's variables
}

const frameTime = 100 * time.Millisecond

// see shows a view if one is due. The last is due at once, and is kept for the result.
func (p *painter) see(view func() watch.View, last bool) {
	p.looking.Lock()
	defer p.looking.Unlock()
	now := time.Now()
	paints := (last || now.After(p.due)) && p.painting.TryLock()
	if paints || last {
		p.last = view()
	}
	if paints {
		go func(v watch.View) {
			p.paint(v)
			p.painting.Unlock()
			p.looking.Lock()
			defer p.looking.Unlock()
			p.due = now.Add(max(frameTime, 10*min(time.Since(now), frameTime)))
		}(p.last)
	}
}

// show shows a view now.
func (p *painter) show(v watch.View) {
	p.looking.Lock()
	p.last, p.due = v, time.Now().Add(frameTime)
	p.looking.Unlock()
	p.painting.Lock()
	defer p.painting.Unlock()
	p.paint(v)
}

// finish shows a result, on the shards that were last seen.
func (p *painter) finish(of *problem.Problem, r *settle.Result) {
	p.looking.Lock()
	v := p.last
	p.looking.Unlock()
	values, err := of.Interpret(problem.Solution{Assignment: r.Assignment, Tour: r.Tour, Stops: r.Stops})
	if v.Problem, v.Values = of, values; len(v.Owner) != of.Len() {
		v.Owner = nil
	}
	if err == nil && len(r.Assignment)+len(r.Tour) > 0 {
		p.show(v)
	}
}

func (p *painter) wait() {
	p.painting.Lock()
	defer p.painting.Unlock()
}

func (p *painter) paint(v watch.View) {
	f := frame{Seconds: v.Elapsed.Seconds(), Nodes: v.Nodes}
	switch tour, isTour := v.Problem.Structure.(*problem.Tour); {
	case v.Values == nil:
	case isTour:
		f.Tour = drawTour(tour, v.Values)
	case v.Problem.Structure != nil || v.Problem.Rich():
	case drawable(v.Problem):
		f.Graph = drawGraph(v)
	default:
		if len(p.regions) != v.Problem.Len() {
			p.regions = regionsOf(v.Problem)
		}
		f.Graph = summarise(v, p.regions)
	}
	p.feed.replace("frame", f)
}
