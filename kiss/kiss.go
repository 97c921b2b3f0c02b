// Package kiss reads and writes the framing that Mike Chepponis and Phil Karn
// set out in "The KISS TNC: A simple Host-to-TNC communications protocol".
//
// A frame stands between two Delimiter bytes. Its first byte holds a radio
// port and a command, and the rest is data.
package kiss

// Delimiter begins and ends each frame. The paper calls it FEND.
const Delimiter = 0xC0

// Inside a frame, a delimiter or an escape is sent as two bytes.
const (
	escape           = 0xDB // FESC
	escapedDelimiter = 0xDC // TFEND
	escapedEscape    = 0xDD // TFESC
)

// A Command says what a frame's data means.
type Command byte

// The commands. Times are one byte that counts 10 ms.
const (
	Data        Command = 0x0  // a frame as on the air, without its check sequence
	TXDelay     Command = 0x1  // time from keying to the first frame
	Persistence Command = 0x2  // P: a free slot is taken with chance (P+1)/256
	SlotTime    Command = 0x3  // time between tries for the channel
	TXTail      Command = 0x4  // time from the last frame to unkeying
	FullDuplex  Command = 0x5  // not zero: send without waiting for a free channel
	Hardware    Command = 0x6  // whatever the TNC's maker chose
	AckMode     Command = 0xC  // two bytes, returned once the frame after them is sent
	Poll        Command = 0xE  // asks a TNC on a shared line for its frames
	Leave       Command = 0xFF // ends KISS, on every port
)

// A Frame is one message between host and TNC.
type Frame struct {
	Port    byte // the radio port, 0 to 15
	Command Command
	Data    []byte
}

// Append adds the frame to dst as it goes on the wire, with both delimiters.
func (f Frame) Append(dst []byte) []byte {
	dst = append(dst, Delimiter)
	dst = appendEscaped(dst, f.Port<<4|byte(f.Command))
	for _, b := range f.Data {
		dst = appendEscaped(dst, b)
	}
	return append(dst, Delimiter)
}

func appendEscaped(dst []byte, b byte) []byte {
	switch b {
	case Delimiter:
		return append(dst, escape, escapedDelimiter)
	case escape:
		return append(dst, escape, escapedEscape)
	}
	return append(dst, b)
}
