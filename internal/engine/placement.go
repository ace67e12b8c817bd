package engine

import (
	"cmp"
	"maps"

	"github.com/settle-solver/settle/internal/replica"
	"github.com/settle-solver/settle/internal/strategy"
	"github.com/settle-solver/settle/problem"
)

// Placed is the placement of a stage, and why it has that one.
type Placed struct {
	strategy.Placement
	Reason string
}

// searches returns how many independent ones were asked for, or 0.
func (p *plan) searches() int {
	if n := int(p.settled.Int(strategy.Searches)); n > 1 || !p.algorithm.Splits {
		return n
	}
	return 0
}

func (p *plan) checkPlacement() error {
	a, searches := p.algorithm, p.searches()
	switch {
	case a.Splits && searches > 0 && p.Shards != 0 && p.Shards != 1:
		return problem.Invalid("each of several independent searches has one shard: give searches or shards, not both")
	case p.Survey.Problem.Structure != nil && p.Placement != "" && p.Placement != strategy.Copies:
		return problem.Invalid("a %s problem is not made of constraints, so its placement can only be copies", p.Survey.Problem.Structure.Kind())
	case p.Placement == strategy.Fixed && !a.Splits:
		able := p.catalog.names(func(other *strategy.Algorithm) bool { return other.Splits && other.Can(p.Survey) })
		return problem.Invalid("%s has no agents to fix on shards. On this problem, these have: %s", a.Name, listOrNone(able))
	case searches > 0 && (p.Placement == strategy.Fixed || p.Placement == strategy.Roaming):
		return problem.Invalid("searches=%d asks for copies, not for %s placement", searches, p.Placement)
	case p.Placement == strategy.Roaming && (p.Shards == Each || p.Shards > strategy.MaxRoaming):
		return problem.Invalid("each roaming shard holds all values and hears all moves, so there can be %d at most", strategy.MaxRoaming)
	case p.Placement == strategy.Roaming:
		_, err := p.catalog.roam(a, p.Survey, maps.Clone(p.settled))
		return err
	case p.Placement == strategy.Copies && p.Shards == Each:
		return problem.Invalid("a shard for each agent is a fixed placement: give copies a number of shards")
	case (!a.Splits || p.Placement == strategy.Copies) && p.Shards > strategy.MaxWorkers:
		return problem.Invalid("%s would run a search on each shard, and there can be %d at most", a.Name, strategy.MaxWorkers)
	}
	return nil
}

// choose returns the placement for so many nodes, with so many threads in all, and why.
func (p *plan) choose(nodes, threads int) (strategy.Placement, string) {
	s, a, standing := p.Survey, p.algorithm, strategy.Copies
	if a.Splits {
		standing = strategy.Fixed
	}
	switch shards := p.shards(strategy.Fixed, nodes, threads); {
	case p.Placement != "":
		return p.Placement, "it was asked for"
	case p.searches() > 0:
		return strategy.Copies, "independent searches were asked for"
	case a.Splits && shards == 1:
		return standing, "there is one shard"
	case a.Roam == nil && !a.Splits:
		return standing, "each worker searches the whole problem"
	case s.Problem.Len() < strategy.Large:
		return standing, "the problem is small"
	case s.Soft || s.Problem.Partial:
		return standing, "some conflicts are there to stay, and roaming shards keep no best assignment"
	case p.refusal() != "":
		return standing, p.refusal()
	case !a.Splits && !replica.Fast(s):
		return standing, "its table prices these constraints faster than a replica would"
	case shards > strategy.MaxRoaming:
		return standing, "there are too many shards to roam"
	case !a.Splits:
		return strategy.Roaming, "the problem is large"
	default:
		return p.splitter.judge(s, shards)
	}
}

// refusal says why the algorithm cannot roam, if it cannot.
func (p *plan) refusal() string {
	if p.algorithm.Roam == nil {
		return p.algorithm.Name + " cannot roam"
	}
	if _, err := p.catalog.roam(p.algorithm, p.Survey, maps.Clone(p.settled)); err != nil {
		return err.Error()
	}
	return ""
}

// shards returns how many there are of one search.
func (p *plan) shards(placement strategy.Placement, nodes, threads int) int {
	most := max(1, p.Survey.Problem.Len())
	if placement == strategy.Roaming {
		most = min(most, strategy.MaxRoaming)
	}
	switch {
	case p.Shards == Each:
		return most
	case p.Shards > 0:
		return min(p.Shards, most)
	case p.Survey.Problem.Len() >= strategy.Large:
		return min(threads, most)
	default:
		return min(nodes, most)
	}
}

// copies returns how many workers there are that each hold the whole problem.
func (p *plan) copies(nodes, threads int) int {
	if p.pooled() {
		return p.algorithm.Workers(p.settled, threads)
	}
	if p.Survey.Vast() && p.Survey.Problem.Structure == nil { // each search takes much memory
		threads = nodes
	}
	return cmp.Or(p.searches(), max(0, p.Shards), threads)
}
