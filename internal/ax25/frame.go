// Package ax25 reads and writes the frames of the AX.25 Amateur Packet-Radio
// Link-Layer Protocol, versions 2.0 and 2.2, as bytes and as monitor lines.
//
// A frame here is what lies between the HDLC flags, without its check sequence:
//
//	destination, source, up to 8 digipeaters | control | protocol | information
package ax25

import (
	"errors"
	"slices"

	"markspace/modem"
)

const (
	// MaxHops is the longest digipeater path.
	MaxHops = 8

	// NoLayer3 is the protocol identifier of plain text.
	NoLayer3 = 0xF0

	endpoints = 2 // destination and source
)

// errNotAX25 says that a frame does not start with an AX.25 address field and
// a control byte. Some satellites send such frames.
var errNotAX25 = errors.New("the frame has no AX.25 addresses")

// A Frame is an AX.25 frame taken apart.
type Frame struct {
	To, From Address
	Via      []Hop

	Kind     Kind
	Response bool  // an answer, not a command
	Version1 bool  // marked as neither, as before version 2.0; Response is then false
	Poll     bool  // in a command "answer now", in a response "this is that answer"
	NS, NR   uint8 // the number of this I frame, and of the next one expected

	Extended bool    // an I or supervisory frame with two control bytes, numbered modulo 128
	MoreNR   []uint8 // the frames that an extended SREJ asks for besides NR

	PID  byte // protocol identifier; only I and UI frames have one
	Info []byte
}

// NewUI makes a frame of plain text that needs no connection.
func NewUI(from, to Address, via []Address, text []byte) Frame {
	return Frame{To: to, From: from, Via: Path(via), Kind: UI, PID: NoLayer3, Info: text}
}

// Parse takes a frame apart. Call signs may hold any printable character, since
// satellites send odd ones; Plausible is the strict test. Info is part of data,
// not a copy. The modulus is inferred, so a link must use ParseModulo.
func Parse(data []byte) (Frame, error) { return ParseModulo(data, unknownModulus) }

// ParseModulo is Parse for a frame of a link whose modulus is known. A frame too
// short or malformed for ExtendedModulus is read as one of Modulus.
func ParseModulo(data []byte, modulus int) (Frame, error) {
	count := countAddresses(data)
	if count < endpoints || len(data) == count*addressBytes {
		return Frame{}, errNotAX25
	}
	var frame Frame
	var toFlag, fromFlag bool
	frame.To, toFlag = decodeAddress(data)
	frame.From, fromFlag = decodeAddress(data[addressBytes:])
	frame.Response, frame.Version1 = fromFlag && !toFlag, fromFlag == toFlag
	for i := endpoints; i < count; i++ {
		address, used := decodeAddress(data[i*addressBytes:])
		frame.Via = append(frame.Via, Hop{address, used})
	}

	rest := data[count*addressBytes:]
	frame.setControl(rest[0])
	frame.Info = rest[1:]
	marked := data[addressBytes+callBytes]&reservedBits == reservedBits&^basicBit
	if modulus == ExtendedModulus || modulus == unknownModulus && frame.looksExtended(marked) {
		frame.extend(rest[0])
	}
	if frame.Kind.HasData() && len(frame.Info) > 0 {
		frame.PID, frame.Info = frame.Info[0], frame.Info[1:]
	}
	return frame, nil
}

// countAddresses returns how many addresses data starts with, or 0 if they do
// not end where they should or are not text.
func countAddresses(data []byte) int {
	for count := 1; count <= endpoints+MaxHops && len(data) >= addressBytes; count++ {
		for _, shifted := range data[:callBytes] {
			if shifted&lastBit != 0 || shifted != 0 && !isPrintable(shifted>>1) {
				return 0
			}
		}
		if data[callBytes]&lastBit != 0 {
			return count
		}
		data = data[addressBytes:]
	}
	return 0
}

// Bytes puts the frame together.
func (f Frame) Bytes() []byte {
	data := make([]byte, 0, (endpoints+len(f.Via))*addressBytes+3+len(f.Info))
	data = f.To.appendTo(data, !f.Response && !f.Version1)
	data = f.From.appendTo(data, f.Response && !f.Version1)
	if f.isExtended() {
		data[len(data)-1] &^= basicBit
	}
	for _, hop := range f.Via {
		data = hop.appendTo(data, hop.Used)
	}
	data[len(data)-1] |= lastBit
	if f.isExtended() {
		data = f.appendExtendedControl(data)
	} else {
		data = append(data, f.Control())
	}
	if f.Kind.HasData() {
		data = append(data, f.PID)
	}
	return append(data, f.Info...)
}

// Plausible reports whether data is an AX.25 frame in every respect that can be
// checked: call signs of letters and digits, a known control byte, and data
// only where it belongs. Random bits hardly ever pass.
func Plausible(data []byte) bool {
	frame, err := Parse(data)
	if err != nil || !frame.To.sane() || !frame.From.sane() {
		return false
	}
	if slices.ContainsFunc(frame.Via, func(hop Hop) bool { return !hop.sane() }) {
		return false
	}
	addressField := data[:(endpoints+len(frame.Via))*addressBytes]
	if slices.Contains(addressField, 0) { // Parse forgives padding with NUL
		return false
	}
	if frame.Extended && frame.Kind.IsSupervisory() {
		return frame.asksInOrder()
	}
	afterControl := len(data) - len(addressField) - 1
	switch frame.Kind {
	case I, UI, FRMR:
		return afterControl > 0
	case XID, TEST:
		return true
	}
	_, known := kindNames[frame.Kind]
	return known && afterControl == 0
}

// Deliverable reports whether a frame that was heard may go to a program which
// cannot be told that it was repaired. A wrong UI frame is one wrong report. Any
// other could corrupt that program's link, which will have it sent again anyway.
func Deliverable(heard modem.Frame) bool {
	if !heard.Repaired {
		return true
	}
	frame, err := Parse(heard.Data)
	return err == nil && frame.Kind == UI
}
