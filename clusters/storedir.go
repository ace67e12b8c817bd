package clusters

import (
	"context"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"strings"

	"github.com/nats-io/nats.go"

	"github.com/settle-solver/settle/clusters/internal/broker"
	"github.com/settle-solver/settle/clusters/internal/store"
	"github.com/settle-solver/settle/internal/atomicfile"
)

// A storeDir is the folder in which a node keeps its share of the store.
//
// JetStream has no group of one. So a node without peers keeps jobs by itself. When it first
// meets another with a store it starts anew with routes, and hands its jobs to the group.
type storeDir struct {
	Format int `json:"format"`
	// Server is the node's name in JetStream's group. It follows from the node file, so that
	// a node that has lost its folder comes back as itself.
	Server string `json:"server"`
	// Owner tells the cluster and its secret from others.
	Owner string `json:"owner"`
	// Shared says that the node has been in a group.
	Shared bool `json:"shared"`

	folder string
	alone  bool
}

// The contents of a storeDir.
const (
	storeDirFile = "store.json"
	lockFile     = "lock"
	aloneFolder  = "alone"
	sharedFolder = "shared"
)

func (d *storeDir) file(name string) string { return filepath.Join(d.folder, name) }

// path returns JetStream's folder.
func (d *storeDir) path() string {
	if d.alone {
		return d.file(aloneFolder)
	}
	return d.file(sharedFolder)
}

func (n *node) openStoreDir() error {
	c := n.config
	if c.store == "" {
		return nil
	} else if c.nats != "" {
		n.log.Warn().Msg("store is not used: with an external NATS server, jobs are kept there")
		return nil
	}
	d := &storeDir{folder: c.store}
	lock, err := d.lock()
	if err != nil {
		return c.invalid("store: %w", err)
	}
	n.closers = append(n.closers, func() { lock.Close() })
	if err := d.read(c, n.card.Address(c.listen.port)); err != nil {
		return c.invalid("store: %s: %w", c.store, err)
	}
	d.alone, n.storeDir = !d.Shared && !c.routed && len(c.others()) == 0, d
	return nil
}

// expected counts the nodes that the file names, this one included.
func (c Config) expected() int {
	ctx, cancel := context.WithTimeout(context.Background(), dialTimeout)
	defer cancel()
	nodes := 1
	for _, peer := range c.others() {
		ips, _ := net.DefaultResolver.LookupIP(ctx, "ip4", peer.host) // a name that is not known yet counts once
		nodes += max(1, len(ips)-1)                                   // one for many includes this node
	}
	return nodes
}

func (d *storeDir) lock() (*os.File, error) {
	if err := os.MkdirAll(d.folder, 0o700); err != nil {
		return nil, err
	}
	lock, err := os.OpenFile(d.file(lockFile), os.O_RDWR|os.O_CREATE, 0o600)
	if err == nil && atomicfile.Taken(lock) {
		lock.Close()
		return nil, fmt.Errorf("another node is using %s; give each a folder of its own", d.folder)
	}
	return lock, err
}

func (d *storeDir) read(c Config, address string) error {
	owner := hex.EncodeToString(c.key("store folder")[:8])
	data, err := os.ReadFile(d.file(storeDirFile))
	if errors.Is(err, fs.ErrNotExist) {
		name := strings.NewReplacer(".", "-", ":", "-").Replace(c.nodeName())
		d.Format, d.Owner, d.Server = store.Format, owner, fmt.Sprintf("%s-%08x", name, crc32.ChecksumIEEE([]byte(address)))
		return d.write()
	} else if err != nil {
		return err
	}
	switch err := json.Unmarshal(data, d); {
	case d.Format > store.Format:
		return fmt.Errorf("it has format %d, and this release reads up to %d", d.Format, store.Format)
	case err != nil || d.Format < 1 || d.Server == "":
		return fmt.Errorf("%s is damaged, or is not settle's; choose another folder", storeDirFile)
	case d.Owner != owner:
		return errors.New("its jobs were stored under another cluster name or secret; put those back, or choose another folder")
	}
	return nil
}

func (d *storeDir) write() error {
	return atomicfile.Write(d.file(storeDirFile), 0o600, func(w io.Writer) error { return json.NewEncoder(w).Encode(d) })
}

// share notes that the node is in a group, and hands over the jobs that it had kept alone.
func (d *storeDir) share(ctx context.Context, c Config, shared *store.Store, provide func() error) error {
	if !d.Shared {
		if d.Shared = true; d.write() != nil {
			d.Shared = false
		}
	}
	if _, err := os.Stat(d.file(aloneFolder)); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	err := d.openAlone(c, func(own *store.Store) error {
		_, err := own.Usage(ctx)
		if errors.Is(err, store.ErrNotFound) {
			return nil
		} else if err = errors.Join(err, provide()); err != nil {
			return err
		}
		return own.CopyTo(ctx, shared)
	})
	if err != nil {
		return err
	}
	return os.RemoveAll(d.file(aloneFolder))
}

func (d *storeDir) openAlone(c Config, use func(*store.Store) error) error {
	b, err := broker.Start(broker.Options{Name: d.Server, Store: d.file(aloneFolder), Alone: true, Token: c.clientToken(), Password: c.routePassword()})
	if err != nil {
		return err
	}
	defer b.Stop()
	conn, err := nats.Connect("", c.natsOptions(nats.InProcessServer(b))...)
	if err != nil {
		return err
	}
	defer conn.Close()
	return use(c.storeOn(conn))
}
