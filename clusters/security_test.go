package clusters

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/rs/zerolog"

	"github.com/settle-solver/settle/clusters/internal/broker"
	"github.com/settle-solver/settle/clusters/internal/bus"
	"github.com/settle-solver/settle/clusters/internal/gossip"
	"github.com/settle-solver/settle/problem"
)

func wantNoKeys(t *testing.T, cfg Config, text string) {
	t.Helper()
	for _, key := range []string{cfg.keys.secret, cfg.clientToken(), cfg.routePassword()} {
		if strings.Contains(text, key) {
			t.Error("a key shows")
		}
	}
}

// A guard tries one of a node's ports with the keys of cfg.
type guard func(t *testing.T, n testNode, cfg Config) (admitted bool)

func clientPort(t *testing.T, n testNode, cfg Config) bool {
	ctx, hangUp := context.WithCancel(t.Context())
	defer hangUp()
	_, err := cfg.dial(ctx, natsURL(n.config.listen.at(0)), nats.NoReconnect())
	return err == nil
}

// routePort reports whether a server with cfg's keys learns of the node's
// subscriptions, before either side has logged a refusal.
func routePort(t *testing.T, n testNode, cfg Config) (admitted bool) {
	j := newJournal(t)
	b, err := broker.Start(broker.Options{
		Cluster: cfg.cluster, Name: bus.NewID().String(), Bind: "127.0.0.1",
		Token: cfg.clientToken(), Password: cfg.routePassword(), TLS: cfg.keys.tls, Log: j.logger(),
	})
	check(t, err)
	defer b.Stop()
	check(t, b.Route([]string{n.config.listen.at(routeOffset)}))
	eventually(t, "the route is made or refused", func() bool {
		admitted = b.GlobalAccount().SubscriptionInterest("settle.settle." + n.card.ID.String())
		return admitted || strings.Contains(j.String(), "Router connection closed")
	})
	return admitted
}

func gossipPort(t *testing.T, n testNode, cfg Config) bool {
	g, err := gossip.Start(gossip.Options{
		Card: gossip.Card{ID: bus.NewID(), Version: cfg.version, Host: "localhost", RoutePort: 1},
		Bind: "127.0.0.1", Key: cfg.key("gossip"), Log: zerolog.Nop(), Changed: func() {},
	})
	check(t, err)
	defer g.Leave()
	return g.Join(n.config.listen.at(gossipOffset), func(bus.ID) bool { return false }) == nil || len(g.Members()) > 1
}

func TestPortsAdmitOnlyTheClustersOwn(t *testing.T) {
	t.Parallel()
	own := read(t, guardedFiles(t, freeAddresses(1))[0]).keys
	foreign := read(t, guardedFiles(t, freeAddresses(1))[0]).keys
	// These trust the node, so that the refusal is the node's.
	forged, bare := own.tls.Clone(), own.tls.Clone()
	forged.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return &foreign.tls.Certificates[0], nil }
	bare.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return &tls.Certificate{}, nil }
	plain := &keys{secret: own.secret}

	for _, test := range []struct {
		name          string
		node, visitor *keys
		nats, gossip  bool
	}{
		{"own secret", plain, plain, true, true},
		{"wrong secret", plain, &keys{secret: foreign.secret}, false, false},
		{"no secret", plain, &keys{}, false, false},
		{"own certificate", own, own, true, true},
		{"own certificate, wrong secret", own, &keys{foreign.secret, own.tls}, false, false},
		{"another cluster", own, foreign, false, false},
		// Gossip has no TLS: the secret alone guards it.
		{"foreign certificate", own, &keys{own.secret, forged}, false, true},
		{"no certificate", own, &keys{own.secret, bare}, false, true},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			cfg := read(t, plainFiles(t, 1, "")[0])
			cfg.keys = test.node
			n := serve(t, cfg)
			cfg.keys = test.visitor
			for port, try := range map[string]guard{"client": clientPort, "route": routePort, "gossip": gossipPort} {
				want := port == "gossip" && test.gossip || test.nats
				if got := try(t, n, cfg); got != want {
					t.Errorf("the %s port admits: %t, want %t", port, got, want)
				}
			}
			wantNoKeys(t, n.config, n.journal.String()+fmt.Sprintf("%+v", n.config))
		})
	}
}

func TestAClientWithoutATokenIsRefused(t *testing.T) {
	t.Parallel()
	c := launch(t, 1, zerolog.Nop())
	status, err := c.Status(t.Context())
	check(t, err)
	if _, err := nats.Connect(natsURL(status.Members[0].Address)); !errors.Is(err, nats.ErrAuthorization) {
		t.Errorf("connecting gave %v", err)
	}
}

func TestConnectNamesWhatIsWrong(t *testing.T) {
	t.Parallel()
	guarded := serve(t, read(t, guardedFiles(t, freeAddresses(1))[0])).config
	plain := serve(t, read(t, plainFiles(t, 1, "")[0])).config
	with := func(cfg Config, k keys) Config { cfg.keys = &k; return cfg }
	newer := plain
	newer.version++
	for want, cfg := range map[string]Config{
		"refused the secret":   with(plain, keys{secret: "another"}),
		"does not use TLS":     with(plain, keys{tls: guarded.keys.tls}),
		"needs TLS":            with(guarded, keys{secret: guarded.keys.secret}),
		"run the same release": newer,
		"connection refused":   read(t, plainFiles(t, 1, "")[0]),
		"ReadConfig":           {},
	} {
		_, err := Connect(t.Context(), cfg, zerolog.Nop())
		wantError(t, err, want)
	}
}

func TestANodeOfAnotherVersionIsRefused(t *testing.T) {
	t.Parallel()
	files := plainFiles(t, 2, "")
	newer := read(t, files[1])
	newer.version++
	for _, n := range []testNode{serve(t, read(t, files[0])), serve(t, newer)} {
		n.journal.await(t, "run the same release on both")
		if members := n.gossip.Members(); len(members) != 1 {
			t.Errorf("the members are %v", members)
		}
	}
}

func TestNoSecretMeansLoopbackOnly(t *testing.T) {
	at := freeAddresses(1)[0]
	_, port, _ := net.SplitHostPort(at)
	for _, lines := range []string{
		"listen: 0.0.0.0:" + port + "\nadvertise: localhost",
		"listen: " + at + "\nmonitor: 0.0.0.0:0",
	} {
		err := Serve(t.Context(), read(t, writeFile(t, "node.yaml", "format: 1\n"+lines)), direct, zerolog.Nop())
		wantError(t, err, "node.yaml", "needs a secret")
		if !errors.As(err, new(*problem.InputError)) {
			t.Errorf("%v is no input error", err)
		}
	}
}
