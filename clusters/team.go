package clusters

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/settle-solver/settle/clusters/internal/bus"
	"github.com/settle-solver/settle/clusters/internal/gossip"
)

// answering returns the nodes that have a session, in the order of their names.
// Like all in this file, it needs the client's lock.
func (c *Client) answering() []*remote {
	var remotes []*remote
	for _, k := range c.remotes {
		if k.view != nil {
			remotes = append(remotes, k)
		}
	}
	slices.SortFunc(remotes, func(a, b *remote) int { return compareCards(a.card, b.card) })
	return remotes
}

func compareCards(a, b gossip.Card) int {
	return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.ID, b.ID))
}

// wakeAll has those who wait for the nodes look again.
func (c *Client) wakeAll() {
	close(c.changed)
	c.changed = make(chan struct{})
}

// regroup chooses the team anew, and ends the epochs that run on another.
func (c *Client) regroup() {
	c.wakeAll()
	answering := c.answering()
	if len(answering) > 0 {
		c.listMembers(answering)
	}
	team := chooseTeam(answering, c.team)
	if slices.Equal(team, c.team) {
		return
	}
	changes := differences(c.team, team)
	if c.team, c.alone = team, (time.Time{}); len(team) == 0 {
		c.alone = time.Now()
	}
	for _, change := range changes {
		c.tell(change.level, change.text)
	}
	if len(team) == 0 && c.ctx.Err() == nil {
		c.tell(zerolog.WarnLevel, fmt.Sprintf("no node is left; waiting up to %v for one", c.config.patience))
	}
	for _, deployment := range c.deployments {
		deployment.lose(changes[0].text)
	}
}

// tell logs a change of the team. Nobody else does, so each stands once.
func (c *Client) tell(level zerolog.Level, text string) {
	if !c.engaged || c.closed() {
		level = zerolog.DebugLevel
	}
	c.log.WithLevel(level).Int("nodes", len(c.team)).Msg(text)
}

func (c *Client) listMembers(answering []*remote) {
	cards := map[bus.ID]gossip.Card{}
	for _, k := range answering {
		cards[k.card.ID] = k.card
		for _, card := range k.view.Members {
			cards[card.ID] = card
		}
	}
	c.known = slices.SortedFunc(maps.Values(cards), compareCards)
	maps.DeleteFunc(c.absent, func(id bus.ID, _ error) bool { return cards[id].ID != id })
}

// chooseTeam returns nodes that all hear each other, in their given order. It
// takes the best connected first, and among equals those of the last team.
func chooseTeam(nodes, last []*remote) []*remote {
	linked := func(a, b *remote) bool {
		return a == b || slices.Contains(a.view.Hears, b.card.ID) && slices.Contains(b.view.Hears, a.card.ID)
	}
	merit := map[*remote]int{}
	for _, a := range nodes {
		if slices.Contains(last, a) {
			merit[a]++
		}
		for _, b := range nodes {
			if linked(a, b) {
				merit[a] += 2
			}
		}
	}
	var chosen []*remote
	for _, a := range slices.SortedStableFunc(slices.Values(nodes), func(a, b *remote) int { return merit[b] - merit[a] }) {
		if !slices.ContainsFunc(chosen, func(b *remote) bool { return !linked(a, b) }) {
			chosen = append(chosen, a)
		}
	}
	return slices.DeleteFunc(slices.Clone(nodes), func(k *remote) bool { return !slices.Contains(chosen, k) })
}

type change struct {
	level zerolog.Level
	text  string
}

// differences words those of two teams, the losses first.
func differences(before, after []*remote) (changes []change) {
	for _, k := range before {
		if !slices.Contains(after, k) {
			cause := cmp.Or(context.Cause(k.ctx), errors.New("it is cut off from the others"))
			changes = append(changes, change{zerolog.WarnLevel, fmt.Sprintf("lost node %s: %v", k.card.Name, cause)})
		}
	}
	for _, k := range after {
		if !slices.Contains(before, k) {
			changes = append(changes, change{zerolog.InfoLevel, fmt.Sprintf("node %s joined", k.card.Name)})
		}
	}
	return changes
}
