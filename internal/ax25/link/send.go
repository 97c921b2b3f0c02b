package link

import "markspace/internal/ax25"

// transmit hands the radio whatever the link has to say now. Frames are made at
// the last moment, so that each carries the newest acknowledgement.
func (l *Link) transmit() {
	if l.state == Connected {
		l.transmitConnected()
	}
	if l.oweCommand && l.state != Disconnected {
		l.oweCommand = false
		l.tries++
		l.send(l.commandFrame(), func() {})
	}
}

// commandFrame is the frame that demands an answer in the present state.
func (l *Link) commandFrame() ax25.Frame {
	switch {
	case l.state == Connecting:
		return l.frame(ax25.SABM, command, true)
	case l.state == Disconnecting:
		return l.frame(ax25.DISC, command, true)
	case l.version1:
		return l.version1Poll()
	case l.busy:
		return l.frame(ax25.RNR, command, true)
	}
	return l.frame(ax25.RR, command, true)
}

// version1Poll asks a station that answers only I frames. It is the oldest one
// outstanding, or else an empty one with a used number, which will be discarded.
func (l *Link) version1Poll() ax25.Frame {
	frame := l.frame(ax25.I, command, true)
	frame.NS, frame.PID = (l.acked-1)%ax25.Modulus, ax25.NoLayer3
	if l.numbered > 0 {
		frame.NS, frame.PID, frame.Info = l.acked, l.outbox[0].PID, l.outbox[0].Data
	}
	return frame
}

func (l *Link) transmitConnected() {
	withholdsAck := l.hold.running && l.early != nil
	done := l.closing && len(l.outbox) == 0 && !withholdsAck
	hasData := l.maySendData()
	ackDue := l.ackTimer.expired(l.mux.clock) || l.ackTimer.running && (done || l.oweCommand)

	// An I frame acknowledges too, but cannot say RNR or REJ, or answer a poll.
	needsStatus := l.busy || l.oweReject
	if l.oweFinal || l.oweStatus || ackDue && !hasData || l.ackTimer.running && hasData && needsStatus {
		l.sendStatus()
	}
	for l.maySendData() {
		l.sendData()
	}
	if done {
		l.state, l.oweCommand, l.tries = Disconnecting, true, 0
	}
}

func (l *Link) sendStatus() {
	kind := ax25.RR
	if l.busy {
		kind = ax25.RNR
	} else if l.oweReject && !l.hold.running {
		kind = ax25.REJ
	}
	frame := l.frame(kind, response, l.oweFinal)
	if l.hold.running && !l.oweFinal && !l.version1 {
		frame = l.frame(kind, command, true) // its answer ends the hold
	}
	l.send(frame, func() {})
	l.oweFinal, l.oweStatus, l.oweReject = false, false, false
	l.ackTimer.stop()
}

func (l *Link) maySendData() bool {
	return !l.remoteBusy && !l.polling && l.next < min(len(l.outbox), l.mux.Params.Window)
}

func (l *Link) sendData() {
	frame := l.frame(ax25.I, command, false)
	frame.NS = l.nextNumber()
	packet := l.outbox[l.next]
	frame.PID, frame.Info = packet.PID, packet.Data
	l.next++
	l.numbered = max(l.numbered, l.next)
	l.ackTimer.stop()
	l.answerTimer.stop() // it starts again when this frame has gone out
	packet.queued++
	l.send(frame, func() { packet.queued-- })
	packet.earliest = l.mux.onAirUntil
}

func (l *Link) send(frame ax25.Frame, done func()) {
	data := frame.Bytes()
	if l.queued == 0 {
		l.burstBytes = 0
	}
	l.queued++
	l.burstBytes += len(data)
	l.mux.send(data, func() {
		l.queued--
		done()
	})
}
