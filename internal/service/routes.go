package service

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"mime"
	"net/http"
	"path"
	"strings"
	"unicode"

	"github.com/settle-solver/settle"
	"github.com/settle-solver/settle/internal/change"
	"github.com/settle-solver/settle/problem"
)

// A jobRoute is a route under one job.
type jobRoute func(*job, http.ResponseWriter, *http.Request) error

func (s *Service) ofJob(answer jobRoute) route {
	return func(w http.ResponseWriter, r *http.Request) error {
		j, err := s.jobs.find(r.PathValue("id"))
		if err != nil {
			return err
		}
		return answer(j, w, r)
	}
}

func (s *Service) submit(w http.ResponseWriter, r *http.Request) error {
	u, p, err := s.read(w, r)
	if err == nil {
		err = affordable(p, u.Options)
	}
	if err != nil {
		return err
	}
	j := newJob(u, p)
	j.options.Log = s.Log.With().Str("job", j.id).Logger()
	if err := s.jobs.start(j); err != nil {
		return err
	}
	w.Header().Set("Location", "/api/v1/jobs/"+j.id)
	return reply(w, http.StatusCreated, j.summary())
}

func (s *Service) list(w http.ResponseWriter, _ *http.Request) error {
	summaries := []summary{}
	for _, j := range s.jobs.all() {
		summaries = append(summaries, j.summary())
	}
	return reply(w, http.StatusOK, map[string][]summary{"jobs": summaries})
}

func show(j *job, w http.ResponseWriter, _ *http.Request) error {
	j.mu.Lock()
	state, result := j.state, j.result
	j.mu.Unlock()
	return reply(w, http.StatusOK, struct {
		summary
		Result *settle.Result `json:"result"`
	}{state, result})
}

// cancel ends a job, which keeps its best result.
func cancel(j *job, w http.ResponseWriter, r *http.Request) error {
	j.end()
	select {
	case <-j.ended:
	case <-r.Context().Done():
	}
	return show(j, w, r)
}

// stop ends the search at hand, and leaves the job open to changes.
func stop(j *job, w http.ResponseWriter, _ *http.Request) error {
	j.update(func() { j.halt() })
	return reply(w, http.StatusOK, j.summary())
}

func revise(j *job, w http.ResponseWriter, r *http.Request) error {
	text, err := io.ReadAll(http.MaxBytesReader(w, r.Body, largestChange))
	if err != nil {
		return err
	}
	revision, err := j.change(r.Context(), bytes.TrimPrefix(text, []byte("\ufeff")))
	if err != nil {
		return err
	}
	return reply(w, http.StatusOK, revision)
}

// write returns a job's best result in some form, with its problem.
func (j *job) write(form string) (*problem.Problem, []byte, error) {
	p, result := j.best()
	if result == nil {
		return nil, nil, refuse(http.StatusConflict, "the job has no result yet")
	}
	var file bytes.Buffer
	err := result.Write(&file, p, form)
	return p, file.Bytes(), err
}

// stem returns what any system takes in a file's name.
func stem(name string) string {
	words := strings.FieldsFunc(strings.TrimSuffix(name, path.Ext(name)), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return fmt.Sprintf("%.60s", cmp.Or(strings.Join(words, "-"), "settle"))
}

func download(form, mediaType string) jobRoute {
	return func(j *job, w http.ResponseWriter, _ *http.Request) error {
		_, file, err := j.write(form)
		if err == nil {
			w.Header().Set("Content-Type", mediaType)
			w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": stem(j.summary().Name) + "-result." + form}))
			_, _ = w.Write(file) // the client has gone
		}
		return err
	}
}

// tables answers with the sheets of the workbook, and the values that each variable may be given.
func tables(j *job, w http.ResponseWriter, _ *http.Request) error {
	const mostLabels = 500_000
	p, sheets, err := j.write("tables")
	if err != nil {
		return err
	}
	choices, changeable := map[string][]problem.Value{}, change.Refuse(p) == nil
	for v, labels := problem.Var(0), 0; int(v) < p.Len() && changeable; v++ {
		d := p.Domain(v)
		if labels += int(d.Len()); labels > mostLabels {
			break
		}
		values := make([]problem.Value, d.Len())
		for position := range d.Len() {
			values[position] = d.Value(position)
		}
		choices[p.VarName(v)] = values
	}
	return reply(w, http.StatusOK, struct {
		Tables  json.RawMessage            `json:"tables"`
		Choices map[string][]problem.Value `json:"choices"`
	}{sheets, choices})
}
