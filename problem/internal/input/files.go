package input

import (
	"errors"
	"io/fs"
	"path/filepath"

	"github.com/settle-solver/settle/internal/bundle"
)

func (l Limits) files() fs.FS {
	if l.Files == nil {
		return bundle.Disk{}
	}
	return l.Files
}

// IsFolder reports whether there is a folder at path.
func (l Limits) IsFolder(path string) bool {
	info, err := fs.Stat(l.files(), filepath.ToSlash(path))
	return err == nil && info.IsDir()
}

// Entries lists folder f by name.
func (f File) Entries() ([]fs.DirEntry, error) {
	entries, err := fs.ReadDir(f.Limits.files(), filepath.ToSlash(f.Name))
	return entries, f.Wrap(Cause(err))
}

// OpenUnder opens a file to which neither its path nor a link may lead out of a folder.
func (l Limits) OpenUnder(folder, path string) (fs.File, error) {
	if linked, ok := l.files().(interface {
		OpenUnder(folder, path string) (fs.File, error)
	}); ok {
		return linked.OpenUnder(folder, path)
	}
	if !filepath.IsLocal(path) {
		return nil, errors.New("path escapes from parent")
	}
	return l.files().Open(filepath.ToSlash(filepath.Join(folder, path)))
}
