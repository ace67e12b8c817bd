package clusters

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/settle-solver/settle/clusters/internal/authority"
	"github.com/settle-solver/settle/problem"
)

// The folders of Init that are not a host's.
const (
	authorityFolder = "authority"
	clientFolder    = "client"
)

// storeFolder is in each host's.
const storeFolder = "store"

// Init writes a folder under dir for each host (HOST or HOST:PORT), and one for
// clients, each with a node file, the secret and certificates for mutual TLS. It
// returns the node files that it wrote.
//
// It changes no folder that exists. Called again with a longer list, it writes
// folders for the new hosts, with the same secret and authority.
func Init(dir string, hosts []string) ([]string, error) { return Layout{Hosts: hosts}.Init(dir) }

// A Layout is a cluster to write the files of.
type Layout struct {
	Hosts []string
	// DNS says that the one host is a name for all nodes, which have the same folder.
	DNS bool
	// Storeless leaves out the store, and so detached jobs.
	Storeless bool
}

// Init is as the function [Init].
func (l Layout) Init(dir string) ([]string, error) {
	members, err := parseHosts(l.Hosts)
	if err != nil {
		return nil, err
	} else if l.DNS && (len(members) > 1 || net.ParseIP(members[0].host) != nil) {
		return nil, problem.Invalid("give the one DNS name that stands for all nodes, and no address")
	}
	secret, ca, err := openAuthority(filepath.Join(dir, authorityFolder))
	if err != nil {
		return nil, err
	}
	var written []string
	for _, m := range append(members, address{}) {
		folder := filepath.Join(dir, m.folder())
		if _, err := os.Lstat(folder); err == nil {
			continue
		}
		cert, key, err := ca.Issue(m.host)
		if err != nil {
			return written, err
		}
		name, content := l.file(m, members)
		files := map[string][]byte{name: content, "secret": secret, "ca.pem": ca.Cert, "cert.pem": cert, "key.pem": key}
		err = writeFolder(folder, files)
		if err == nil && m.host != "" && !l.Storeless { // a container or systemd needs the place to be there
			err = os.Mkdir(filepath.Join(folder, storeFolder), 0o700)
		}
		if err != nil {
			return written, err
		}
		written = append(written, filepath.Join(folder, name))
	}
	return written, nil
}

func parseHosts(hosts []string) ([]address, error) {
	if len(hosts) == 0 {
		return nil, problem.Invalid("a cluster needs at least one host")
	}
	var members []address
	for _, host := range hosts {
		m, err := parseAddress(host)
		overlaps := func(other address) bool {
			return strings.EqualFold(other.host, m.host) && max(other.port-m.port, m.port-other.port) <= gossipOffset
		}
		switch {
		case err != nil:
			return nil, &problem.InputError{Err: err}
		case net.ParseIP(m.host).IsUnspecified():
			return nil, problem.Invalid("others cannot reach a node at %s; give the machine's name or address", m.host)
		case slices.ContainsFunc(members, overlaps):
			return nil, problem.Invalid("%s shares a port with an earlier host; each node takes three ports in a row", host)
		}
		members = append(members, m)
	}
	return members, nil
}

// folder names the folder of a host, or for the zero address that of clients.
func (a address) folder() string {
	name := strings.NewReplacer(":", "_", "%", "_", "/", "_").Replace(a.host)
	switch {
	case name == "":
		return clientFolder
	case a.port != defaultPort || name == clientFolder || name == authorityFolder:
		return name + "-" + strconv.Itoa(a.port)
	default:
		return name
	}
}

// file returns the node file of a host, or for the zero address that of clients.
func (l Layout) file(a address, members []address) (name string, content []byte) {
	name, content = "client.yaml", fmt.Appendf(nil, "format: %d\n", fileFormat)
	if a.host != "" {
		name, content = "node.yaml", l.appendNode(content, a, members)
	}
	if peers := slices.DeleteFunc(slices.Clone(members), func(m address) bool { return m == a && !l.DNS }); len(peers) > 0 {
		content = append(content, "peers:\n"...)
		for _, peer := range peers {
			content = fmt.Appendf(content, "  - %q\n", peer.at(0))
		}
	}
	if content = append(content, "secret_file: secret\ntls:\n  ca: ca.pem\n  cert: cert.pem\n  key: key.pem\n"...); l.DNS {
		content = fmt.Appendf(content, "  name: %q\n", members[0].host)
	}
	return name, content
}

func (l Layout) appendNode(content []byte, a address, members []address) []byte {
	anywhere := address{"0.0.0.0", a.port}.at(0)
	if !l.DNS {
		content = fmt.Appendf(content, "name: %q\n", a.folder()[:min(len(a.folder()), 64)])
	}
	switch {
	case l.DNS:
		content = fmt.Appendf(content, "listen: %q\nadvertise: %s\n", anywhere, automatic)
	case net.ParseIP(a.host) != nil || a.host == "localhost":
		content = fmt.Appendf(content, "listen: %q\n", a.at(0))
	default: // on its own machine, a name often stands for loopback
		content = fmt.Appendf(content, "listen: %q\nadvertise: %q\n", anywhere, a.host)
	}
	if !l.Storeless {
		content = fmt.Appendf(content, "store: %s\n", storeFolder)
	}
	if monitor := monitors(members)[a]; monitor.port <= 65535 {
		content = fmt.Appendf(content, "monitor: %q\n", monitor.at(0))
	}
	return content
}

// monitors gives each node the first port after its own, on loopback, that no other on its
// machine has. Addresses in 127.0.0.0/8 are all one machine's, but each has its own ports.
func monitors(members []address) map[address]address {
	local := func(a address) address {
		if a.host == "localhost" {
			a.host = "127.0.0.1"
		}
		return a
	}
	taken, chosen := map[address]bool{}, map[address]address{}
	for _, m := range members {
		for offset := range gossipOffset + 1 {
			taken[local(address{m.host, m.port + offset})] = true
		}
	}
	for _, m := range members {
		at := local(m)
		for taken[at] {
			at.port++
		}
		if taken[at] = true; !net.ParseIP(at.host).IsLoopback() {
			at.host = "127.0.0.1"
		}
		chosen[m] = at
	}
	return chosen
}

// openAuthority reads the secret and the authority, which it makes the first time.
func openAuthority(folder string) (secret []byte, ca *authority.Authority, err error) {
	if _, err := os.Lstat(folder); errors.Is(err, fs.ErrNotExist) {
		if others, _ := filepath.Glob(filepath.Join(filepath.Dir(folder), "*", "ca.pem")); len(others) > 0 {
			return nil, nil, problem.Invalid("%s is missing, so new hosts could not join those beside it; put it back, or choose another folder", folder)
		}
		if ca, err = authority.New(); err != nil {
			return nil, nil, err
		}
		secret = []byte(rand.Text() + rand.Text() + "\n")
		return secret, ca, writeFolder(folder, map[string][]byte{"secret": secret, "ca.pem": ca.Cert, "ca-key.pem": ca.Key})
	}
	secret, errSecret := os.ReadFile(filepath.Join(folder, "secret"))
	cert, errCert := os.ReadFile(filepath.Join(folder, "ca.pem"))
	key, errKey := os.ReadFile(filepath.Join(folder, "ca-key.pem"))
	ca, err = authority.Load(cert, key)
	if err := cmp.Or(errSecret, errCert, errKey, err); err != nil {
		return nil, nil, &problem.InputError{File: folder, Err: fmt.Errorf("%w; restore the folder, or choose another for a new cluster", err)}
	}
	return secret, ca, nil
}

// writeFolder writes a private folder, whole or not at all.
func writeFolder(folder string, files map[string][]byte) error {
	if err := os.MkdirAll(filepath.Dir(folder), 0o700); err != nil {
		return err
	}
	draft, err := os.MkdirTemp(filepath.Dir(folder), ".draft")
	if err != nil {
		return err
	}
	defer os.RemoveAll(draft)
	for name, data := range files {
		if err := os.WriteFile(filepath.Join(draft, name), data, 0o600); err != nil {
			return err
		}
	}
	return os.Rename(draft, folder)
}
