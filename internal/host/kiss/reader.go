package kiss

import (
	"bytes"

	"markspace/internal/host"
	wire "markspace/kiss"
)

// maxCommand is longer than any line of a start-up script.
const maxCommand = 256

// A reader tells frames from the commands, such as KISS ON, that clients
// type to get a hardware TNC into KISS. Some go no further without a prompt.
//
// A client that speaks only KISS must never get one. So a command has to be
// plain text, and to stand where no frame has been opened: at the start, or
// right after a frame, as when a client on a serial cable is started again.
type reader struct {
	decoder wire.Decoder
	since   []byte // the start of what came since the last delimiter or command
	binary  bool   // which is, or may be, a frame
	framing bool   // a delimiter has come since the last command
	echoes  bool   // the client has returned a prompt, and would return each one
}

// read takes the next byte, and returns what it completes, if anything.
func (r *reader) read(b byte) (frame *wire.Frame, wantsPrompt bool, err error) {
	frame, err = r.decoder.Decode(b)
	switch {
	case frame != nil && frame.Command == wire.Leave:
		r.restart()
	case b == wire.Delimiter:
		opensFrame := frame == nil && err == nil
		r.since, r.binary, r.framing = r.since[:0], opensFrame, true
	case r.endsCommand(b):
		r.restart()
		wantsPrompt = !r.echoes
	case b == '\n' && len(r.since) == 0 && !r.framing: // of CR LF
	case len(r.since) < maxCommand:
		r.since = append(r.since, b)
		r.binary = r.binary || !isTyped(b)
		r.echoes = r.echoes || !r.binary && bytes.HasSuffix(r.since, []byte(host.Prompt))
	default:
		r.binary = true
	}
	return frame, wantsPrompt, err
}

func (r *reader) endsCommand(b byte) bool {
	// One delimiter may serve two frames, and a parameter or ACKMODE's tag may hold a 13.
	mayBeParameter := r.framing && (len(r.since) == 1 || len(r.since) == ackTagBytes && wire.Command(r.since[0]&0x0F) == wire.AckMode)
	return !r.binary && !mayBeParameter && (b == '\r' || b == '\n' && len(r.since) > 0)
}

func (r *reader) restart() { *r = reader{echoes: r.echoes} }

// midFrame reports whether a frame has been begun, and for which port.
func (r *reader) midFrame() (port byte, begun bool) {
	const escape, escapedPort = 0xDB, wire.Delimiter >> 4 // data for that port starts like a delimiter
	switch {
	case !r.framing || !r.binary || len(r.since) == 0:
		return 0, false
	case r.since[0] == escape:
		return escapedPort, true
	}
	return r.since[0] >> 4, true
}

// isTyped passes ASCII text, and the Ctrl-C, Ctrl-Q, Ctrl-X and Escape that
// scripts use to get a TNC's attention.
func isTyped(b byte) bool {
	return b >= ' ' && b <= '~' || b == '\t' || b == 0x03 || b == 0x11 || b == 0x18 || b == 0x1B
}
