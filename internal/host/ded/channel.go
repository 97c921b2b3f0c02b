package ded

import (
	"errors"
	"fmt"
	"slices"

	"markspace/internal/ax25"
	"markspace/internal/ax25/link"
)

const (
	// maxFetched is a window of frames. Any more stay with the link, which then
	// tells the other station to wait.
	maxFetched = 7

	// maxWaiting replies are several minutes of a busy channel at 1200 Bd.
	maxWaiting = 512
)

// A channel is a link, if it has one, and what its client has yet to be told.
type channel struct {
	number    int
	call      ax25.Address // zero: that of channel 0
	link      *link.Link   // nil once its end is among the replies
	announced bool
	waiting   []reply
}

// gather turns what has happened on the link into replies, in its order.
func (c *channel) gather() {
	if c.link == nil {
		return
	}
	if c.link.Opened() && !c.announced {
		c.announced = true
		c.addStatus("CONNECTED to")
	}
	ended := c.link.State() == link.Disconnected
	for ended || len(c.waiting) < maxFetched {
		packet, found := c.link.Read()
		if !found {
			break
		}
		for piece := range slices.Chunk(packet.Data, maxDataBytes) {
			c.waiting = append(c.waiting, reply{codeLinkData, string(piece)})
		}
	}
	if ended {
		c.addStatus(endText(c.link.Err()))
		*c = channel{number: c.number, waiting: c.waiting} // the firmware too forgets the call sign
	}
}

// endText never says LINK RESET or FRAME REJECT, after which a host would take the link to be up still.
func endText(err error) string {
	switch {
	case err == nil, errors.Is(err, link.ErrUndelivered):
		return "DISCONNECTED fm"
	case errors.Is(err, link.ErrRefused):
		return "BUSY fm"
	}
	return "LINK FAILURE with"
}

func (c *channel) addStatus(what string) {
	c.waiting = append(c.waiting, reply{codeStatus, fmt.Sprintf("(%d) %s %s", c.number, what, routeOf(c.link))})
}

// take removes the first reply of a wanted kind. It is done if there is none.
func (c *channel) take(wanted func(reply) bool) reply {
	at := slices.IndexFunc(c.waiting, wanted)
	if at < 0 {
		return done
	}
	first := c.waiting[at]
	c.waiting = slices.Delete(c.waiting, at, at+1)
	c.gather()
	return first
}

func anyReply(reply) bool   { return true }
func isStatus(r reply) bool { return r.code == codeStatus }

// count takes a header and its data for one frame.
func (c *channel) count() (statuses, frames int) {
	for _, r := range c.waiting {
		if isStatus(r) {
			statuses++
		} else if r.code != codeDataHeader {
			frames++
		}
	}
	return statuses, frames
}

func (c *channel) progress() link.Progress {
	if c.link == nil {
		return link.Progress{}
	}
	return c.link.Progress()
}

// The firmware's numbers for the states of a link. Each busy state is followed
// by that in which the other station is busy, and that in which both are.
const (
	stateDown, stateCalling, stateClosing               = 0, 1, 3
	stateUp, stateRejecting, statePolling               = 4, 5, 6
	stateBusy, statePollingBusy, stateRejectingWhenBusy = 7, 10, 13
)

func (c *channel) state() int {
	switch {
	case c.link == nil:
		return stateDown
	case c.link.State() == link.Connecting:
		return stateCalling
	case c.link.State() != link.Connected:
		return stateClosing
	}
	p := c.link.Progress()
	ready, whenBusy := stateUp, stateBusy
	if p.Polling {
		ready, whenBusy = statePolling, statePollingBusy
	} else if p.Rejecting {
		ready, whenBusy = stateRejecting, stateRejectingWhenBusy
	}
	switch {
	case p.Busy && p.RemoteBusy:
		return whenBusy + 2
	case p.RemoteBusy:
		return whenBusy + 1
	case p.Busy:
		return whenBusy
	}
	return ready
}
