package ded

import "fmt"

// A code says what a reply is.
type code byte

const (
	codeDone        code = iota // and nothing follows
	codeResult                  // text, ended by NUL, as are the next four
	codeFailure                 // the request had no effect
	codeStatus                  // a link has come or gone
	codeHeader                  // of a monitored frame without data
	codeDataHeader              // of one whose data the next poll brings
	codeMonitorData             // a count and bytes, as is the next
	codeLinkData
)

// maxDataBytes is the most that a count can say, since it is the length less one.
const maxDataBytes = 256

// A reply answers a request, or waits on a channel until it is polled for.
type reply struct {
	code code
	body string // text without NUL, or 1 to maxDataBytes of data
}

// Hosts know these by their words.
var (
	done = reply{}

	busy             = failure("TNC BUSY - LINE IGNORED")
	invalidChannel   = failure("INVALID CHANNEL NUMBER")
	invalidCall      = failure("INVALID CALLSIGN")
	invalidParameter = failure("INVALID PARAMETER")
	noCall           = failure("NO SOURCE CALLSIGN")
	notConnected     = failure("CHANNEL NOT CONNECTED")
	channelConnected = failure("CHANNEL ALREADY CONNECTED")
	stationConnected = failure("STATION ALREADY CONNECTED")
	whileConnected   = failure("NOT WHILE CONNECTED")
	cannotTransmit   = failure("CANNOT TRANSMIT")
	garbled          = invalidCommand("?")
)

func failure(text string) reply { return reply{codeFailure, text} }

func invalidCommand(name string) reply { return failure("INVALID COMMAND: " + name) }

func result(format string, values ...any) reply {
	return reply{codeResult, fmt.Sprintf(format, values...)}
}

// bytes is the reply as host mode sends it.
func (r reply) bytes(channel byte) []byte {
	head := []byte{channel, byte(r.code)}
	switch {
	case r.code == codeDone:
		return head
	case r.code >= codeMonitorData:
		return append(append(head, byte(len(r.body)-1)), r.body...)
	}
	return append(append(head, r.body...), 0)
}
