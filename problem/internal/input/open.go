package input

import (
	"bytes"
	"compress/bzip2"
	"errors"
	"io"
	"io/fs"
	"path/filepath"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/settle-solver/settle/internal/flat"
)

// Open reads a file, and decompresses it if need be.
func Open(path string, limits Limits) (File, error) {
	f := File{Name: path, Limits: limits}
	r, err := limits.files().Open(filepath.ToSlash(path))
	if err != nil {
		return f, f.Wrap(Cause(err))
	}
	defer r.Close()
	var size int64
	if info, err := r.Stat(); err == nil {
		size = info.Size()
	}
	if err := limits.Check(Bytes, size, "bytes"); err != nil {
		return f, f.Wrap(err)
	}
	return f.fill(r, size)
}

// OpenText is Open and then [File.Text].
func OpenText(path string, limits Limits) (File, error) {
	f, err := Open(path, limits)
	if err != nil {
		return f, err
	}
	return f.Text()
}

// Read is Open for a stream.
func Read(name string, r io.Reader, limits Limits) (File, error) {
	return File{Name: name, Limits: limits, Stream: true}.fill(r, 0)
}

// Cause strips the path from a file system's error, as ours name it already.
func Cause(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}

func (f File) fill(r io.Reader, size int64) (File, error) {
	var err error
	if f.Data, err = f.readAll(r, size); err != nil {
		return f, f.Wrap(err)
	}
	unpacked, method, err := decompressor(f.Data)
	if method == "" {
		return f, nil
	}
	if err == nil {
		defer unpacked.Close()
		f.Data, err = f.readAll(unpacked, 0)
	}
	if err != nil {
		return f, f.Errorf(0, "cannot unpack %s: %w", method, err)
	}
	return f, nil
}

func (f File) readAll(r io.Reader, size int64) ([]byte, error) {
	limit := f.Limits.Int(Bytes)
	r = io.LimitReader(r, limit+1)
	var data []byte
	var err error
	if size > 0 {
		buf := bytes.NewBuffer(flat.Make[byte](int(size) + bytes.MinRead)[:0])
		_, err = buf.ReadFrom(r)
		data = buf.Bytes()
	} else {
		data, err = io.ReadAll(r)
	}
	if int64(len(data)) > limit {
		return nil, errors.New("too many bytes: " + f.Limits.Explain(Bytes))
	}
	return data, Cause(err)
}

// decompressor goes by the first bytes. The method is empty for plain data.
func decompressor(data []byte) (r io.ReadCloser, method string, err error) {
	packed := bytes.NewReader(data)
	switch {
	case bytes.HasPrefix(data, []byte("\x1f\x8b")):
		r, err = gzip.NewReader(packed)
		return r, "gzip", err
	case bytes.HasPrefix(data, []byte("\xfd7zXZ\x00")):
		stream, err := xz.NewReader(packed)
		return io.NopCloser(stream), "xz", err
	case bytes.HasPrefix(data, []byte("\x28\xb5\x2f\xfd")):
		stream, err := zstd.NewReader(packed, zstd.WithDecoderConcurrency(1))
		if err != nil {
			return nil, "zstd", err
		}
		return stream.IOReadCloser(), "zstd", nil
	case bytes.HasPrefix(data, []byte("BZh")) && len(data) > 10 && string(data[4:10]) == "1AY&SY":
		return io.NopCloser(bzip2.NewReader(packed)), "bzip2", nil
	}
	return nil, "", nil
}
