package service

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"net/http"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/internal/bundle"
	"github.com/settle-solver/settle/internal/settings"
	"github.com/settle-solver/settle/problem"
	"github.com/settle-solver/settle/problem/param"
)

// An upload is a problem's files, and how to read and solve it.
type upload struct {
	settings.Call
	files   map[string][]byte
	example *example
	name    string
	paused  bool
	account string
}

// receive reads a multipart request into memory.
func receive(w http.ResponseWriter, r *http.Request) (*upload, error) {
	r.Body = http.MaxBytesReader(w, r.Body, largestUpload)
	parts, err := r.MultipartReader()
	if err != nil {
		return nil, problem.Invalid(`expected multipart/form-data, with "problem" files and "options"`)
	}
	u := &upload{files: map[string][]byte{}}
	u.Options.Seed = rand.Uint64N(1_000_000_000)
	for {
		part, err := parts.NextPart()
		if err == io.EOF { //nolint:errorlint // a wrapped one is a request that was cut short
			return u, nil
		}
		var data []byte
		if err == nil {
			data, err = io.ReadAll(part)
		}
		if err != nil {
			return nil, problem.Invalid("the upload is damaged: %w", err)
		}
		switch part.FormName() {
		case "problem":
			err = u.addFile(part.FileName(), data)
		case "options":
			err = u.setOptions(data)
		case "keep":
			err = u.setKeep(data)
		default:
			err = param.Unknown("part", part.FormName(), []string{"problem", "options", "keep"})
		}
		if err != nil {
			return nil, err
		}
	}
}

func (u *upload) addFile(name string, data []byte) error {
	name = path.Base(strings.ReplaceAll(name, `\`, "/"))
	switch _, twice := u.files[name]; {
	case name == "." || name == ".." || name == "/":
		return problem.Invalid("a problem file needs a name, which may tell its format")
	case twice:
		return problem.Invalid("two files are named %q", name)
	case len(u.files) == mostFiles:
		return problem.Invalid("an upload may have %d files at most", mostFiles)
	}
	u.files[name] = data
	return nil
}

// locate returns what to read, and its name: one file, the YAML files of one model, or else
// all as a folder.
func (u *upload) locate() (source, name string, err error) {
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(u.files)), func(name string) bool { return name == u.Input.Columns })
	has := func(extensions ...string) func(string) bool {
		return func(name string) bool { return slices.Contains(extensions, strings.ToLower(path.Ext(name))) }
	}
	models := slices.DeleteFunc(slices.Clone(names), has(".py", ".star"))
	switch {
	case (u.example == nil) == (len(names) == 0):
		return "", "", problem.Invalid(`send "problem" files or name an example, one of the two`)
	case u.example != nil:
		return u.example.spec, u.example.Title, nil
	case len(names) == 1 && bytes.Contains(u.files[names[0]][:min(200, len(u.files[names[0]]))], []byte(`"stop_reason"`)):
		return "", "", problem.Invalid("%s is a result, not a problem: send the problem, and this as the result to keep", names[0])
	case len(names) == 1:
		models = names
	case len(models) == 0 || len(slices.DeleteFunc(slices.Clone(models), has(".yaml", ".yml", ".json"))) > 0:
		return ".", fmt.Sprintf("%s and %d more", names[0], len(names)-1), nil
	}
	paths := slices.Clone(models)
	for i, name := range paths {
		if name == "-" || strings.HasPrefix(name, "gen:") { // it is a file all the same
			paths[i] = "./" + name
		}
	}
	u.Input.With = paths[1:]
	return paths[0], models[0], nil
}

// load reads the problem from the upload alone: no reader can see a file of this machine.
func (u *upload) load(ctx context.Context) (*problem.Problem, error) {
	source, name, err := u.locate()
	if err != nil {
		return nil, err
	}
	files := &bundle.Bundle{Files: u.files, Folders: map[string][]bundle.Entry{".": nil}}
	for _, name := range slices.Sorted(maps.Keys(u.files)) {
		files.Folders["."] = append(files.Folders["."], bundle.Entry{Base: name})
	}
	in, account := u.Input, new(strings.Builder)
	in.Files, in.Limits, in.Stdin, in.Account = files, inputLimits, strings.NewReader(""), account
	p, late, err := settle.LoadWithin(ctx, source, in, settle.Options{Timeout: readingTime})
	if late != nil {
		return nil, problem.Invalid("reading took longer than %v", readingTime)
	}
	if u.account = strings.TrimSpace(account.String()); err == nil {
		p.Name = fmt.Sprintf("%.200s", cmp.Or(u.name, name))
	}
	return p, err
}

// read takes its turn to receive an upload, and to read its problem.
func (s *Service) read(w http.ResponseWriter, r *http.Request) (*upload, *problem.Problem, error) {
	select {
	case s.readers <- struct{}{}:
		defer func() { <-s.readers }()
	case <-r.Context().Done():
		return nil, nil, r.Context().Err()
	}
	_ = http.NewResponseController(w).SetReadDeadline(time.Now().Add(5 * readingTime)) // not every writer has one
	u, err := receive(w, r)
	if err != nil {
		return nil, nil, err
	}
	if u.Simulate {
		u.Options.Simulate = &u.Network
	} else if n := u.Network; u.paused || n.Faults != nil || n.Delay+n.Jitter+n.CheckCost+n.MessageCost != 0 || n.Loss != 0 {
		return nil, nil, problem.Invalid("a delay, a fault or a pause needs the option simulate")
	} else {
		u.Options.Cluster = s.Cluster
	}
	p, err := u.load(r.Context())
	return u, p, err
}
