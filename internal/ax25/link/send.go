package link

import (
	"slices"

	"markspace/internal/ax25"
)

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
		return l.nextCallFrame()
	case l.state == Disconnecting:
		return l.frame(ax25.DISC, command, true)
	case l.version1 && !l.Extended:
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
	frame.NS, frame.PID = l.after(l.acked, -1), ax25.NoLayer3
	if l.numbered > 0 {
		frame.NS, frame.PID, frame.Info = l.acked, l.outbox[0].PID, l.outbox[0].Data
	}
	return frame
}

func (l *Link) transmitConnected() {
	withholdsAck := l.hold.running && l.early != nil
	done := l.closing && len(l.outbox) == 0 && !withholdsAck
	hasData := l.maySendData() || l.nextWanted() >= 0
	ackDue := l.ackTimer.expired(l.mux.clock) || l.ackTimer.running && (done || l.oweCommand)

	// An I frame acknowledges too, but cannot say RNR, REJ or SREJ, or answer a poll.
	needsStatus := l.busy || l.oweReject || len(l.gapsToAskFor()) > 0
	if l.oweFinal || l.oweStatus || ackDue && !hasData || l.ackTimer.running && hasData && needsStatus {
		l.sendStatus()
	}
	repeated := l.sendWanted()
	for l.maySendData() {
		l.fit(l.next)
		l.sendData(l.next)
		l.next++
		l.numbered = max(l.numbered, l.next)
	}
	if repeated && !l.oweCommand {
		// Dire Wolf asks for a frame a second time only when it is polled. Data
		// need not wait for the answer, as it does when T1 has run out.
		l.send(l.commandFrame(), func() {})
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
	if acknowledged := !l.busy && l.askForGaps(); !acknowledged {
		l.send(frame, func() {})
	}
	l.oweFinal, l.oweStatus, l.oweReject = false, false, false
	l.ackTimer.stop()
}

func (l *Link) maySendData() bool {
	return !l.remoteBusy && !l.polling && l.next < min(len(l.outbox), l.window())
}

// fit cuts up a packet that is too long for the other station. That waits until
// its first sending, since the version and the terms may change until then.
func (l *Link) fit(index int) {
	packet, size := l.outbox[index].Packet, l.infoBytes()
	if index < l.numbered || len(packet.Data) <= size || packet.PID == ax25.SegmentPID && len(packet.Data) <= MaxInfoBytes {
		return
	}
	pid, pieces := packet.PID, slices.Collect(slices.Chunk(packet.Data, size))
	if l.Extended && pid != ax25.NoLayer3 {
		pid, pieces = ax25.SegmentPID, ax25.Segment(pid, packet.Data, size)
	}
	frames := make([]*outgoing, len(pieces))
	for i, piece := range pieces {
		frames[i] = &outgoing{Packet: Packet{pid, piece}}
	}
	l.outbox = slices.Replace(l.outbox, index, index+1, frames...)
}

func (l *Link) sendData(index int) {
	frame, packet := l.frame(ax25.I, command, false), l.outbox[index]
	frame.NS, frame.PID, frame.Info = l.after(l.acked, index), packet.PID, packet.Data
	packet.wanted = false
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
	// A response must not restart T1, or a station that keeps sending would put
	// off for ever the poll that recovers our own lost frames.
	commands := 1
	if frame.Response {
		commands = 0
	}
	l.queued, l.queuedCommands = l.queued+1, l.queuedCommands+commands
	l.burstBytes += len(data)
	l.mux.send(data, func() {
		l.queued, l.queuedCommands = l.queued-1, l.queuedCommands-commands
		done()
	})
}
