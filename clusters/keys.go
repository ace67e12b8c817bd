package clusters

import (
	"crypto/hmac"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"encoding/hex"
	"fmt"
	"os"
	"strings"

	"github.com/nats-io/nats.go"

	"github.com/settle-solver/settle/clusters/internal/bus"
	"github.com/settle-solver/settle/clusters/internal/store"
	"github.com/settle-solver/settle/problem/formats"
)

const shortestSecret = 16

// keys are what admits a process to its cluster.
type keys struct {
	secret string      // may be empty on loopback
	tls    *tls.Config // may be nil; serves both ends of a connection
}

func (k *keys) readSecret(path string) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if data, err = formats.DecodeText(path, data); err != nil {
		return fmt.Errorf("%s must hold text; `openssl rand -hex 32` makes a good secret", path)
	}
	if k.secret = strings.TrimSpace(string(data)); len(k.secret) < shortestSecret {
		return fmt.Errorf("%s must hold at least %d characters; `openssl rand -hex 32` makes a good secret", path, shortestSecret)
	}
	return nil
}

// readTLS takes the name that all nodes' certificates have, if not each its own host.
func (k *keys) readTLS(ca, cert, key, name string) error {
	pair, err := tls.LoadX509KeyPair(cert, key)
	if err != nil {
		return err
	}
	data, err := os.ReadFile(ca)
	if err != nil {
		return err
	}
	authority := x509.NewCertPool()
	if !authority.AppendCertsFromPEM(data) {
		return fmt.Errorf("%s holds no PEM certificate", ca)
	}
	k.tls = &tls.Config{
		Certificates: []tls.Certificate{pair}, RootCAs: authority, ServerName: name,
		ClientCAs: authority, ClientAuth: tls.RequireAndVerifyClientCert, MinVersion: tls.VersionTLS12,
	}
	return nil
}

// key derives the key for one purpose. The secret itself is never sent, and a
// token overheard on a network without TLS opens neither gossip nor messages.
func (c Config) key(purpose string) []byte {
	mac := hmac.New(sha256.New, []byte(c.keys.secret))
	mac.Write([]byte("settle/" + c.cluster + "/" + purpose))
	return mac.Sum(nil)
}

func (c Config) clientToken() string   { return hex.EncodeToString(c.key("clients")) }
func (c Config) routePassword() string { return hex.EncodeToString(c.key("routes")) }

func (c Config) storeOn(conn *nats.Conn) *store.Store {
	return store.New(conn, store.Options{Cluster: c.cluster, Key: [sha256.Size]byte(c.key("store"))})
}

func (c Config) busOptions() bus.Options {
	return bus.Options{Cluster: c.cluster, Key: [sha256.Size]byte(c.key("messages")), Version: c.version}
}
