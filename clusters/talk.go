package clusters

import (
	"math"
	"time"

	"github.com/fxamacker/cbor/v2"

	"github.com/settle-solver/settle/actors"
	"github.com/settle-solver/settle/clusters/internal/bus"
	"github.com/settle-solver/settle/clusters/internal/gossip"
	"github.com/settle-solver/settle/protocol"
)

// Silence is counted in the listener's own ticks, not by the clock, so a process
// that was itself held up blames nobody.
const (
	tick = 250 * time.Millisecond

	nodeSilence   = 10 // ticks until a client gives up a node
	peerSilence   = 13 // until a node gives up a peer; longer, so that one death ends one epoch
	clientSilence = 20 // until a node drops a client's work
)

// The kinds of message on the bus.
const (
	kindPacket = bus.FirstKind + iota // a protocol.Packet; Number is its deployment
	kindCall                          // client to node; Number counts them from 1
	kindNotice                        // node to client; Number counts them from 1
	kindEnd                           // either way: the session is over
	kindBeat                          // node to all nodes; the body lists the jobs that it has leases on
	kindPing                          // node to a node that it has not heard; asks for a beat
	kindWho                           // client to all nodes
	kindCard                          // the answer to kindWho
	kindStored                        // to all nodes: a stored job is new, cancelled, or has ended
)

// A call asks one thing of a node. An empty one shows that the client is alive.
// Calls and notices are never sent again: a gap in their numbers ends the session.
type call struct {
	Hello  *hello      `cbor:",omitempty"`
	Load   *load       `cbor:",omitempty"`
	Forget uint64      `cbor:",omitempty"` // a blob
	Start  *start      `cbor:",omitempty"`
	Try    *trialOrder `cbor:",omitempty"`
	Stop   uint64      `cbor:",omitempty"` // a deployment or a trial
	Status bool        `cbor:",omitempty"`
	// Provide readies the store for a job that takes so much memory.
	Provide int64 `cbor:",omitempty"`
}

// A hello opens a session, in place of any that the client had before.
type hello struct {
	Client  bus.ID
	Attempt uint64 // orders the client's sessions
	Name    string
	// An engine names its detached job and its term.
	Job  string
	Term int
}

// A load carries the next chunk of a problem.
type load struct {
	Blob   uint64
	Size   int64
	Digest uint32
	Chunk  []byte
	// Source says that it is a task's source, and no encoded problem. Memory is what either takes once read.
	Source bool
	Memory int64
}

// A trialOrder asks a node to run a task by itself.
type trialOrder struct {
	ID, Blob uint64
	Options  []byte
	Memory   int64
	Threads  int
	About    Job // for a status
}

// A start asks a node to build its share of a deployment.
type start struct {
	ID    uint64
	Solve string // the same for all its deployments
	Blob  uint64
	// These are the whole problem's.
	Name      string
	Variables int
	Nodes     []bus.ID
	Job       *protocol.Job
}

// A notice answers a call, or else tells the node's view. An empty one shows that
// the node is alive.
type notice struct {
	Answers uint64          `cbor:",omitempty"`
	Error   string          `cbor:",omitempty"`
	Busy    bool            `cbor:",omitempty"` // the error will pass
	Traffic *actors.Traffic `cbor:",omitempty"`
	Jobs    []Job           `cbor:",omitempty"`
	Result  []byte          `cbor:",omitempty"` // a trial's
	View    *view           `cbor:",omitempty"`
}

// A view is what one node knows of the others.
type view struct {
	Members []gossip.Card
	// Hears lists the members whose beats arrive. Gossip cannot tell this: it
	// routes around a cut between two nodes, and NATS does not.
	Hears []bus.ID
}

// decoder lifts the default bound on arrays, which a job's placement exceeds.
var decoder, _ = cbor.DecOptions{MaxArrayElements: math.MaxInt32, UTF8: cbor.UTF8DecodeInvalid}.DecMode()

func encode[T call | notice | gossip.Card | []string](message T) []byte {
	data, err := cbor.Marshal(message)
	if err != nil {
		panic(err) // these types hold nothing that CBOR cannot
	}
	return data
}

// notify wakes the reader of a channel with room for one, unless it is due to wake.
func notify(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
