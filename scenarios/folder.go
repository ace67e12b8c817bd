package scenarios

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/settle-solver/settle/internal/atomicfile"
	"github.com/settle-solver/settle/problem"
)

// folderFormat is the version of study folders.
const folderFormat = 1

// The files of a study. Only the first two are read again.
const (
	manifestFile = "study.json"
	journalFile  = "trials.jsonl"
	scenarioFile = "scenario.yaml"
	rowsFile     = "runs.csv"
	reportFile   = "report.html"
	plotsFolder  = "plots"
	tablesFolder = "tables"
)

// A manifest says which trials a folder is for.
type manifest struct {
	Format   int    `json:"format"`
	Scenario string `json:"scenario"`
	Quick    bool   `json:"quick"`
	Trials   int    `json:"trials"`
	Digest   string `json:"digest"`
}

// A folder holds a study. A trial is done once its line stands whole in the
// journal, from which all other results are made.
type folder struct {
	path    string
	journal *os.File  // locked while it is open
	records []*record // by trial; nil until it is done
}

// openFolder starts a study, or reads what an earlier run of it has done.
func openFolder(path string, s *Scenario) (*folder, error) {
	f := &folder{path: path, records: make([]*record, len(s.trials))}
	if err := os.MkdirAll(path, 0o777); err != nil {
		return nil, fileError(path, err)
	}
	fresh, err := f.admit(s)
	if err != nil {
		return nil, err
	}
	if f.journal, err = os.OpenFile(f.file(journalFile), os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666); err != nil {
		return nil, fileError(f.file(journalFile), err)
	}
	if err := f.claim(s, fresh); err != nil {
		f.journal.Close()
		return nil, err
	}
	return f, nil
}

func (f *folder) file(name string) string { return filepath.Join(f.path, name) }

func (f *folder) refuse(format string, args ...any) error {
	return &problem.InputError{File: f.path, Err: fmt.Errorf(format, args...)}
}

// admit refuses a folder that holds another study, or files in the way of one.
func (f *folder) admit(s *Scenario) (fresh bool, err error) {
	data, err := os.ReadFile(f.file(manifestFile))
	if errors.Is(err, fs.ErrNotExist) {
		for _, name := range []string{journalFile, scenarioFile, rowsFile, reportFile} {
			if old, err := os.ReadFile(f.file(name)); err == nil && len(old) > 0 && !bytes.Equal(old, s.text) {
				return false, f.refuse("%s is here already, without %s: choose another folder", name, manifestFile)
			}
		}
		return true, nil
	} else if err != nil {
		return false, fileError(f.file(manifestFile), err)
	}
	var m manifest
	switch err := json.Unmarshal(data, &m); {
	case m.Format > folderFormat:
		return false, f.refuse("this study has format %d, and this version of settle reads up to %d", m.Format, folderFormat)
	case err != nil || m.Digest == "":
		return false, f.refuse("%s is damaged, or is not settle's: choose another folder", manifestFile)
	case m.Digest == s.digest:
		return false, nil
	case m.Quick != s.quick && m.Scenario == s.name:
		return false, f.refuse("a quick study and a full one cannot share a folder: choose another")
	default:
		return false, f.refuse("the trials or input files have changed since this study of %q began (its %s is here): choose another folder", m.Scenario, scenarioFile)
	}
}

func (f *folder) claim(s *Scenario, fresh bool) error {
	if atomicfile.Taken(f.journal) {
		return f.refuse("another study is running in this folder")
	}
	if fresh {
		data, err := json.MarshalIndent(manifest{folderFormat, s.name, s.quick, len(s.trials), s.digest}, "", "  ")
		if err != nil {
			return err
		}
		if err := f.replace(manifestFile, append(data, '\n')); err != nil {
			return err
		}
	}
	if err := f.replace(scenarioFile, s.text); err != nil {
		return err
	}
	return f.recover()
}

// recover reads the journal, and cuts off a last line that a crash has torn.
func (f *folder) recover() error {
	lines, whole := bufio.NewReader(f.journal), int64(0)
	for number := 1; ; number++ {
		line, err := lines.ReadBytes('\n')
		if errors.Is(err, io.EOF) {
			return f.journal.Truncate(whole)
		} else if err != nil {
			return err
		}
		r := new(record)
		if json.Unmarshal(line, r) != nil || r.Trial < 1 || r.Trial > len(f.records) || len(r.Course) == 0 {
			return &problem.InputError{File: f.journal.Name(), Line: number, Err: errors.New("this line is damaged: delete it, and its trial will run again")}
		}
		f.records[r.Trial-1], whole = r, whole+int64(len(line))
	}
}

func (f *folder) add(r *record) error {
	line, err := json.Marshal(r)
	if err == nil {
		_, err = f.journal.Write(append(line, '\n'))
	}
	if err == nil {
		f.records[r.Trial-1] = r
	}
	return err
}

func (f *folder) replace(name string, data []byte) error {
	return atomicfile.Write(f.file(name), 0o666, func(w io.Writer) error { _, err := w.Write(data); return err })
}

// rows returns the trials that are done, in their order.
func (f *folder) rows(s *Scenario) (rows []row) {
	for i, r := range f.records {
		if r != nil {
			rows = append(rows, row{s.trials[i], r})
		}
	}
	return rows
}
