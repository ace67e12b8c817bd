package main

import (
	"os"
	"path/filepath"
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
