package kiss

import (
	"bytes"
	"errors"
	"fmt"
)

// maxData has room for the longest frame and the two bytes of AckMode.
const maxData = 2048 + 2

var (
	errTooLong   = fmt.Errorf("it is longer than the limit of %d bytes", maxData-2)
	errBadEscape = errors.New("it has a byte 0xDB that is followed by neither 0xDC nor 0xDD")
)

// A Decoder finds the frames in a stream of bytes. It ignores what comes before
// the first delimiter, and one delimiter may serve two frames. The zero value
// is ready for use.
type Decoder struct {
	started bool   // a delimiter has been seen
	escaped bool   // the last byte was an escape
	body    []byte // the frame so far, with its first byte
	fault   error  // why the frame so far will be dropped
}

// Decode takes the next byte, and returns the frame that it completes, or nil.
// A frame with a bad escape or more than 2,050 bytes of data ends in an error
// instead, and the next frame is read as usual.
func (d *Decoder) Decode(b byte) (*Frame, error) {
	switch {
	case b == Delimiter:
		return d.finish()
	case !d.started:
	case d.escaped:
		d.unescape(b)
	case b == escape:
		d.escaped = true
	default:
		d.keep(b)
	}
	return nil, nil
}

func (d *Decoder) unescape(b byte) {
	d.escaped = false
	switch b {
	case escapedDelimiter:
		d.keep(Delimiter)
	case escapedEscape:
		d.keep(escape)
	default:
		d.fault = errBadEscape
	}
}

func (d *Decoder) keep(b byte) {
	if len(d.body) > maxData {
		d.fault = errTooLong
		return
	}
	d.body = append(d.body, b)
}

func (d *Decoder) finish() (*Frame, error) {
	ended := *d
	*d = Decoder{started: true, body: d.body[:0]}
	switch {
	case ended.escaped:
		return nil, errBadEscape
	case ended.fault != nil || len(ended.body) == 0:
		return nil, ended.fault
	}
	first, data := ended.body[0], bytes.Clone(ended.body[1:])
	if Command(first) == Leave {
		return &Frame{Command: Leave, Data: data}, nil
	}
	return &Frame{Port: first >> 4, Command: Command(first & 0x0F), Data: data}, nil
}
