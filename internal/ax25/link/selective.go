package link

import (
	"slices"

	"markspace/internal/ax25"
)

// A reorder is the receiving half of selective reject. It keeps the frames that
// come after a lost one, so that only that need be sent again.
//
// The rules are those of ITU-T X.25, which Dire Wolf follows too, since the
// charts of AX.25 2.2 have errors here. An SREJ is always a response, and
// acknowledges the frames before its N(R) only if it has the final bit.
type reorder struct {
	ahead          []slot // from the frame expected to the latest kept; empty if there is no gap
	requestsQueued int    // SREJ frames handed to the radio and not yet sent
}

type slot struct {
	packet *Packet // nil for a gap
	asked  bool    // an SREJ has named the gap, and its answer may yet come
}

// mayReorder is false while a REJ or RNR stands, which has everything sent again.
func (l *Link) mayReorder() bool { return l.selective() && !l.busy && !l.missing && !l.inDoubt() }

// keepAhead takes a frame that is some places ahead of the one expected.
func (l *Link) keepAhead(places int, packet Packet) {
	if places > MaxExtendedWindow {
		return // it is a copy of one that has been delivered
	}
	l.ahead = append(l.ahead, make([]slot, max(0, places+1-len(l.ahead)))...)
	// Frames are repeated in order, and before new ones. So if our requests are
	// out, whatever is still missing before this frame has been lost again.
	if l.ahead[places].packet == nil && l.requestsQueued == 0 {
		for i := range places {
			l.ahead[i].asked = false
		}
	}
	l.ahead[places].packet = &packet
}

// deliverAhead follows the delivery of the frame that was expected.
func (l *Link) deliverAhead() {
	for len(l.ahead) > 0 && l.state == Connected {
		if l.ahead = l.ahead[1:]; len(l.ahead) == 0 || l.ahead[0].packet == nil {
			break
		}
		l.expected = l.after(l.expected, 1)
		l.deliver(*l.ahead[0].packet)
	}
	if l.busy && len(l.ahead) > 0 {
		l.ahead, l.missing = nil, true
	}
}

// gapsToAskFor lists the numbers for the next SREJ. A poll is told of them all.
func (l *Link) gapsToAskFor() (numbers []uint8) {
	for places, slot := range l.ahead {
		if slot.packet == nil && (!slot.asked || l.oweFinal) {
			numbers = append(numbers, l.after(l.expected, places))
		}
	}
	return numbers
}

// askForGaps sends any SREJ that is due, and reports whether that also
// acknowledges, and answers a poll.
func (l *Link) askForGaps() (acknowledged bool) {
	gaps, perFrame := l.gapsToAskFor(), 1
	if l.terms.Options&ax25.OptionMultiSREJ != 0 {
		perFrame = MaxExtendedWindow
	}
	for numbers := range slices.Chunk(gaps, perFrame) {
		frame := l.frame(ax25.SREJ, response, numbers[0] == l.expected)
		frame.NR, frame.MoreNR = numbers[0], numbers[1:]
		l.requestsQueued++
		l.send(frame, func() { l.requestsQueued-- })
	}
	for i := range l.ahead {
		l.ahead[i].asked = true
	}
	return slices.Contains(gaps, l.expected)
}

// receiveSREJ marks the frames that the other station asks for.
func (l *Link) receiveSREJ(frame ax25.Frame) {
	l.terms.Options |= ax25.OptionSREJ // it has that, whether or not an XID has said so
	for _, number := range append(frame.MoreNR, frame.NR) {
		index := l.distance(l.acked, number)
		if index >= l.numbered || l.outbox[index].wanted || l.onItsWay(l.outbox[index]) {
			continue
		}
		if l.outbox[index].wanted = true; index == 0 {
			l.stalls++
		}
	}
}

// nextWanted is the index of the first packet to send again for an SREJ, or -1.
func (l *Link) nextWanted() int {
	if l.remoteBusy {
		return -1
	}
	return slices.IndexFunc(l.outbox[:l.next], func(packet *outgoing) bool { return packet.wanted })
}

func (l *Link) sendWanted() (sent bool) {
	for index := l.nextWanted(); index >= 0; index = l.nextWanted() {
		l.sendData(index)
		sent = true
	}
	return sent
}
