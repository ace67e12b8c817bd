package clusters

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/settle-solver/settle/clusters/internal/bus"
	"github.com/settle-solver/settle/clusters/internal/gossip"
)

func TestATeamHearsItselfAndCannotGrow(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		nodes := make([]*remote, rapid.IntRange(1, 6).Draw(t, "nodes"))
		for i := range nodes {
			nodes[i] = &remote{card: gossip.Card{ID: bus.ID(i)}, view: &view{}}
			for j := range nodes {
				if i == j || rapid.IntRange(0, 4).Draw(t, "cut") < 4 {
					nodes[i].view.Hears = append(nodes[i].view.Hears, bus.ID(j))
				}
			}
		}
		team := chooseTeam(nodes, nil)
		for _, a := range nodes {
			deaf := slices.ContainsFunc(team, func(b *remote) bool {
				return !slices.Contains(a.view.Hears, b.card.ID) || !slices.Contains(b.view.Hears, a.card.ID)
			})
			if deaf == slices.Contains(team, a) {
				t.Fatalf("node %d: in the team and cut off from it are both %t", a.card.ID, deaf)
			}
		}
		if again := chooseTeam(nodes, team); !slices.Equal(again, team) {
			t.Fatal("the team changed without a cause")
		}
	})
}
