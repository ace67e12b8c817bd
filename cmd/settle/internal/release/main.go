// Command release builds settle for some systems, and packs each binary with the manual.
// It runs in the root of a clone. An archive is named by the version that Go stamps on its
// binary: the commit's tag, or else its date and hash.
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"debug/buildinfo"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// Proto.Actor needs 64 bits.
var targets = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64"}

// companions are packed beside the binary, as far as git tracks them.
var companions = []string{"README.md", "LICENSE", "docs", "cluster-config"}

func main() {
	out := flag.String("out", "dist", "the folder for the archives")
	flag.Parse()
	if log.SetFlags(0); flag.NArg() > 0 {
		targets = flag.Args()
	}
	if err := release(*out, targets); err != nil {
		log.Fatal(err)
	}
}

func release(out string, targets []string) error {
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, target := range targets {
		name, archive, err := build(target)
		if err == nil {
			err = os.WriteFile(filepath.Join(out, name), archive, 0o666)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
		fmt.Println(filepath.Join(out, name))
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), sums.Bytes(), 0o666)
}

func build(target string) (name string, archive []byte, err error) {
	system, processor, ok := strings.Cut(target, "/")
	if !ok {
		return "", nil, errors.New("expected a target such as linux/amd64")
	}
	stage, err := os.MkdirTemp("", "settle-release")
	if err != nil {
		return "", nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(stage)) }()
	binary := filepath.Join(stage, "settle")
	if system == "windows" {
		binary += ".exe"
	}
	cmd := exec.Command("go", "build", "-trimpath", "-buildvcs=true", "-o", binary, "./cmd/settle")
	cmd.Env, cmd.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+processor), os.Stderr
	if err := cmd.Run(); err != nil {
		return "", nil, err
	}
	info, err := buildinfo.ReadFile(binary)
	if err != nil {
		return "", nil, err
	}
	name = strings.Join([]string{"settle", info.Main.Version, system, processor}, "-")
	if err := gather(stage, name, binary); err != nil {
		return "", nil, err
	}
	return pack(name, os.DirFS(stage), system == "windows")
}

// gather moves the binary into a new folder of the stage, and copies its companions there.
func gather(stage, folder, binary string) error {
	list, err := exec.Command("git", append([]string{"ls-files", "-z", "--"}, companions...)...).Output()
	if err != nil {
		return fmt.Errorf("a release is made in a git clone: %w", err)
	}
	for file := range strings.SplitSeq(strings.TrimSuffix(string(list), "\x00"), "\x00") {
		path := filepath.Join(stage, folder, file)
		data, err := os.ReadFile(file)
		if err := errors.Join(err, os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, data, 0o644)); err != nil {
			return err
		}
	}
	return os.Rename(binary, filepath.Join(stage, folder, filepath.Base(binary)))
}

func pack(name string, files fs.FS, zipped bool) (string, []byte, error) {
	var b bytes.Buffer
	if zipped {
		w := zip.NewWriter(&b)
		err := errors.Join(w.AddFS(files), w.Close())
		return name + ".zip", b.Bytes(), err
	}
	z := gzip.NewWriter(&b)
	w := tar.NewWriter(z)
	err := errors.Join(w.AddFS(files), w.Close(), z.Close())
	return name + ".tar.gz", b.Bytes(), err
}
