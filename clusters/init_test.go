package clusters

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

func TestInitWritesAClusterThatCanGrow(t *testing.T) {
	t.Parallel()
	dir, hosts := t.TempDir(), freeAddresses(3)
	first, err := Init(dir, hosts[:2])
	check(t, err)
	later, err := Init(dir, hosts)
	check(t, err)
	if len(first) != 3 || len(later) != 1 {
		t.Fatalf("wrote %v and then %v", first, later)
	}
	for _, path := range []string{first[0], first[1], later[0]} {
		serve(t, read(t, path))
	}
	newRun(t, connect(t, read(t, first[2]), 3)).start().circle()

	files, err := filepath.Glob(filepath.Join(dir, "*", "*"))
	check(t, err)
	for _, file := range files {
		info, err := os.Stat(file)
		check(t, err)
		if info.Mode().Perm()&0o077 != 0 && runtime.GOOS != "windows" {
			t.Errorf("others can read %s", file)
		}
	}
}

func TestInitAdvertisesNames(t *testing.T) {
	c := read(t, guardedFiles(t, []string{"ada.example", "bo.example:7500"})[1])
	if c.listen != (address{"0.0.0.0", 7500}) || c.advertise != "bo.example" || len(c.peers) != 1 {
		t.Errorf("the node file gives %+v", c)
	}
	check(t, c.keys.tls.Certificates[0].Leaf.VerifyHostname("bo.example"))
}

func TestInitRefusals(t *testing.T) {
	dir := t.TempDir()
	for want, hosts := range map[string][]string{
		"at least one host": nil,
		"no address":        {"../up"},
		"cannot reach":      {"0.0.0.0"},
		"shares a port":     {"a", "a:7402"},
	} {
		_, err := Init(dir, hosts)
		wantError(t, err, want)
	}
	if entries, _ := os.ReadDir(dir); len(entries) > 0 {
		t.Errorf("a refusal left %v", entries)
	}
	_, err := Init(dir, []string{"a"})
	check(t, err)
	check(t, os.RemoveAll(filepath.Join(dir, authorityFolder)))
	_, err = Init(dir, []string{"a", "b"})
	wantError(t, err, "put it back")
}

func TestInitGivesEachNodeAStoreAndAMonitor(t *testing.T) {
	hosts := []string{"127.0.0.1:7400", "localhost:7403", "10.0.0.1"}
	for i, want := range []string{"127.0.0.1:7406", "127.0.0.1:7407", "127.0.0.1:7403"} {
		path := guardedFiles(t, hosts)[i]
		if c := read(t, path); c.monitor != want || c.store != filepath.Join(filepath.Dir(path), storeFolder) {
			t.Errorf("%s has the monitor %s and the store %s", hosts[i], c.monitor, c.store)
		}
	}
	paths, err := Layout{Hosts: []string{"nodes.example"}, DNS: true, Storeless: true}.Init(t.TempDir())
	check(t, err)
	if c := read(t, paths[0]); c.store != "" || c.advertise != automatic || c.keys.tls.ServerName != "nodes.example" || len(c.others()) != 1 {
		t.Errorf("the node file gives %+v", c)
	}
	_, err = Layout{Hosts: []string{"10.0.0.1"}, DNS: true}.Init(t.TempDir())
	wantError(t, err, "the one DNS name")
}
