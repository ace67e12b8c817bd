package clusters

import (
	"context"
	"errors"
	"fmt"
	"net"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
)

const dialTimeout = 2 * time.Second

// natsOptions returns what every connection has in common.
func (c Config) natsOptions(more ...nats.Option) []nats.Option {
	options := []nats.Option{
		nats.Name("settle"), nats.Timeout(dialTimeout), nats.SkipHostLookup(),
		// Publish writes at once, rather than waking a goroutine to do so.
		nats.WriteBufferSize(1),
		nats.CustomInboxPrefix("settle." + c.cluster + ".answers"),
		// The default prints. A client finds the error in LastError.
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}),
	}
	if c.nats == "" {
		options = append(options, nats.Token(c.clientToken()))
	}
	return append(options, more...)
}

// A line is a NATS connection that lasts as long as its context.
type line struct {
	ctx context.Context

	mu     sync.Mutex
	socket net.Conn
	err    error // of the last dial
}

// Dial implements nats.CustomDialer.
func (l *line) Dial(network, address string) (net.Conn, error) {
	socket, err := (&net.Dialer{Timeout: dialTimeout}).DialContext(l.ctx, network, address)
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.err = err; err != nil {
		return nil, err
	}
	if l.socket = socket; l.ctx.Err() != nil {
		socket.Close()
	}
	return brittle{socket}, nil
}

// A brittle socket closes when a write fails. The library would go on with it after a
// timeout, and hold the connection's lock for as long again at each message.
type brittle struct{ net.Conn }

func (b brittle) Write(data []byte) (int, error) {
	n, err := b.Conn.Write(data)
	if err != nil {
		b.Close()
	}
	return n, err
}

// cause restores a refused connection, which the library calls "no servers".
func (l *line) cause(err error) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if errors.Is(err, nats.ErrNoServers) && l.err != nil {
		return l.err
	}
	return err
}

// cut closes the socket beneath the connection. Nothing else frees a writer that
// a frozen peer has blocked, and nats.Conn.Close would wait for that writer.
func (l *line) cut() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.socket != nil {
		l.socket.Close()
	}
}

// dial connects to a NATS server until ctx ends.
func (c Config) dial(ctx context.Context, url string, more ...nats.Option) (*nats.Conn, error) {
	l := &line{ctx: ctx}
	stop := context.AfterFunc(ctx, l.cut)
	options := append(c.natsOptions(more...), nats.SetCustomDialer(l))
	if c.keys.tls != nil {
		options = append(options, nats.Secure(c.keys.tls))
	}
	conn, err := nats.Connect(url, options...)
	// A node refuses the right secret too, at the moment when it changes its routes.
	for retries := 2; retries > 0 && c.nats == "" && errors.Is(err, nats.ErrAuthorization); retries-- {
		conn, err = nats.Connect(url, options...)
	}
	if err != nil {
		stop()
		return nil, fmt.Errorf("%s: %w", public(url), c.explain(l.cause(err)))
	}
	context.AfterFunc(ctx, conn.Close)
	return conn, nil
}

// explain adds the way out to the errors that a wrong node file causes.
func (c Config) explain(err error) error {
	switch {
	case errors.Is(err, nats.ErrAuthorization) && c.nats == "":
		return errors.New("the node refused the secret; secret_file and cluster must be the same as in its file")
	case errors.Is(err, nats.ErrSecureConnWanted):
		return errors.New("it does not use TLS; remove the tls section, or add one there")
	case errors.Is(err, nats.ErrTLS) && c.keys.tls == nil:
		return fmt.Errorf("it needs TLS; add a tls section (%w)", err)
	default:
		return err
	}
}
