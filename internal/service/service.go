// Package service is the HTTP API, and the page that is built on it.
package service

import (
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"strings"

	"github.com/rs/zerolog"

	"github.com/settle-solver/settle/problem"
)

//go:embed page openapi.json
var embedded embed.FS

// Config says how to serve.
type Config struct {
	Token string
	// Hosts are the names by which it may be reached, beside localhost and IP addresses.
	Hosts []string
	// Cluster, unless empty, is the node file of the cluster that runs the jobs.
	Cluster string
	Log     zerolog.Logger
}

// A Service is an [http.Handler].
type Service struct {
	Config
	routes  *http.ServeMux
	jobs    roster
	readers chan struct{} // one place for each upload that is being read
}

// A route answers a request, or returns why it cannot.
type route func(http.ResponseWriter, *http.Request) error

// New returns a service whose jobs end with ctx.
func New(ctx context.Context, c Config) *Service {
	s := &Service{Config: c, routes: http.NewServeMux(), jobs: roster{ctx: ctx}, readers: make(chan struct{}, mostReaders)}
	page, _ := fs.Sub(embedded, "page") // the compiler has found it
	s.routes.Handle("/", http.FileServerFS(page))
	s.routes.HandleFunc("/api/", func(w http.ResponseWriter, r *http.Request) {
		fail(w, refuse(http.StatusNotFound, "there is no route for %s here: see /api/v1/openapi.json", r.Method))
	})
	for pattern, answer := range s.api() {
		method, path, _ := strings.Cut(pattern, " ")
		s.routes.HandleFunc(method+" /api/v1"+path, func(w http.ResponseWriter, r *http.Request) {
			if err := answer(w, r); err != nil {
				fail(w, err)
			}
		})
	}
	return s
}

func (s *Service) api() map[string]route {
	return map[string]route{
		"GET /openapi.json": func(w http.ResponseWriter, r *http.Request) error {
			http.ServeFileFS(w, r, embedded, "openapi.json")
			return nil
		},
		"GET /catalog":               s.catalog,
		"POST /check":                s.check,
		"POST /jobs":                 s.submit,
		"GET /jobs":                  s.list,
		"GET /jobs/{id}":             s.ofJob(show),
		"DELETE /jobs/{id}":          s.ofJob(cancel),
		"GET /jobs/{id}/events":      s.ofJob(stream),
		"POST /jobs/{id}/changes":    s.ofJob(revise),
		"POST /jobs/{id}/stop":       s.ofJob(stop),
		"POST /jobs/{id}/pace":       s.ofJob(setPace),
		"GET /jobs/{id}/tables":      s.ofJob(tables),
		"GET /jobs/{id}/result.csv":  s.ofJob(download("csv", "text/csv; charset=utf-8")),
		"GET /jobs/{id}/result.json": s.ofJob(download("json", "application/json")),
		"GET /jobs/{id}/result.xlsx": s.ofJob(download("xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet")),
	}
}

func (s *Service) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	h := w.Header()
	h.Set("Content-Security-Policy", "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'")
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("Referrer-Policy", "no-referrer")
	h.Set("Cache-Control", "no-store")
	switch err := s.guard(r); {
	case err != nil:
		fail(w, err)
	case r.URL.Path == "/" && r.URL.Query().Has("token"):
		s.signIn(w, r)
	default:
		s.routes.ServeHTTP(w, r)
	}
}

// Wait returns when all jobs have ended, which they do with the service's context.
func (s *Service) Wait() { s.jobs.running.Wait() }

// A refusal is an error with its HTTP status.
type refusal struct {
	status int
	error
}

func refuse(status int, format string, args ...any) error {
	return refusal{status, fmt.Errorf(format, args...)}
}

func fail(w http.ResponseWriter, err error) {
	status := http.StatusInternalServerError
	if r, ok := errors.AsType[refusal](err); ok {
		status = r.status
	} else if large, ok := errors.AsType[*http.MaxBytesError](err); ok {
		status, err = http.StatusRequestEntityTooLarge, fmt.Errorf("this is larger than the limit of %d MiB", large.Limit>>20)
	} else if _, ok := errors.AsType[*problem.InputError](err); ok {
		status = http.StatusBadRequest
	}
	if status == http.StatusUnauthorized {
		w.Header().Set("WWW-Authenticate", "Bearer")
	}
	_ = reply(w, status, map[string]string{"error": err.Error()}) // texts can be encoded
}

// reply fails only before it has written anything.
func reply[T any](w http.ResponseWriter, status int, body T) error {
	text, err := json.Marshal(body)
	if err == nil {
		w.Header().Set("Content-Type", "application/json")
		w.WriteHeader(status)
		_, _ = w.Write(append(text, '\n')) // the client has gone
	}
	return err
}
