package bundle

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
)

// Disk is the machine's own files, under any path that the system takes.
type Disk struct{}

// Open implements [fs.FS].
func (Disk) Open(name string) (fs.File, error) { return os.Open(name) }

// Stat implements [fs.StatFS]. To open a pipe only to look at it would end its writer.
func (Disk) Stat(name string) (fs.FileInfo, error) { return os.Stat(name) }

// ReadDir implements [fs.ReadDirFS].
func (Disk) ReadDir(name string) ([]fs.DirEntry, error) { return os.ReadDir(name) }

// OpenUnder opens a file to which neither its name nor a link may lead out of a folder.
func (Disk) OpenUnder(folder, name string) (fs.File, error) { return os.OpenInRoot(folder, name) }

// A Recorder is a [Disk] that copies what is read into a bundle. One goroutine may use it.
type Recorder struct {
	Disk
	Bundle *Bundle
}

// NewRecorder returns one with an empty bundle.
func NewRecorder() *Recorder {
	return &Recorder{Bundle: &Bundle{Files: map[string][]byte{}, Folders: map[string][]Entry{}}}
}

// Open implements [fs.FS].
func (r *Recorder) Open(name string) (fs.File, error) {
	f, err := r.Disk.Open(name)
	return r.follow(f, name), err
}

// OpenUnder is as for a [Disk].
func (r *Recorder) OpenUnder(folder, name string) (fs.File, error) {
	f, err := r.Disk.OpenUnder(folder, name)
	return r.follow(f, filepath.ToSlash(filepath.Join(folder, name))), err
}

// ReadDir implements [fs.ReadDirFS].
func (r *Recorder) ReadDir(name string) ([]fs.DirEntry, error) {
	list, err := r.Disk.ReadDir(name)
	entries := make([]Entry, len(list))
	for i, e := range list {
		entries[i] = Entry{e.Name(), e.IsDir()}
	}
	if err == nil {
		r.Bundle.Folders[path.Clean(name)] = entries
	}
	return list, err
}

func (r *Recorder) follow(f fs.File, name string) fs.File {
	return &followed{File: f, into: r.Bundle, name: path.Clean(name)}
}

// A followed file joins its bundle when it is closed.
type followed struct {
	fs.File
	into *Bundle
	name string
	data []byte
}

func (f *followed) Read(p []byte) (int, error) {
	n, err := f.File.Read(p)
	f.data = append(f.data, p[:n]...)
	return n, err
}

func (f *followed) Close() error {
	f.into.Files[f.name] = f.data
	return f.File.Close()
}
