package engine

import (
	"cmp"
	"context"
	"runtime"

	"github.com/rs/zerolog"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/clusters"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// A venue is where the stages of a solve run, or those of all revisions of a session.
type venue struct {
	*actors.Session // nil until it is open
	client          *clusters.Client
	// These have surveyed the problems of the jobs that this process hosts.
	engine *Engine
	live   *environment.Survey
}

func (v *venue) cast(_ *problem.Problem, job *protocol.Job) (protocol.Cast, error) {
	if job.Live {
		return v.engine.catalog.Cast(v.live, job)
	}
	return v.engine.catalog.Cast(v.engine.stage.Survey, job)
}

// open readies the venue for a driver's engine.
func (v *venue) open(ctx context.Context, d *Driver) (err error) {
	if v.engine = d.Engine; v.Session != nil {
		return nil
	}
	site := d.Site
	switch {
	case d.Simulate != nil:
		v.Session = actors.NewSession(actors.NewSimulator(v.cast, d.Network(), d.Engine.Seed))
		return nil
	case site != nil:
	case d.Nodes > 0:
		v.client, err = clusters.Launch(ctx, d.Nodes, d.Threads, d.Log.Level(max(d.Log.GetLevel(), zerolog.WarnLevel)))
		site = v.client
	case d.Cluster != "":
		var config clusters.Config
		if config, err = clusters.ReadConfig(d.Cluster); err == nil {
			v.client, err = clusters.Connect(ctx, config, d.Log)
		}
		site = v.client
	default:
		site = actors.Local{Direct: v.cast, Threads: cmp.Or(d.Threads, runtime.GOMAXPROCS(0))}
	}
	if err == nil {
		v.Session = actors.NewSession(actors.NewDriver(site, d.Started))
	}
	return err
}

func (v *venue) close() {
	if v.Session != nil {
		ended, end := context.WithCancel(context.Background())
		end()
		v.Retire(ended)
	}
	if v.client != nil {
		v.client.Close()
	}
}
