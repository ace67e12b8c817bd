// Package broker runs the NATS server that a node embeds.
package broker

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/rs/zerolog"
)

// Options describe a server. A port of 0 picks a free one.
type Options struct {
	Cluster, Name         string
	Bind                  string // an IP address; a server that is alone may have none
	Advertise             string // the host under which others reach it
	ClientPort, RoutePort int
	Routes                []string // the first addresses to dial
	// The token admits clients and the password other servers.
	Token, Password string
	TLS             *tls.Config // nil, or mutual TLS for both
	Log             zerolog.Logger
	// Private says that no server of the cluster will ever have a store, which saves a system account.
	Private bool

	// Store, unless empty, is JetStream's folder. Name must then be the same at each start.
	Store string
	// Alone runs JetStream without routes, as it needs two servers to form a group.
	Alone bool
	// Expected is the number of servers of which a majority forms the first group.
	Expected int
}

// A Broker is a running server.
type Broker struct {
	*server.Server
	options Options
	log     *logger
	routes  []string
}

const routeUser = "settle"

// Start starts a server.
func Start(o Options) (*Broker, error) {
	if o.Store != "" && !o.Alone {
		// JetStream counts the routes that it starts with. These lead nowhere, and go at the first change.
		o.Routes = slices.Repeat([]string{"127.0.0.1:0"}, o.Expected)
	}
	s, err := server.NewServer(o.server(o.Routes))
	if err != nil {
		return nil, fmt.Errorf("configure NATS: %w", err)
	}
	log := &logger{log: o.Log, hide: strings.NewReplacer(o.Token, "[hidden]", o.Password, "[hidden]"), fatal: make(chan string, 1)}
	s.SetLogger(log, false, false)
	s.Start()
	for len(log.fatal) > 0 || !s.ReadyForConnections(time.Millisecond) {
		select {
		case why := <-log.fatal:
			s.Shutdown()
			return nil, errors.New(why)
		case <-time.After(time.Millisecond):
		}
	}
	return &Broker{Server: s, options: o, log: log, routes: slices.Sorted(slices.Values(o.Routes))}, nil
}

func (o Options) server(routes []string) *server.Options {
	const patience = 10 // seconds for a handshake, which a loaded machine needs
	s := &server.Options{
		ServerName: o.Name, Host: o.Bind, Port: orRandom(o.ClientPort),
		Authorization: o.Token, AuthTimeout: patience,
		TLSConfig: o.TLS, TLSVerify: o.TLS != nil, TLSTimeout: patience,
		NoSigs: true, NoSystemAccount: o.Private, PingInterval: 10 * time.Second,
		// The default closes a connection on which eight links have their windows full.
		MaxPending: 1 << 30,
		// The default remembers 10,000, for a monitor that is off.
		MaxClosedClients: 1,
		Cluster: server.ClusterOpts{
			Name: o.Cluster, Host: o.Bind, Port: orRandom(o.RoutePort),
			Username: routeUser, Password: o.Password, AuthTimeout: patience,
			TLSConfig: o.TLS, TLSTimeout: patience,
			NoAdvertise: true, PoolSize: -1,
			Compression: server.CompressionOpts{Mode: server.CompressionOff},
			// A route that a partition cut is closed soon and dialled afresh,
			// rather than left to TCP's growing pauses.
			PingInterval: 2 * time.Second, MaxPingsOut: 3,
		},
	}
	if o.Store != "" {
		// The stream has the bound. Without SyncAlways, a power cut could undo two minutes of writes.
		s.JetStream, s.StoreDir, s.JetStreamMaxStore, s.JetStreamMaxMemory, s.SyncAlways = true, o.Store, 1<<60, 1<<20, true
	}
	if o.Alone {
		s.Cluster, s.DontListen = server.ClusterOpts{}, o.Bind == ""
		return s
	}
	if o.RoutePort != 0 {
		s.Cluster.Advertise = net.JoinHostPort(o.Advertise, strconv.Itoa(o.RoutePort))
	}
	for _, address := range routes {
		// The server would never dial a name for another address of this machine with its own
		// route port, which it takes for itself. It compares them as text, so a zero gets past.
		host, port, _ := net.SplitHostPort(address)
		s.Routes = append(s.Routes, &url.URL{Scheme: "nats-route", Host: net.JoinHostPort(host, "0"+port), User: url.UserPassword(routeUser, o.Password)})
	}
	return s
}

func orRandom(port int) int {
	if port == 0 {
		return server.RANDOM_PORT
	}
	return port
}

// Ports returns the ports on which the server listens, or would if it were not alone.
func (b *Broker) Ports() (client, route int) {
	if b.options.Alone {
		return b.options.ClientPort, b.options.RoutePort
	}
	return b.Addr().(*net.TCPAddr).Port, b.ClusterAddr().Port
}

// Route makes the server keep routes to the given addresses. It also dials, once, those
// that it learns of from them. A change refuses the connections that are in their handshake just then.
func (b *Broker) Route(addresses []string) error {
	addresses = slices.Compact(slices.Sorted(slices.Values(addresses)))
	if slices.Equal(addresses, b.routes) || b.options.Alone {
		return nil
	}
	b.log.reloading.Store(true)
	defer b.log.reloading.Store(false)
	if err := b.ReloadOptions(b.options.server(addresses)); err != nil {
		return fmt.Errorf("change NATS routes: %w", err)
	}
	b.routes = addresses
	return nil
}

// Stop ends the server and waits for it.
func (b *Broker) Stop() {
	b.Shutdown()
	b.WaitForShutdown()
}

// A logger passes the server's log on. Its errors are routine while nodes come
// and go, so only refusals and faults of the disk are warnings.
type logger struct {
	log       zerolog.Logger
	hide      *strings.Replacer
	fatal     chan string
	reloading atomic.Bool // refusals mean nothing meanwhile
}

var serious = []string{"certificate", "no space left", "out of space", "JetStream out of", "will be DISABLED", "corrupt"}

func (l *logger) Errorf(format string, v ...any) {
	text, level := l.hide.Replace(fmt.Sprintf(format, v...)), zerolog.DebugLevel
	if strings.Contains(text, "authentication error") && !l.reloading.Load() || slices.ContainsFunc(serious, func(word string) bool { return strings.Contains(text, word) }) {
		level = zerolog.WarnLevel
	}
	l.log.WithLevel(level).Str("part", "nats").Msg(text)
}

func (l *logger) Fatalf(format string, v ...any) {
	select {
	case l.fatal <- l.hide.Replace(fmt.Sprintf(format, v...)):
	default:
	}
}

func (l *logger) Warnf(format string, v ...any)   { l.Errorf(format, v...) }
func (l *logger) Noticef(format string, v ...any) { l.Errorf(format, v...) }
func (l *logger) Debugf(string, ...any)           {}
func (l *logger) Tracef(string, ...any)           {}
