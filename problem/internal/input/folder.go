package input

import (
	"path/filepath"
	"slices"
	"strings"
)

// Stem returns a file's name in lower case, up to its first dot.
func Stem(name string) string {
	stem, _, _ := strings.Cut(filepath.Base(name), ".")
	return strings.ToLower(strings.TrimSpace(stem))
}

// Member reads as text the file of folder f that has the given stem and one of
// the extensions, in any letter case and perhaps compressed.
func (f File) Member(stem string, extensions ...string) (member File, found bool, err error) {
	entries, err := f.Entries()
	if err != nil {
		return member, false, err
	}
	var names []string
	for _, e := range entries {
		if Stem(e.Name()) == stem && slices.Contains(extensions, Extension(e.Name())) {
			names = append(names, e.Name())
		}
	}
	if len(names) == 0 {
		return member, false, nil
	}
	if len(names) > 1 {
		return member, true, f.Errorf(0, "both %s and %s are here: keep one", names[0], names[1])
	}
	member, err = OpenText(filepath.Join(f.Name, names[0]), f.Limits)
	return member, true, err
}

// Extension returns a name's last extension in lower case, but for that of a
// compressor.
func Extension(name string) string {
	name = strings.ToLower(name)
	if ext := filepath.Ext(name); slices.Contains([]string{".gz", ".xz", ".zst", ".zstd", ".bz2"}, ext) {
		name = strings.TrimSuffix(name, ext)
	}
	return filepath.Ext(name)
}
