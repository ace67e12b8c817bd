package clusters

import (
	"errors"
	"strings"
	"sync"

	"github.com/nats-io/nats.go"
	"github.com/rs/zerolog"
)

// wellness is what a node's connection has reported. Asking the connection would wait
// for a writer that is blocked.
type wellness struct {
	log zerolog.Logger

	mu     sync.Mutex
	fault  error           // why the node cannot work, or nil
	logged map[string]bool // since the connection was last made
}

func (w *wellness) check() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.fault
}

func (w *wellness) up(message string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.fault, w.logged = nil, nil
	w.log.Info().Msg(message)
}

func (w *wellness) down(cause error, message string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.fault = errNotConnected; cause != nil {
		w.once(zerolog.WarnLevel, cause, message)
	}
}

// complain takes the errors after which the connection stays up.
func (w *wellness) complain(err error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	switch {
	case errors.Is(err, nats.ErrPermissionViolation) && strings.Contains(err.Error(), `"$JS.`):
		w.once(zerolog.InfoLevel, err, "NATS does not allow JetStream, so there are no detached jobs")
	case errors.Is(err, nats.ErrPermissionViolation), errors.Is(err, nats.ErrMaxSubscriptionsExceeded):
		w.fault = err
		w.once(zerolog.ErrorLevel, err, "NATS refuses this node; its user must be allowed to publish and subscribe to settle.>")
	default:
		w.once(zerolog.WarnLevel, err, "a fault in NATS or the store")
	}
}

// once logs each kind of cause once. The end of its text tells the kind, apart from subjects
// and addresses.
func (w *wellness) once(level zerolog.Level, cause error, message string) {
	kind, _, _ := strings.Cut(cause.Error(), `"`)
	if kind = message + kind[strings.LastIndex(kind, ": ")+1:]; !w.logged[kind] {
		if w.logged == nil {
			w.logged = map[string]bool{}
		}
		w.logged[kind] = true
		w.log.WithLevel(level).Err(cause).Msg(message)
	}
}
