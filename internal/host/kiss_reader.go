package host

import (
	"bytes"

	"markspace/kiss"
)

const (
	// Prompt is what a TNC shows when it is ready for a command.
	Prompt = "cmd:"

	// maxCommand is longer than any line of a start-up script.
	maxCommand = 256
)

// A kissReader tells frames from the commands, such as KISS ON, that clients
// type to get a hardware TNC into KISS. Some go no further without a prompt.
//
// A client that speaks only KISS must never get one. So a command has to be
// plain text, and to stand where no frame has been opened: at the start, or
// right after a frame, as when a client on a serial cable is started again.
type kissReader struct {
	decoder kiss.Decoder
	since   []byte // the start of what came since the last delimiter or command
	binary  bool   // which is, or may be, a frame
	framing bool   // a delimiter has come since the last command
	echoes  bool   // the client has returned a prompt, and would return each one
}

// read takes the next byte, and returns what it completes, if anything.
func (r *kissReader) read(b byte) (frame *kiss.Frame, wantsPrompt bool, err error) {
	frame, err = r.decoder.Decode(b)
	switch {
	case frame != nil && frame.Command == kiss.Leave:
		r.restart()
	case b == kiss.Delimiter:
		opensFrame := frame == nil && err == nil
		r.since, r.binary, r.framing = r.since[:0], opensFrame, true
	case r.endsCommand(b):
		r.restart()
		wantsPrompt = !r.echoes
	case b == '\n' && len(r.since) == 0 && !r.framing: // of CR LF
	case len(r.since) < maxCommand:
		r.since = append(r.since, b)
		r.binary = r.binary || !isTyped(b)
		r.echoes = r.echoes || !r.binary && bytes.HasSuffix(r.since, []byte(Prompt))
	default:
		r.binary = true
	}
	return frame, wantsPrompt, err
}

func (r *kissReader) endsCommand(b byte) bool {
	// One delimiter may serve two frames, and a parameter may be set to 13.
	mayBeParameter := r.framing && len(r.since) == 1
	return !r.binary && !mayBeParameter && (b == '\r' || b == '\n' && len(r.since) > 0)
}

func (r *kissReader) restart() { *r = kissReader{echoes: r.echoes} }

func (r *kissReader) midFrame() bool { return r.framing && r.binary && len(r.since) > 0 }

// isTyped passes ASCII text, and the Ctrl-C, Ctrl-Q, Ctrl-X and Escape that
// scripts use to get a TNC's attention.
func isTyped(b byte) bool {
	return b >= ' ' && b <= '~' || b == '\t' || b == 0x03 || b == 0x11 || b == 0x18 || b == 0x1B
}
