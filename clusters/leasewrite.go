package clusters

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/settle-solver/settle/clusters/internal/store"
	"github.com/settle-solver/settle/internal/task"
)

// keep takes the engine's news.
func (l *lease) keep(s task.Standing) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.news.Tally = s.Tally; s.Result != nil {
		l.news.Result, l.news.Best = s.Result, s.Best
		notify(l.due)
	}
}

// write stores the record, and the news once the claim is stored.
func (l *lease) write(ctx context.Context) error {
	if !l.held {
		claim := l.record
		claim.State, claim.Expires = store.Running, time.Time{}
		if err := l.put(ctx, claim); err != nil {
			return err
		}
		if l.held = true; l.began.IsZero() {
			return nil
		}
	}
	var lost error
	if l.deployed.Load() || l.record.State != store.Running {
		lost = l.takeNews(ctx)
	}
	if lost != nil && (l.record.State != store.Running || !errors.Is(lost, store.ErrFull)) {
		return lost
	}
	if err := l.put(ctx, l.record); err != nil {
		return err
	}
	l.litter = slices.DeleteFunc(l.litter, func(b store.Blob) bool { return l.store.Drop(ctx, l.record.ID, b) == nil })
	return lost
}

// takeNews stores the latest result, and has the record name it. One that does not fit is let go.
func (l *lease) takeNews(ctx context.Context) error {
	r := &l.record
	l.mu.Lock()
	news := l.news
	l.news.Result = nil
	l.mu.Unlock()
	if news.Tally != nil {
		r.Tally = news.Tally
	}
	if news.Result == nil {
		return nil
	}
	blob, err := l.store.Write(ctx, r.ID, news.Result, store.ForResults)
	if err == nil {
		l.litter, r.Result, r.Best = append(l.litter, r.Result), blob, news.Best
		return nil
	}
	if l.litter = append(l.litter, blob); errors.Is(err, store.ErrFull) {
		l.node.health.complain(store.ErrFull)
		_ = l.store.Drop(ctx, r.ID, blob) // the record needs the room
		return err
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.news.Result == nil {
		l.news.Result = news.Result
	}
	return err
}

// put replaces the record. That fails if a write of this lease has arrived unanswered, or a
// client has asked to cancel, or a stranger has written over it; none of which ends the lease.
func (l *lease) put(ctx context.Context, r store.Record) error {
	for {
		r.Revision, r.Cancel = l.record.Revision, l.record.Cancel
		err := l.store.Put(ctx, &r)
		if l.record.Revision = r.Revision; !errors.Is(err, store.ErrConflict) {
			if err == nil {
				l.behind = time.Time{}
			}
			return err
		}
		switch stored, err := l.store.Get(ctx, r.ID); {
		case l.held && (errors.Is(err, store.ErrNotFound) || err == nil && stored.Revision < r.Revision) && l.doubts():
			return errors.New("the store has answered from an old copy")
		case errors.Is(err, store.ErrForeign) && l.held, err == nil && stored.Holder == r.Holder && stored.Term == r.Term && stored.State == store.Running:
			if stored.Revision == r.Revision {
				return errors.New("an earlier write is still under way")
			}
			l.record.Revision, l.record.Cancel = stored.Revision, l.record.Cancel || stored.Cancel
		case err == nil && stored.Holder == r.Holder && stored.Term == r.Term && stored.State == r.State && stored.Result == r.Result:
			return nil
		case err == nil && stored.Revision == r.Revision:
			return errors.New("another write is under way")
		case errors.Is(err, store.ErrNotFound):
			_ = l.store.Remove(ctx, r.ID) // what this lease has added since the job's removal
			return errSuperseded
		case err == nil, store.Lasting(err):
			return errSuperseded
		default:
			return err
		}
	}
}

// doubts reports whether the store has only lately fallen behind the lease.
func (l *lease) doubts() bool {
	if l.behind.IsZero() {
		l.behind = time.Now()
	}
	return time.Since(l.behind) < staleTime
}
