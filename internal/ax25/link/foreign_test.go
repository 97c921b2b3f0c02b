package link

import (
	"slices"
	"time"

	"markspace/internal/ax25"
	"markspace/modem"
)

// A foreignStation is another make of TNC, written plainly from the standard
// and sharing nothing with Link. It answers at once and never gives up.
type foreignStation struct {
	node     *node
	packets  [][]byte // what it sends on each new link
	window   int
	via      []ax25.Address
	version1 bool // it marks no commands, ignores polls in status frames, and repeats I frames unasked
	counts   bool // a repeated call does not make it count from 0

	state      State
	sent, owed int // packets sent, and the first that is not acknowledged
	highest    int
	expected   uint8
	rejected   bool
	polling    bool
	now, due   time.Time
	awake      time.Time // it hears and sends nothing until then
	got        []byte
	badNumbers int
}

const foreignAckWait = 4 * time.Second

func (f *foreignStation) send(frame ax25.Frame) {
	frame.From, frame.To, frame.Via, frame.NR = bob, alice, ax25.Path(f.via), f.expected
	data := frame.Bytes()
	if f.version1 {
		data = asVersion1(data)
	}
	f.node.queue = append(f.node.queue, transmission{data, func() {}})
}

func (f *foreignStation) enter(state State) {
	f.state, f.sent, f.owed, f.highest, f.expected = state, 0, 0, 0, 0
	f.rejected, f.polling, f.got, f.due = false, false, nil, time.Time{}
}

func (f *foreignStation) Receive(heard modem.Frame) {
	frame, _ := ax25.Parse(heard.Data)
	answer := func(kind ax25.Kind) { f.send(ax25.Frame{Kind: kind, Response: true, Poll: frame.Poll}) }
	switch {
	case f.now.Before(f.awake), frame.To != bob || frame.NextHop() < len(frame.Via):
	case frame.Kind == ax25.SABM:
		if !f.counts || f.state != Connected {
			f.enter(Connected)
		}
		answer(ax25.UA)
	case f.state == Connecting:
		if frame.Kind == ax25.UA {
			f.enter(Connected)
		}
	case f.state == Disconnected:
		if frame.Poll && !frame.Response {
			answer(ax25.DM)
		}
	case frame.Kind == ax25.DISC:
		f.state = Disconnected
		answer(ax25.UA)
	case frame.Kind == ax25.I || frame.Kind.IsSupervisory():
		f.receiveNumbered(frame, answer)
	}
}

func (f *foreignStation) receiveNumbered(frame ax25.Frame, answer func(ax25.Kind)) {
	count := (int(frame.NR) - f.owed) & 7
	if f.owed+count > f.highest {
		f.badNumbers++
		return
	}
	f.owed += count
	f.sent = max(f.sent, f.owed)
	switch {
	case frame.Kind == ax25.I && frame.NS == f.expected:
		f.got, f.expected, f.rejected = append(f.got, frame.Info...), (f.expected+1)%8, false
		answer(ax25.RR)
	case frame.Kind == ax25.I && (!f.rejected || frame.Poll):
		f.rejected = true
		answer(ax25.REJ)
	case frame.Kind == ax25.I:
	case frame.Poll && !frame.Response && !f.version1:
		answer(ax25.RR)
	case frame.Poll && f.polling, frame.Kind == ax25.REJ:
		f.sent, f.polling = f.owed, f.polling && !frame.Poll
	}
}

func (f *foreignStation) Tick(now time.Time, channel Channel) {
	f.now = now
	if len(f.node.queue) > 0 {
		f.due = now.Add(foreignAckWait * time.Duration(1+2*len(f.via)))
		return
	} else if channel.Carrier || now.Before(f.awake) {
		f.due = f.due.Add(step)
		return
	}
	switch waiting := f.state == Connected && (f.owed < f.highest || f.polling); {
	case now.Before(f.due):
	case f.state == Connecting:
		f.send(ax25.Frame{Kind: ax25.SABM, Poll: true})
	case waiting && f.version1:
		f.sent, f.polling = f.owed, false
	case waiting:
		f.polling = true
		f.send(ax25.Frame{Kind: ax25.RR, Poll: true})
	}
	for ; f.state == Connected && !f.polling && f.sent < min(len(f.packets), f.owed+f.window); f.sent++ {
		f.send(ax25.Frame{NS: uint8(f.sent % 8), PID: ax25.NoLayer3, Info: f.packets[f.sent]})
		f.highest = max(f.highest, f.sent+1)
	}
}

func (f *foreignStation) text() []byte { return slices.Concat(f.packets...) }
