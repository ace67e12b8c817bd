package clusters

import (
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
	advertised, err := n.config.advertisedIP(ip)
	if err != nil {
		return err
	}
	if n.config.advertise == automatic {
		n.card.Host = advertised.String()
	}
	if err := n.openStoreDir(); err != nil {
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
	if err := n.startGossip(ip, advertised); err != nil {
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
	o := broker.Options{
		Cluster: c.cluster, Name: bus.NewID().String(), Bind: ip.String(), Advertise: n.card.Host,
		ClientPort: n.port(0), RoutePort: n.port(routeOffset), Routes: c.routes, Private: c.listen.port == 0,
		Token: c.clientToken(), Password: c.routePassword(), TLS: c.keys.tls, Log: n.log,
	}
	if n.storeDir != nil {
		o.Name, o.Store, o.Alone, o.Expected = n.storeDir.Server, n.storeDir.path(), n.storeDir.alone, c.expected()
	}
	if n.broker, err = broker.Start(o); err != nil {
		return n.cannotListen(err)
	}
	n.closers = append(n.closers, n.broker.Stop)
	n.card.ClientPort, n.card.RoutePort = n.broker.Ports()
	n.conn, err = nats.Connect("", c.natsOptions(append(n.reconnecting(), nats.InProcessServer(n.broker), nats.Timeout(time.Minute))...)...)
	if err == nil {
		n.closers = append(n.closers, n.conn.Close)
	}
	return err
}

func (n *node) startGossip(bound, advertised net.IP) (err error) {
	n.gossip, err = gossip.Start(gossip.Options{
		Card: n.card, Bind: bound.String(), Advertise: advertised.String(), Port: n.port(gossipOffset),
		Key: n.config.key("gossip"), Log: n.log, Changed: func() { notify(n.changed) },
	})
	if err != nil {
		return n.cannotListen(err)
	}
	n.closers = append(n.closers, n.gossip.Leave)
	return nil
}
