package clusters

import (
	"bufio"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/clusters/internal/gossip"
	"github.com/settle-solver/settle/problem"
)

const (
	maxLaunched   = 128
	launchTimeout = time.Minute
)

// Launch starts a private cluster of processes of this program on loopback, and
// returns its client. Each node offers the given number of threads, or with 0 its
// share of the cores. The program must call [ServeIfLaunched] first of all.
//
// The nodes end with [Client.Close], or with this process however it ends. They
// ignore Ctrl-C, so that the best result can still be gathered. ctx limits only
// the start.
func Launch(ctx context.Context, nodes, threads int, log zerolog.Logger) (*Client, error) {
	if !launchable.Load() {
		return nil, errors.New("cannot start nodes: this program does not call ServeIfLaunched at the start of main")
	}
	if nodes < 1 || nodes > maxLaunched {
		return nil, problem.Invalid("cannot start %d nodes; ask for 1 to %d", nodes, maxLaunched)
	}
	if threads < 1 {
		threads = max(1, cores/nodes)
	}
	cfg := defaultConfig()
	cfg.keys.secret = rand.Text()
	l := &launcher{log: log}
	ctx, cancel := context.WithTimeoutCause(ctx, launchTimeout, errors.New("they were not ready within a minute"))
	defer cancel()
	c, err := l.start(ctx, cfg, nodes, threads)
	if err != nil {
		l.end()
		return nil, fmt.Errorf("cannot start %d nodes: %w", nodes, err)
	}
	return c, nil
}

// A launcher is the child processes of one client.
type launcher struct {
	log      zerolog.Logger
	children []*child
	alive    sync.WaitGroup
}

type child struct {
	name      string
	process   *os.Process
	stdin     io.WriteCloser
	announced chan announcement // closed when the child has ended
}

func (l *launcher) start(ctx context.Context, cfg Config, nodes, threads int) (*Client, error) {
	for i := range nodes {
		name := fmt.Sprintf("node%0*d", len(fmt.Sprint(nodes)), i+1)
		if err := l.spawn(name); err != nil {
			return nil, err
		}
	}
	cards, err := l.introduce(ctx, launchConfig{Secret: cfg.keys.secret, Threads: threads, Level: l.log.GetLevel()})
	if err != nil {
		return nil, err
	}
	c := newClient(cfg, l.log, l)
	go func() {
		l.alive.Wait()
		c.end(fmt.Errorf("%w: all that were started for this run have ended", actors.ErrNoNodes))
	}()
	c.meet(cards)
	if err := c.await(ctx, func() bool { return len(c.team) == nodes }); err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

// introduce starts the nodes one by one, each with routes to those before it.
// That spares them any change of routes, which could break a handshake.
func (l *launcher) introduce(ctx context.Context, o launchConfig) (cards []gossip.Card, err error) {
	for _, ch := range l.children {
		o.Name = ch.name
		_ = json.NewEncoder(ch.stdin).Encode(o) // if the child has ended, that shows below
		select {
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		case news, ok := <-ch.announced:
			if !ok {
				return nil, errors.New("one ended as it started")
			}
			if news.Error != "" {
				return nil, errors.New(news.Error)
			}
			cards, o.Peers = append(cards, news.Card), append(o.Peers, news)
		}
	}
	return cards, nil
}

func (l *launcher) spawn(name string) error {
	program, err := os.Executable()
	if err != nil {
		return err
	}
	cmd := exec.Command(program)
	cmd.Env = append(os.Environ(), launchedVariable+"=1")
	cmd.SysProcAttr = childAttributes()
	ch := &child{name: name, announced: make(chan announcement, 1)}
	if ch.stdin, err = cmd.StdinPipe(); err != nil {
		return err
	}
	output, err := cmd.StderrPipe()
	if err != nil {
		return err
	}
	started := make(chan error)
	l.alive.Go(func() {
		// Linux signals a child when the thread that started it ends, so this one
		// is kept for as long as the child lives.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		err := cmd.Start()
		if started <- err; err == nil {
			l.listen(name, output, ch.announced)
			l.log.Debug().Str("node", name).AnErr("exit", cmd.Wait()).Msg("node process ended")
		}
	})
	if err := <-started; err != nil {
		return err
	}
	ch.process, l.children = cmd.Process, append(l.children, ch)
	return nil
}

// listen passes a child's log into this process's, until the child ends.
func (l *launcher) listen(name string, output io.Reader, announced chan<- announcement) {
	defer close(announced)
	for lines := bufio.NewReader(output); ; {
		line, err := lines.ReadBytes('\n')
		if err != nil {
			return
		}
		var entry struct {
			Announcement   *announcement
			Level, Message string
		}
		var fields map[string]any
		switch {
		case json.Unmarshal(line, &entry) != nil || json.Unmarshal(line, &fields) != nil:
			l.log.Error().Str("node", name).Msg(string(line[:len(line)-1])) // the runtime's last words
		case entry.Announcement != nil:
			announced <- *entry.Announcement
		default:
			level, _ := zerolog.ParseLevel(entry.Level)
			delete(fields, zerolog.LevelFieldName)
			delete(fields, zerolog.MessageFieldName)
			l.log.WithLevel(level).Fields(fields).Msg(entry.Message)
		}
	}
}

// end kills the children, which have nothing to save and nobody to tell.
func (l *launcher) end() {
	for _, ch := range l.children {
		_ = ch.process.Kill() // it may have ended already
	}
	l.alive.Wait()
}
