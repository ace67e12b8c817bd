package scenarios

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/settle-solver/settle"
)

// Options say how to run a study.
type Options struct {
	// Folder gets the results. If it holds a part of the same study, that goes on.
	Folder string
	// Workers is how many trials may run at once; 0 is one for each core. A trial
	// that depends on wall time always runs alone.
	Workers int
	// Observe, if not nil, is told how many trials are done: at the start, and after
	// each. The calls do not overlap.
	Observe func(done int)
	// Cluster, unless empty, is any node file of a standing cluster. Each trial then runs on one
	// of its nodes, and by default as many at once as those have threads. One that depends on
	// wall time has its node to itself. Trials that name nodes or a cluster run as without it.
	Cluster string
	// Log is told when nodes are lost. Its zero value drops that.
	Log zerolog.Logger
}

// A Summary tells how far a study has come.
type Summary struct {
	// Done counts the trials in the folder, and Resumed those that were there before.
	Done, Resumed, Succeeded int
	// Rows and Report are the paths of runs.csv and report.html.
	Rows, Report string
}

// Run runs the trials that the folder lacks. When ctx ends or a trial cannot be
// run, it still writes the results so far, and returns their summary with the error.
// If an earlier release began the folder, a built-in scenario becomes what it was then.
func (s *Scenario) Run(ctx context.Context, o Options) (Summary, error) {
	*s = *s.asBegun(ctx, o.Folder)
	f, err := openFolder(o.Folder, s)
	if err != nil {
		return Summary{}, err
	}
	defer f.journal.Close()
	earlier := f.rows(s)
	resumed := len(earlier)
	if resumed > 0 && resumed < len(s.trials) {
		// Plots and tables are named after the factors that vary, so later ones may not replace these.
		for path := range s.report(earlier).files() {
			_ = os.Remove(f.file(path)) // a run that was killed has left none
		}
	}
	st := &study{Scenario: s, folder: f, observe: o.Observe, done: resumed}
	if st.observe == nil {
		st.observe = func(int) {}
	}
	st.observe(resumed)
	err = st.run(ctx, o)
	rows := f.rows(s)
	return Summary{len(rows), resumed, successes(rows), f.file(rowsFile), f.file(reportFile)}, errors.Join(err, st.publish(rows))
}

// A study is a scenario being run.
type study struct {
	*Scenario

	mutex   sync.Mutex // guards the rest
	folder  *folder
	observe func(done int)
	done    int
	saveAt  time.Time
}

// run takes the trials that can share a machine first, and then those that cannot.
func (st *study) run(ctx context.Context, o Options) error {
	if o.Cluster != "" && st.done < len(st.trials) {
		if err := st.farm(ctx, o); err != nil {
			return err
		}
	}
	workers := cmp.Or(max(0, o.Workers), runtime.GOMAXPROCS(0))
	local := here(workers, o.Log)
	if err := st.work(ctx, local, func(t trial) bool { return !t.timed() }, func() int { return workers }); err != nil {
		return err
	}
	return st.work(ctx, local, trial.timed, func() int { return 1 })
}

func (st *study) farm(ctx context.Context, o Options) error {
	cluster, err := settle.Connect(ctx, o.Cluster, o.Log)
	if err != nil {
		return err
	}
	defer cluster.Close()
	nodes := onNodes(cluster)
	// One more is read and sent while the others run.
	workers := func() int { return cmp.Or(max(0, o.Workers), cluster.Threads()+1) }
	for _, timed := range []bool{false, true} {
		if err := st.work(ctx, nodes, func(t trial) bool { return t.timed() == timed && t.confined() }, workers); err != nil {
			return err
		}
	}
	return nil
}

// work runs the chosen trials that the folder lacks, and ends at the first error. How many
// may run at once can change meanwhile.
func (st *study) work(ctx context.Context, where venue, chosen func(trial) bool, workers func() int) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	var pending []*trial
	for i, t := range st.trials {
		if st.folder.records[i] == nil && chosen(t) {
			pending = append(pending, &st.trials[i])
		}
	}
	ended, look := make(chan struct{}), time.NewTicker(time.Second)
	defer look.Stop()
	for running := 0; ; {
		for ; len(pending) > 0 && running < workers() && ctx.Err() == nil; pending, running = pending[1:], running+1 {
			go func(t trial) {
				if err := st.perform(ctx, where, t); err != nil {
					cancel(err)
				}
				ended <- struct{}{}
			}(*pending[0])
		}
		if running == 0 {
			return context.Cause(ctx)
		}
		select {
		case <-ended:
			running--
		case <-look.C:
		}
	}
}

func (st *study) perform(ctx context.Context, where venue, t trial) error {
	r, err := where.run(ctx, t)
	if ctx.Err() != nil { // a run that was cut short is no trial
		return context.Cause(ctx)
	} else if err != nil {
		return fmt.Errorf("trial %d (%s): %w", t.number, t.command(), err)
	}
	st.mutex.Lock()
	defer st.mutex.Unlock()
	if err := st.folder.add(r); err != nil {
		return err
	}
	st.done++
	st.observe(st.done)
	return st.save()
}

// save keeps runs.csv fresh and the journal on disk, in a fiftieth of the time.
func (st *study) save() error {
	began := time.Now()
	if began.Before(st.saveAt) {
		return nil
	}
	err := errors.Join(st.folder.journal.Sync(), st.folder.replace(rowsFile, st.csv(st.folder.rows(st.Scenario))))
	st.saveAt = time.Now().Add(max(200*time.Millisecond, 50*time.Since(began)))
	return err
}

func (st *study) publish(rows []row) error {
	f, report := st.folder, st.report(rows)
	html, err := report.html()
	if err != nil {
		return err
	}
	if err := errors.Join(f.journal.Sync(), f.replace(rowsFile, st.csv(rows)), f.replace(reportFile, html)); err != nil {
		return err
	}
	for path, data := range report.files() {
		if err := errors.Join(os.MkdirAll(filepath.Dir(f.file(path)), 0o777), f.replace(path, data)); err != nil {
			return err
		}
	}
	return nil
}
