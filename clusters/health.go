package clusters

import (
	"errors"
	"strings"
	"sync"

	"github.com/nats-io/nats.go"
	"github.com/rs/zerolog"
)

// health is what a node's connection has reported. Asking the connection would wait
// for a writer that is blocked.
type health struct {
	log zerolog.Logger

	mu     sync.Mutex
	fault  error           // why the node cannot work, or nil
	logged map[string]bool // since the connection was last made
}

func (h *health) check() error {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.fault
}

func (h *health) up(message string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.fault, h.logged = nil, nil
	h.log.Info().Msg(message)
}

func (h *health) down(cause error, message string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.fault = errNotConnected; cause != nil {
		h.once(zerolog.WarnLevel, cause, message)
	}
}

// complain takes the errors after which the connection stays up.
func (h *health) complain(err error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	switch {
	case errors.Is(err, nats.ErrPermissionViolation) && strings.Contains(err.Error(), `"$JS.`):
		h.once(zerolog.InfoLevel, err, "NATS does not allow JetStream, so there are no detached jobs")
	case errors.Is(err, nats.ErrPermissionViolation), errors.Is(err, nats.ErrMaxSubscriptionsExceeded):
		h.fault = err
		h.once(zerolog.ErrorLevel, err, "NATS refuses this node; its user must be allowed to publish and subscribe to settle.>")
	default:
		h.once(zerolog.WarnLevel, err, "a fault in NATS or the store")
	}
}

// once logs each kind of cause once. The end of its text tells the kind, apart from subjects
// and addresses.
func (h *health) once(level zerolog.Level, cause error, message string) {
	kind, _, _ := strings.Cut(cause.Error(), `"`)
	if kind = message + kind[strings.LastIndex(kind, ": ")+1:]; !h.logged[kind] {
		if h.logged == nil {
			h.logged = map[string]bool{}
		}
		h.logged[kind] = true
		h.log.WithLevel(level).Err(cause).Msg(message)
	}
}
