package main

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestCheckingAnOutputLeavesItsLink(t *testing.T) {
	dir := t.TempDir()
	link, target := filepath.Join(dir, "latest.json"), filepath.Join(dir, "plan.json")
	if err := os.Symlink(target, link); err != nil {
		t.Skip(err)
	}
	if err := checkOutputs(nil, link); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Readlink(link); err != nil {
		t.Errorf("the link has gone: %v", err)
	}
	if _, err := os.Stat(target); err == nil {
		t.Error("the check has left a file")
	}
}

func TestAnOutputIsReplacedWholeOrNotAtAll(t *testing.T) {
	dir := t.TempDir()
	path, link := filepath.Join(dir, "plan.json"), filepath.Join(dir, "latest.json")
	if err := errors.Join(os.WriteFile(path, []byte("old"), 0o600), os.Chmod(path, 0o660), os.Symlink(path, link)); err != nil {
		t.Fatal(err)
	}
	for _, step := range []struct {
		to, text string
		failure  error
		want     string
	}{
		{path, strings.Repeat("x", 1<<16), errors.New("the disk is full"), "old"},
		{path, "new", nil, "new"},
		{link, "linked", nil, "linked"},
	} {
		err := writeFile(step.to, func(w io.Writer) error {
			_, err := io.WriteString(w, step.text)
			return errors.Join(err, step.failure)
		})
		if got, _ := os.ReadFile(path); !errors.Is(err, step.failure) || string(got) != step.want {
			t.Fatalf("the file holds %.20q with the error %v, want %q with %v", got, err, step.want, step.failure)
		}
		if info, err := os.Stat(path); err != nil || info.Mode() != 0o660 {
			t.Errorf("the file has lost its permissions: %v, %v", info, err)
		}
		if files, _ := os.ReadDir(dir); len(files) != 2 {
			t.Errorf("the folder holds %v", files)
		}
	}
}
