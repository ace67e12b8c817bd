package settle

import (
	"context"

	"github.com/rs/zerolog"

	"github.com/settle-solver/settle/clusters"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/task"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/protocol"
)

// ServeNode runs the node that a node file describes, until ctx ends.
func ServeNode(ctx context.Context, path string, log zerolog.Logger) error {
	config, err := clusters.ReadConfig(path)
	if err != nil {
		return err
	}
	return clusters.Serve(ctx, config.WithEngine(task.Engine{Load: unpack, Solve: carryOut}), direct, log)
}

// ServeIfLaunched serves as a node and exits, if this process was started for
// [Options.Nodes]. Otherwise it returns at once. Call it early in main, or in
// TestMain.
func ServeIfLaunched() { clusters.ServeIfLaunched(direct) }

func direct(p *problem.Problem, job *protocol.Job) (protocol.Cast, error) {
	return catalog().Cast(environment.Examine(p), job)
}
