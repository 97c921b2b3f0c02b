package link

// Progress is how a link's data stands, for a host that paces itself by it.
type Progress struct {
	Unsent, Unacknowledged int // frames
	Room                   int // frames that may be written before the link is Full
	Tries                  int // commands in a row without an answer

	Polling    bool // we wait for the answer to a poll
	Rejecting  bool // we wait for a frame that was lost
	Busy       bool // we take no more data for now
	RemoteBusy bool // the other station does not
}

// Progress reports it.
func (l *Link) Progress() Progress {
	sent := min(l.numbered, len(l.outbox))
	return Progress{
		Unsent: len(l.outbox) - sent, Unacknowledged: sent, Room: max(0, maxWaitingFrames-len(l.outbox)), Tries: l.tries,
		Polling: l.polling, Rejecting: l.missing, Busy: l.busy, RemoteBusy: l.remoteBusy,
	}
}
