// Package link is connected AX.25: a byte stream between two stations over a
// channel that loses frames. It has version 2.0, and version 2.2 with its
// sequence numbers modulo 128, XID, selective reject and segmentation.
//
// A Link is one connection and a Mux holds all those on a channel. Both are
// synchronous state machines that are given frames and the time.
//
// A link delivers every byte once and in order, or ends with an error. So where
// the standard would reset a link and go on, with a gap that nobody is told of,
// this package ends it. The type opening tells of the one reset that must be
// lived through, and cannot always be seen.
package link

import (
	"errors"
	"slices"
	"time"

	"markspace/internal/ax25"
)

// A State is a stage in a link's life. A link only moves forward through them.
type State int

// The states.
const (
	Connecting State = iota
	Connected
	Disconnecting
	Disconnected
)

func (s State) String() string {
	return [...]string{"connecting", "connected", "disconnecting", "disconnected"}[s]
}

// The ways in which a link fails.
var (
	ErrRefused     = errors.New("the other station is busy")
	ErrNoAnswer    = errors.New("the other station does not answer")
	ErrReset       = errors.New("the other station has lost or reset the link")
	ErrRejected    = errors.New("the other station has rejected a frame")
	ErrOutOfStep   = errors.New("the other station has acknowledged a frame that was never sent")
	ErrSegments    = errors.New("the other station has sent a packet whose segments do not fit together")
	ErrJammed      = errors.New("the channel is never clear")
	ErrUndelivered = errors.New("the link was closed before all data was acknowledged")
)

const (
	// MaxInfoBytes is the standard's limit for the data in one frame, N1.
	MaxInfoBytes = 256

	// maxWaitingFrames of MaxInfoBytes make the 64 KiB that may wait to be sent.
	maxWaitingFrames = 256

	// MaxExtendedWindow is under half the modulus, so that a frame which is ahead
	// of its turn can be told from a copy of an old one.
	MaxExtendedWindow = ax25.ExtendedModulus/2 - 1
)

// A Packet is the data of one I frame, or of several segments.
type Packet struct {
	PID  byte
	Data []byte
}

// An outgoing is a Packet that has not been acknowledged.
type outgoing struct {
	Packet
	queued   int       // copies handed to the radio and not yet sent
	earliest time.Time // at which the latest copy can have been heard
	wanted   bool      // an SREJ has asked for it
}

// A Link is one connection. Its methods only change state; the frames that
// follow from that go out at the next Mux.Tick.
type Link struct {
	Local, Remote ax25.Address
	Via           []ax25.Address // digipeaters, in the order that our frames pass them
	Incoming      bool           // the other station called
	HungUp        bool           // the other station ended the link, with DISC
	Extended      bool           // it is of version 2.2, and counts modulo 128

	mux       *Mux
	state     State
	err       error
	opened    bool // it has been Connected
	confirmed bool // a numbered frame has shown that the other end is connected too
	closing   bool // disconnect once all is acknowledged
	version1  bool // the other station knows no polls
	call
	opening
	terms ax25.Parameters // what the other station's XID has settled

	// Sending. outbox[0] has the number acked, which the standard calls V(A).
	outbox     []*outgoing
	acked      uint8
	next       int  // index of the packet to send next; falls back to 0 to repeat
	numbered   int  // packets that have been sent at least once
	remoteBusy bool // it said RNR

	lateUntil [ax25.ExtendedModulus]time.Duration // how long each past V(A) may still come in a late frame

	// Receiving.
	inbox    []Packet
	expected uint8 // V(R)
	busy     bool  // the inbox is full, or nobody will read it
	missing  bool  // a frame was lost or refused and has not come again
	reorder
	segments ax25.Reassembler

	// What the next transmission owes the other station.
	oweCommand bool // a call, XID, DISC or a poll, as the state has it
	oweFinal   bool // the answer to its poll
	oweStatus  bool // RR, RNR or REJ
	oweReject  bool

	queued         int  // frames handed to the radio and not yet sent
	queuedCommands int  // those of them that call for an answer
	burstBytes     int  // size of the last transmission
	polling        bool // a poll is unanswered
	tries          int  // commands in a row without an answer
	stalls         int  // times that the oldest frame has been asked for again

	answerTimer timer // T1
	ackTimer    timer // T2
	lastHeard   time.Duration
	lastMoved   time.Duration // when data was last acknowledged, or closing began

	nextDoubtfulPoll time.Duration // before which a version 1 status frame is not taken for a poll
}

// State returns how far the link has come.
func (l *Link) State() State { return l.state }

// Opened reports whether the link has ever been connected.
func (l *Link) Opened() bool { return l.opened }

// Err says why a link has ended. It is nil after an orderly end, at which
// everything written had been acknowledged.
func (l *Link) Err() error { return l.err }

// Outstanding counts the frames that wait to be sent or acknowledged.
func (l *Link) Outstanding() int { return len(l.outbox) }

// Writable reports whether the link is still open to more data.
func (l *Link) Writable() bool { return l.state <= Connected && !l.closing }

// Full reports whether the writer must wait before it writes more.
func (l *Link) Full() bool { return l.Writable() && len(l.outbox) >= maxWaitingFrames }

// Write queues a copy of data, in as few frames as will hold it. It may be
// called while still connecting. It reports false if the link is not Writable.
//
// PacketBytes limits only plain text: a piece of a NET/ROM or IP packet is useless.
// On an Extended link, such a packet goes in segments if it must.
func (l *Link) Write(pid byte, data []byte) bool {
	if !l.Writable() {
		return false
	}
	size := MaxInfoBytes
	if pid == ax25.NoLayer3 {
		size = l.mux.Params.PacketBytes
	} else if l.Extended {
		size = ax25.MaxSegmentedBytes
	}
	for piece := range slices.Chunk(slices.Clone(data), size) {
		l.outbox = append(l.outbox, &outgoing{Packet: Packet{pid, piece}})
	}
	return true
}

// Read takes the next packet received. What has arrived stays readable after
// the link has ended.
func (l *Link) Read() (packet Packet, found bool) {
	if len(l.inbox) == 0 {
		return Packet{}, false
	}
	packet, l.inbox = l.inbox[0], l.inbox[1:]
	if l.busy && len(l.inbox) == 0 {
		l.busy, l.oweStatus, l.oweReject = false, true, l.missing
	}
	return packet, true
}

// Finished reports whether the link has ended and all its data has been read.
func (l *Link) Finished() bool { return l.state == Disconnected && len(l.inbox) == 0 }

// Close disconnects once all that was written has been acknowledged. A call
// that has not been answered yet is cancelled.
func (l *Link) Close() {
	if l.state == Connecting {
		l.Abort()
	} else if !l.closing {
		l.closing, l.lastMoved = true, l.mux.clock
	}
}

// Disconnect is a user's order to end the link: Close, or Abort if it is ending already.
func (l *Link) Disconnect() {
	if l.Writable() {
		l.Close()
	} else {
		l.Abort()
	}
}

// Abandon is Close for an owner that goes away: no more data is acknowledged,
// since nobody would read it.
func (l *Link) Abandon() {
	l.busy = true
	l.Close()
}

// Abort ends the link now and tells the other station once, without retries.
func (l *Link) Abort() {
	switch {
	case l.state == Disconnected:
	case l.state == Connected && len(l.outbox) > 0:
		l.fail(ErrUndelivered)
	case l.state == Connecting && !l.called:
		l.end(nil) // nobody has heard of it
	default:
		l.mux.reply(l.frame(ax25.DISC, command, true))
		l.end(nil)
	}
}

func (l *Link) open() {
	l.state, l.opened = Connected, true
	l.oweCommand, l.tries, l.lastHeard = false, 0, l.mux.clock
	l.answerTimer.stop()
}

// fail ends the link with DM, which unlike DISC tells the other station that
// this is no orderly end.
func (l *Link) fail(err error) {
	l.mux.reply(l.frame(ax25.DM, response, false))
	l.end(err)
}

func (l *Link) end(err error) {
	if err == nil && len(l.outbox) > 0 {
		err = ErrUndelivered
	} else if err == nil && l.segments.Unfinished() {
		err = ErrSegments
	}
	l.state, l.err, l.outbox = Disconnected, err, nil
	l.mux.OnChange(l)
}

// Whether a frame is a response, for the readers of calls to frame.
const (
	command  = false
	response = true
)

func (l *Link) frame(kind ax25.Kind, isResponse, poll bool) ax25.Frame {
	frame := ax25.Frame{From: l.Local, To: l.Remote, Via: ax25.Path(l.Via), Kind: kind, Response: isResponse, Poll: poll, Extended: l.Extended}
	if !l.hold.running {
		frame.NR = l.expected
	}
	return frame
}

func (l *Link) modulus() int {
	if l.Extended {
		return ax25.ExtendedModulus
	}
	return ax25.Modulus
}

// after returns the sequence number that comes a count of frames after another.
func (l *Link) after(number uint8, count int) uint8 {
	return (number + uint8(count)) % uint8(l.modulus())
}

// distance undoes after.
func (l *Link) distance(from, to uint8) int { return int(to-from) % l.modulus() }

// nextNumber is the N(S) of the packet to send next, which the standard calls V(S).
func (l *Link) nextNumber() uint8 { return l.after(l.acked, l.next) }
