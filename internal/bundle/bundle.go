// Package bundle carries a problem's files to another machine. A [Recorder] notes what a
// reader opens, and the [Bundle] that it makes shows a reader the same, and nothing else.
package bundle

import (
	"bytes"
	"io/fs"
	"path"
	"time"
)

// A Bundle is files and folders by their cleaned paths, which need not be relative.
type Bundle struct {
	Files   map[string][]byte
	Folders map[string][]Entry
}

// An Entry is one name in a folder. The bundle has its content only if that was read.
type Entry struct {
	Base   string
	Folder bool
}

// Open implements [fs.FS].
func (b *Bundle) Open(name string) (fs.File, error) {
	data, isFile := b.Files[path.Clean(name)]
	_, isFolder := b.Folders[path.Clean(name)]
	if !isFile && !isFolder {
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
	}
	return file{bytes.NewReader(data), info{Entry{path.Base(name), isFolder}, int64(len(data))}}, nil
}

// ReadDir implements [fs.ReadDirFS].
func (b *Bundle) ReadDir(name string) (list []fs.DirEntry, err error) {
	entries, found := b.Folders[path.Clean(name)]
	if !found {
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
	}
	for _, e := range entries {
		list = append(list, fs.FileInfoToDirEntry(info{Entry: e}))
	}
	return list, nil
}

type file struct {
	*bytes.Reader
	info info
}

func (f file) Stat() (fs.FileInfo, error) { return f.info, nil }
func (file) Close() error                 { return nil }

type info struct {
	Entry
	size int64
}

func (i info) Name() string     { return i.Base }
func (i info) Size() int64      { return i.size }
func (i info) IsDir() bool      { return i.Folder }
func (info) ModTime() time.Time { return time.Time{} }
func (info) Sys() any           { return nil }

func (i info) Mode() fs.FileMode {
	if i.Folder {
		return fs.ModeDir | 0o555
	}
	return 0o444
}
