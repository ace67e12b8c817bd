package clusters

import (
	"context"
	"fmt"
	"net"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/settle-solver/settle/clusters/internal/broker"
	"github.com/settle-solver/settle/clusters/internal/bus"
	"github.com/settle-solver/settle/clusters/internal/gossip"
)

// open connects the node to NATS and listens on its ports.
func (n *node) open() error {
	ip, err := n.config.bind("listen", n.config.listen.host)
	if err != nil {
		return err
	}
	if n.config.nats == "" {
		err = n.embed(ip)
	} else {
		err = n.attach()
	}
	if err != nil {
		return err
	}
	n.bus = bus.New(n.conn, n.config.busOptions())
	n.card.ID = n.bus.ID()
	// Routes carry subscriptions in order. So whoever hears a beat through the
	// second of these can be reached through the first.
	for _, inbox := range []bus.ID{n.card.ID, bus.All} {
		if err := n.bus.Listen(inbox, n.receive); err != nil {
			return err
		}
	}
	if err := n.startGossip(ip); err != nil {
		return err
	}
	return n.serveMonitor()
}

// port returns one of the node's ports, or 0 for any that is free.
func (n *node) port(offset int) int {
	if n.config.listen.port == 0 {
		return 0
	}
	return n.config.listen.port + offset
}

func (n *node) cannotListen(err error) error {
	return fmt.Errorf("cannot listen on %s and the two ports after it (is another node there?): %w", n.config.listen.at(0), err)
}

func (n *node) embed(ip net.IP) (err error) {
	c := n.config
	n.broker, err = broker.Start(broker.Options{
		Cluster: c.cluster, Name: bus.NewID().String(), Bind: ip.String(), Advertise: c.host(),
		ClientPort: n.port(0), RoutePort: n.port(routeOffset), Routes: c.routes,
		Token: c.clientToken(), Password: c.routePassword(), TLS: c.keys.tls, Log: n.log,
	})
	if err != nil {
		return n.cannotListen(err)
	}
	n.closers = append(n.closers, n.broker.Stop)
	n.card.ClientPort, n.card.RoutePort = n.broker.Ports()
	n.conn, err = nats.Connect("", c.natsOptions(append(reconnecting(), nats.InProcessServer(n.broker), nats.Timeout(time.Minute))...)...)
	if err == nil {
		n.closers = append(n.closers, n.conn.Close)
	}
	return err
}

// attach connects to an external server, now or whenever that comes up.
func (n *node) attach() (err error) {
	ctx, hangUp := context.WithCancel(context.Background())
	n.closers = append(n.closers, hangUp)
	log := n.log.With().Str("server", public(n.config.nats)).Logger()
	n.conn, err = n.config.dial(ctx, n.config.nats, append(reconnecting(),
		nats.RetryOnFailedConnect(true), nats.PingInterval(2*time.Second), nats.NoCallbacksAfterClientClose(),
		nats.ReconnectHandler(func(*nats.Conn) { log.Info().Msg("NATS is back") }),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			if ctx.Err() == nil {
				log.Warn().Err(err).Msg("lost NATS; trying again")
			}
		}))...)
	if err == nil && !n.conn.IsConnected() {
		log.Warn().Err(n.conn.LastError()).Msg("cannot connect to NATS; trying again")
	}
	return err
}

// reconnecting never gives up, and keeps no stale messages meanwhile.
func reconnecting() []nats.Option {
	return []nats.Option{
		nats.NoEcho(), nats.MaxReconnects(-1), nats.ReconnectWait(tick), nats.ReconnectJitter(tick, tick),
		nats.ReconnectBufSize(-1), nats.IgnoreAuthErrorAbort(),
		nats.FlusherTimeout(clientSilence * tick), nats.ReconnectOnFlusherError(),
	}
}

func (n *node) startGossip(ip net.IP) error {
	advertise, err := n.config.gossipIP(ip)
	if err != nil {
		return err
	}
	n.gossip, err = gossip.Start(gossip.Options{
		Card: n.card, Bind: ip.String(), Advertise: advertise, Port: n.port(gossipOffset),
		Key: n.config.key("gossip"), Log: n.log, Changed: func() { notify(n.changed) },
	})
	if err != nil {
		return n.cannotListen(err)
	}
	n.closers = append(n.closers, n.gossip.Leave)
	return nil
}
