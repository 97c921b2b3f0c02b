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
	habits

	extended   bool
	asked      bool // it has sent its XID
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

// habits are how a station takes the frames of version 2.2.
type habits struct {
	toSABME, toXID reaction
	keepsModulus   bool // a SABM on a link leaves it counting modulo 128, as Dire Wolf does
	asksFirst      bool // it sends XID before SABM, as BPQ does
}

type reaction int

const (
	ignores reaction = iota
	sendsFRMR
	sendsDM
	accepts
	takesForSABM // only to SABME
	resets       // only to XID, as Linux does
)

const foreignAckWait, foreignInfoBytes = 4 * time.Second, 150

func (f *foreignStation) send(frame ax25.Frame) {
	frame.From, frame.To, frame.Via, frame.NR = bob, alice, ax25.Path(f.via), f.expected
	frame.Extended = f.extended
	data := frame.Bytes()
	data[13] |= 0x40 // it does not mark frames that count modulo 128
	if f.version1 {
		data = asVersion1(data)
	}
	f.node.queue = append(f.node.queue, transmission{data, func() {}})
}

func (f *foreignStation) enter(state State) {
	f.state, f.sent, f.owed, f.highest, f.expected = state, 0, 0, 0, 0
	f.rejected, f.polling, f.got, f.due = false, false, nil, time.Time{}
}

func (f *foreignStation) modulus() int {
	if f.extended {
		return 128
	}
	return 8
}

// react gives the answers that need no more state, and reports whether it did.
func (f *foreignStation) react(how reaction, answer func(ax25.Kind)) bool {
	switch how {
	case sendsFRMR:
		answer(ax25.FRMR)
	case sendsDM:
		f.state = Disconnected
		answer(ax25.DM)
	}
	return how < accepts
}

func (f *foreignStation) receiveXID(answer func(ax25.Kind)) {
	switch {
	case f.react(f.toXID, answer):
	case f.toXID == resets:
		f.enter(Connecting)
	default:
		terms := ax25.Parameters{Options: ax25.OptionModulo128 | ax25.OptionSREJ, InfoBytes: foreignInfoBytes, Window: f.window}
		f.send(ax25.Frame{Kind: ax25.XID, Response: true, Poll: true, Info: terms.Bytes()})
	}
}

func (f *foreignStation) Receive(heard modem.Frame) {
	frame, _ := ax25.ParseModulo(heard.Data, f.modulus())
	answer := func(kind ax25.Kind) { f.send(ax25.Frame{Kind: kind, Response: true, Poll: frame.Poll}) }
	switch {
	case f.now.Before(f.awake), frame.To != bob || frame.NextHop() < len(frame.Via):
	case frame.Kind == ax25.SABME && f.react(f.toSABME, answer):
	case frame.Kind == ax25.SABM, frame.Kind == ax25.SABME:
		extended := frame.Kind == ax25.SABME && f.toSABME == accepts || f.keepsModulus && f.extended && f.state == Connected
		if !f.counts || f.state != Connected || extended != f.extended {
			f.extended = extended
			f.enter(Connected)
		}
		answer(ax25.UA)
	case f.state == Connecting:
		if frame.Kind == ax25.UA {
			f.enter(Connected)
		}
		f.asked = f.asked || frame.Kind == ax25.XID
	case f.state == Disconnected:
		if frame.Poll && !frame.Response {
			answer(ax25.DM)
		}
	case frame.Kind == ax25.DISC:
		f.state = Disconnected
		answer(ax25.UA)
	case frame.Kind == ax25.XID && !frame.Response:
		f.receiveXID(answer)
	case frame.Kind.IsNumbered() && frame.Extended != f.extended: // a poll that lacks its second control byte
		answer(ax25.RR)
	case frame.Kind.IsNumbered():
		f.receiveNumbered(frame, answer)
	}
}

func (f *foreignStation) receiveNumbered(frame ax25.Frame, answer func(ax25.Kind)) {
	count := (int(frame.NR) - f.owed) & (f.modulus() - 1)
	if f.owed+count > f.highest {
		f.badNumbers++
		return
	}
	if frame.Kind == ax25.SREJ {
		f.sendData(f.owed + count)
		if f.polling = f.polling && !frame.Poll; !frame.Poll {
			return
		}
	}
	f.owed += count
	f.sent = max(f.sent, f.owed)
	switch {
	case frame.Kind == ax25.I && frame.NS == f.expected:
		f.got, f.expected, f.rejected = append(f.got, frame.Info...), (f.expected+1)%uint8(f.modulus()), false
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
	case f.state == Connecting && f.asksFirst && !f.asked:
		terms := ax25.Parameters{Options: ax25.OptionModulo8 | ax25.OptionSREJ | ax25.OptionMultiSREJ, InfoBytes: foreignInfoBytes}
		f.send(ax25.Frame{Kind: ax25.XID, Poll: true, Info: terms.Bytes()})
	case f.state == Connecting && f.extended:
		f.send(ax25.Frame{Kind: ax25.SABME, Poll: true})
	case f.state == Connecting:
		f.send(ax25.Frame{Kind: ax25.SABM, Poll: true})
	case waiting && f.version1:
		f.sent, f.polling = f.owed, false
	case waiting:
		f.polling = true
		f.send(ax25.Frame{Kind: ax25.RR, Poll: true})
	}
	for ; f.state == Connected && !f.polling && f.sent < min(len(f.packets), f.owed+min(f.window, f.modulus()-1)); f.sent++ {
		f.sendData(f.sent)
		f.highest = max(f.highest, f.sent+1)
	}
}

func (f *foreignStation) sendData(index int) {
	f.send(ax25.Frame{NS: uint8(index % f.modulus()), PID: ax25.NoLayer3, Info: f.packets[index]})
}

func (f *foreignStation) text() []byte { return slices.Concat(f.packets...) }
