package engine

import (
	"fmt"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/environment"
	"github.com/settle-solver/settle/internal/partition"
	"github.com/settle-solver/settle/internal/strategy"
)

// A splitter keeps what it has found of one constraint graph, as that takes long.
type splitter struct {
	survey  *environment.Survey
	expands *bool
	shards  int
	last    actors.Placement
}

func (c *splitter) turnTo(s *environment.Survey) {
	if c.survey == nil || c.survey != s && !s.Graph { // fewer colours leave a graph as it is
		*c = splitter{survey: s}
	}
}

func (c *splitter) split(s *environment.Survey, shards int) actors.Placement {
	if c.turnTo(s); c.shards != shards {
		c.shards, c.last = shards, actors.Place(s.Problem, shards)
	}
	return c.last
}

// cut is a [strategy.Task.Cut].
func (c *splitter) cut(s *environment.Survey, shards int) float64 {
	if c.turnTo(s); c.expands == nil {
		c.expands = new(partition.Expands(s.Problem))
	}
	if *c.expands {
		return 1
	}
	return c.split(s, shards).Cut
}

func (c *splitter) judge(s *environment.Survey, shards int) (strategy.Placement, string) {
	switch cut := c.cut(s, shards); {
	case cut == 1:
		return strategy.Roaming, "the problem is large, and has no locality"
	case cut > mostCut(shards):
		return strategy.Roaming, fmt.Sprintf("the problem is large, and %d fixed shards would cut %.0f%% of its constraints", shards, 100*cut)
	default:
		return strategy.Fixed, fmt.Sprintf("the problem is large and local: %d shards cut %.1f%% of its constraints", shards, 100*cut)
	}
}

// mostCut returns the share of cut constraints up to which fixed shards beat roaming
// ones. It grows with their number, as each roaming shard follows the moves of all.
func mostCut(shards int) float64 { return min(0.04+0.0015*float64(shards), 0.25) }
