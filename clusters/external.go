package clusters

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
)

var errNotConnected = errors.New("not connected to NATS")

// attach connects to an external server, now or whenever that comes up.
func (n *node) attach() (err error) {
	ctx, hangUp := context.WithCancel(context.Background())
	n.closers = append(n.closers, hangUp)
	h := &n.health
	h.log = n.log.With().Str("server", public(n.config.nats)).Logger()
	h.fault = errNotConnected
	n.conn, err = n.config.dial(ctx, n.config.nats, append(n.reconnecting(),
		nats.RetryOnFailedConnect(true), nats.PingInterval(2*time.Second),
		nats.ConnectHandler(func(*nats.Conn) { h.up("connected to NATS") }),
		nats.ReconnectHandler(func(*nats.Conn) { h.up("NATS is back") }),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			if ctx.Err() == nil {
				h.down(err, "lost NATS; trying again")
			}
		}),
		nats.ReconnectErrHandler(func(_ *nats.Conn, err error) {
			if ctx.Err() == nil && !errors.Is(err, nats.ErrNoServers) { // which hides the cause that the next try gives
				h.down(err, "cannot connect to NATS; trying again")
			}
		}))...)
	return err
}

// reconnecting keeps no stale messages meanwhile. The library gives up all the same at an
// error of the server that it does not know, and then the node starts anew.
func (n *node) reconnecting() []nats.Option {
	return []nats.Option{
		nats.NoEcho(), nats.MaxReconnects(-1), nats.ReconnectWait(tick), nats.ReconnectJitter(tick, tick),
		nats.ReconnectBufSize(-1), nats.IgnoreAuthErrorAbort(), nats.FlusherTimeout(clientSilence * tick), nats.NoCallbacksAfterClientClose(),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { n.health.complain(err) }),
		nats.ClosedHandler(func(conn *nats.Conn) {
			n.restart(fmt.Errorf("NATS closed the connection for good: %w", conn.LastError()))
		}),
	}
}
