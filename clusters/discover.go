package clusters

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"syscall"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/settle-solver/settle/clusters/internal/bus"
	"github.com/settle-solver/settle/clusters/internal/gossip"
)

// url returns where a client connects to talk to a node.
func (c Config) url(card gossip.Card) string {
	if c.nats != "" {
		return c.nats
	}
	return natsURL(card.Address(card.ClientPort))
}

// discoverSoon bears for a moment with nodes that are only just starting.
func (c Config) discoverSoon(ctx context.Context) ([]gossip.Card, error) {
	for deadline := time.Now().Add(time.Second); ; {
		cards, err := c.discover(ctx, c.seeds())
		switch {
		case err == nil:
			return cards, nil
		case ctx.Err() != nil:
			return nil, context.Cause(ctx)
		case !errors.Is(err, syscall.ECONNREFUSED) || time.Now().After(deadline):
			return nil, fmt.Errorf("cannot join the cluster of %s; are its nodes running?\n%w", c.path, err)
		}
		time.Sleep(tick / 5)
	}
}

// discover asks at all URLs at once, and returns the first node to answer. That
// one knows the others.
func (c Config) discover(ctx context.Context, urls []string) ([]gossip.Card, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	urls = slices.Compact(slices.Sorted(slices.Values(urls)))
	type result struct {
		card gossip.Card
		err  error
	}
	results := make(chan result, len(urls))
	for _, url := range urls {
		go func() {
			card, err := c.askWho(ctx, url)
			results <- result{card, err}
		}()
	}
	var causes []error
	for range urls {
		r := <-results
		if r.err == nil {
			return []gossip.Card{r.card}, nil
		}
		causes = append(causes, r.err)
	}
	return nil, errors.Join(causes...)
}

func (c Config) askWho(ctx context.Context, url string) (card gossip.Card, err error) {
	ctx, cancel := context.WithTimeout(ctx, dialTimeout+time.Second)
	defer cancel()
	conn, err := c.dial(ctx, url, nats.NoReconnect())
	if err != nil {
		return card, err
	}
	b, answers := bus.New(conn, c.busOptions()), make(chan bus.Message, 64)
	err = b.Listen(b.ID(), func(m bus.Message) {
		select {
		case answers <- m:
		default:
		}
	})
	if err != nil {
		return card, err
	}
	err = errors.New("no node answered; they must have the same cluster and secret_file")
	again := time.NewTimer(0)
	defer again.Stop()
	for {
		select {
		case <-again.C:
			if refusal := conn.LastError(); errors.Is(refusal, nats.ErrPermissionViolation) {
				return card, fmt.Errorf("%s: %w; the user must be allowed to publish and subscribe to settle.>", public(url), refusal)
			} else if refusal != nil {
				err = refusal
			}
			_ = b.Send(bus.All, bus.Message{Kind: kindWho})
			again.Reset(tick)
		case m := <-answers:
			if m.Kind == kindCard && decoder.Unmarshal(m.Body, &card) == nil {
				return card, nil
			}
			if m.Kind == bus.Foreign {
				// A shared broker may have nodes of this version too.
				err = fmt.Errorf("the node speaks protocol %d and this program speaks %d; run the same release on both", m.Version, c.version)
				if c.nats == "" {
					cancel()
				}
			}
		case <-ctx.Done():
			return card, fmt.Errorf("%s: %w", public(url), err)
		}
	}
}
