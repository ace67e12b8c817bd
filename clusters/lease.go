package clusters

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/settle-solver/settle/clusters/internal/store"
	"github.com/settle-solver/settle/internal/task"
)

const (
	renewEvery = time.Second
	// An engine stops when it has stored nothing for so long, which outlasts two elections.
	leaseLength = 20 * time.Second
	// A leader of the store that was cut off answers from its old copy until it hears of the
	// new one. So a record that has gone, or gone back, is believed only after so long.
	staleTime = 3 * time.Second
	// A job fails when so many engines in a row were lost within briefTerm: it may be what ends them.
	mostBrief = 10
	briefTerm = 5 * time.Second
)

// Why an engine is stopped.
var (
	errSuperseded = errors.New("another engine has the job")
	errCancelled  = errors.New("the job is cancelled")
	errLapsed     = errors.New("the store has not answered for " + leaseLength.String())
)

// A lease is one node's hold on a job. Each write replaces the very revision of the record
// that the lease last saw, so once another node has claimed the job, none succeeds. No clock
// is trusted for that.
type lease struct {
	node    *node
	store   *store.Store
	log     zerolog.Logger
	room    limits        // the node's lock guards it
	claimed uint64        // the revision that the claim replaces
	due     chan struct{} // a write cannot wait for the next renewal

	record store.Record // as it is to be
	held   bool         // the claim is stored
	began  time.Time
	behind time.Time    // since when the store has shown less than the lease has written
	litter []store.Blob // that the stored record will not name

	deployed atomic.Bool           // its engine has had workers
	stalled  atomic.Pointer[stall] // while it gets none
	mu       sync.Mutex
	news     task.Standing // not yet in the record
}

// start claims a job, or says in its record why it has to wait. An urgent one is searched
// while the claim is still under way: the node that had it may have led the store too, and
// an election takes 4 to 9 s.
func (k *keeper) start(ctx context.Context, r store.Record, urgent bool) {
	l := &lease{node: k.node, store: k.store, log: k.log.With().Str("job", r.ID).Logger(), claimed: r.Revision, due: make(chan struct{}, 1), record: r}
	need := limits{Memory: r.Memory}
	k.mu.Lock()
	defer k.mu.Unlock()
	refusal := k.admit(limits{Jobs: 1}, limits{})
	if refusal == nil || r.State == store.Running { // whose last workers may be what fills the node
		refusal = k.reserve(need, limits{})
	}
	if refusal == nil {
		l.room = need
	}
	if busy := errors.As(refusal, &busyError{}); busy && !r.Cancel && r.Reason != "" && r.State == store.Waiting {
		return
	}
	k.leased[r.ID] = l
	k.running.Go(func() {
		l.run(ctx, refusal, urgent)
		k.mu.Lock()
		defer k.mu.Unlock()
		delete(k.leased, r.ID)
		k.release(l.room)
	})
}

func (l *lease) run(ctx context.Context, refusal error, urgent bool) {
	r := &l.record
	switch refusal = l.named(refusal); {
	case r.Cancel:
		l.end(store.Cancelled, nil)
	case errors.As(refusal, &busyError{}):
		l.end(store.Waiting, refusal)
	case refusal != nil:
		l.end(store.Failed, refusal)
	case r.Brief >= mostBrief:
		l.end(store.Failed, fmt.Errorf("%d engines in a row were lost within %v of their start, the last on node %s", r.Brief, briefTerm, r.Node))
	default:
		l.direct(ctx, urgent)
		return
	}
	if r.Holder = 0; l.store.Put(ctx, r) == nil { // else the keeper comes back to it
		l.node.announce()
	}
	l.rest(ctx)
}

func (l *lease) named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("node %s: %w", l.node.card.Name, err)
}

// rest keeps the keeper from starting the job again before it has seen the new record.
func (l *lease) rest(ctx context.Context) {
	select {
	case <-ctx.Done():
	case <-time.After(tick):
	}
}

func (l *lease) end(state store.State, why error) {
	r := &l.record
	if r.State, r.Reason = state, ""; why != nil {
		r.Reason = why.Error()
	}
	if state.Ended() {
		r.Expires = time.Now().Add(l.node.config.keep)
	}
}

// direct runs the job's engine for as long as the lease holds.
func (l *lease) direct(ctx context.Context, urgent bool) {
	r := &l.record
	r.State, r.Reason, r.Term, r.Brief, r.Holder, r.Node = store.Running, "", r.Term+1, r.Brief+1, l.node.card.ID, l.node.card.Name
	claiming, cancel := context.WithCancel(ctx)
	defer cancel()
	if urgent {
		defer time.AfterFunc(tick, cancel).Stop()
	}
	if err := l.write(claiming); err != nil && (!urgent || store.Lasting(err) || errors.Is(err, errSuperseded)) {
		l.rest(ctx)
		return
	}
	l.log.Info().Int("engine", r.Term).Stringer("spent", r.Spent.Round(time.Millisecond)).Bool("claimed", l.held).Msg("engine started")
	l.began = time.Now()
	search, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	defer l.node.addTenant(l.began, stop)()
	ended := make(chan error, 1)
	go func(r store.Record) { ended <- l.engine(search, r, stop) }(*r)
	err := l.renew(ctx, ended, stop)

	switch cause, stalled := context.Cause(search), l.stalled.Load(); {
	case errors.Is(cause, errSuperseded):
		l.log.Warn().Int("engine", r.Term).Msg("engine stopped: " + cause.Error())
		return
	case r.Cancel:
		l.end(store.Cancelled, nil)
	case stalled != nil:
		l.putBack(*stalled)
	case ctx.Err() != nil, errors.Is(cause, errLapsed), errors.As(err, &busyError{}):
		r.Brief = 0
		l.end(store.Waiting, nil)
	case cause != nil || err != nil:
		l.end(store.Failed, cmp.Or(l.named(cause), err))
	default:
		l.end(store.Finished, nil)
	}
	l.finish(ctx)
}

// putBack has the job wait, with the time that it has not used. An engine that never had
// workers leaves no trace in its result.
func (l *lease) putBack(why stall) {
	r := &l.record
	if !l.deployed.Load() {
		l.mu.Lock()
		l.news, why.since = task.Standing{}, l.began
		l.mu.Unlock()
	}
	r.Spent, r.Brief, r.Refusals = max(0, r.Spent-time.Since(why.since)), 0, r.Refusals+1
	l.end(store.Waiting, why)
}

// renew stores the engine's news until it has ended, and returns its error.
func (l *lease) renew(ctx context.Context, ended <-chan error, stop context.CancelCauseFunc) error {
	ticker := time.NewTicker(renewEvery)
	defer ticker.Stop()
	for spent, renewed := l.record.Spent, time.Now(); ; {
		select {
		case err := <-ended:
			l.record.Spent = spent + time.Since(l.began)
			return err
		case <-ticker.C:
		case <-l.due:
		}
		if l.record.Spent = spent + time.Since(l.began); time.Since(l.began) > briefTerm {
			l.record.Brief = 0
		}
		if l.deployed.Load() {
			l.record.Refusals = 0
		}
		switch err := l.write(ctx); {
		case err == nil || errors.Is(err, store.ErrFull):
			renewed = time.Now()
		case errors.Is(err, errSuperseded):
			stop(err)
		case time.Since(renewed) > leaseLength:
			stop(errLapsed)
		}
		if l.record.Cancel {
			stop(errCancelled)
		}
	}
}

// finish stores the last record. A node that leaves tries only briefly.
func (l *lease) finish(ctx context.Context) {
	trying, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(3*time.Second, cancel) })()
	for {
		err := l.write(trying)
		switch {
		case err == nil:
			l.log.Info().Str("state", string(l.record.State)).Str("why", l.record.Reason).Msg("engine ended")
			l.node.announce()
			l.rest(ctx)
			return
		case errors.Is(err, store.ErrFull) && l.record.State != store.Failed:
			l.end(store.Failed, fmt.Errorf("its last result is lost, as %w", err))
		case errors.Is(err, errSuperseded), trying.Err() != nil:
			l.log.Warn().Int("engine", l.record.Term).Msg("engine stopped: " + err.Error())
			return
		}
		l.rest(trying)
	}
}
