package il2p

import (
	"bytes"
	"slices"
)

// A header has the two call signs in the six low bits of its first twelve bytes, and their
// SSIDs in the last. The other fields run down the two high bits.
//
// Type 1 stands for the start of an AX.25 frame, and the payload is the information
// field. Type 0 holds only the count, and the payload is the whole frame.
type header [plainHeaderBytes]byte

// A field is one bit of each of some bytes, the highest first.
type field struct{ bit, first, width int }

var (
	uiField      = field{6, 0, 1}
	pidField     = field{6, 1, 4}
	controlField = field{6, 5, 7}
	strongField  = field{7, 0, 1}
	typeField    = field{7, 1, 1}
	countField   = field{7, 2, 10}
)

func (h *header) get(f field) (value int) {
	for _, octet := range h[f.first:][:f.width] {
		value = value<<1 | int(octet>>f.bit&1)
	}
	return value
}

// set needs a field that is zero.
func (h *header) set(f field, value int) {
	for i := range f.width {
		h[f.first+i] |= byte(value>>(f.width-1-i)&1) << f.bit
	}
}

// The parts of an AX.25 frame that has no digipeaters.
const (
	callBytes      = 6
	destinationEnd = callBytes // the index of the byte with its SSID
	sourceEnd      = 2*callBytes + 1
	controlAt      = sourceEnd + 1

	commandBit   = 0x80 // in the destination's last byte; in the source's it marks a response
	reservedBits = 0x60
	lastAddress  = 0x01
	pollBit      = 0x10
	uiControl    = 0x03
)

// Two values of the PID field stand for frames that have none.
const supervisory, unnumbered = 0, 1

var (
	// pids are AX.25's, by the value of the field. Zero is no PID.
	pids = [16]byte{2: 0x20, 0x01, 0x06, 0x07, 0x08, 11: 0xCC, 0xCD, 0xCE, 0xCF, 0xF0}
	// unnumberedControls are SABM, DISC, DM, UA, FRMR, UI, XID and TEST.
	unnumberedControls = [8]byte{0x2F, 0x43, 0x0F, 0x63, 0x87, uiControl, 0xAF, 0xE3}
)

// headerFor chooses type 1 if that gives back the very same frame. The count is left at zero.
func headerFor(frame []byte) (h header, payload []byte) {
	if len(frame) <= controlAt {
		return header{}, frame
	}
	h.set(typeField, 1)
	for i := range 2 * callBytes {
		h[i] |= (frame[i+i/callBytes]>>1 - ' ') & 0x3F
	}
	h[2*callBytes] = frame[destinationEnd]>>1<<4 | frame[sourceEnd]>>1&0xF
	h.setControl(frame[controlAt:], int(frame[destinationEnd]/commandBit))

	start, ok := h.appendStart(nil)
	// A supervisory frame that goes on is of modulo 128, which other receivers would cut short.
	if !ok || !h.usual() || !bytes.HasPrefix(frame, start) || h.get(pidField) == supervisory && len(frame) > len(start) {
		return header{}, frame
	}
	return h, frame[len(start):]
}

// setControl takes a frame from its control byte on.
func (h *header) setControl(rest []byte, command int) {
	control, pid := int(rest[0]), unnumbered
	if len(rest) > 1 && rest[1] != 0 {
		pid = max(unnumbered, slices.Index(pids[:], rest[1]))
	}
	poll, received := control/pollBit&1<<6, control>>5<<3
	switch {
	case control&1 == 0:
		h.set(controlField, poll|received|control>>1&7)
	case control&2 == 0:
		h.set(controlField, poll|received|command<<2|control>>2&3)
		pid = supervisory
	default:
		h.set(controlField, poll|max(0, slices.Index(unnumberedControls[:], rest[0]&^pollBit))<<3|command<<2)
		if control&^pollBit == uiControl {
			h.set(uiField, 1)
		} else {
			pid = unnumbered
		}
	}
	h.set(pidField, pid)
}

// appendStart appends what comes before the payload in the frame. It reports false if
// the header means nothing.
func (h *header) appendStart(frame []byte) (_ []byte, ok bool) {
	if h.get(typeField) == 0 {
		return frame, true
	}
	packed, pid, isUI := byte(h.get(controlField)), h.get(pidField), h.get(uiField) == 1
	control, command, middle := packed>>6*pollBit, packed>>2&1, packed>>3&7
	switch {
	case isUI:
		control, ok = control|uiControl, pids[pid] != 0
	case pid == supervisory:
		control, ok = control|middle<<5|packed&3<<2|1, true
	case pid == unnumbered:
		control, ok = control|unnumberedControls[middle], unnumberedControls[middle] != uiControl
	default:
		control, command, ok = control|middle<<5|packed&7<<1, 1, pids[pid] != 0
	}

	ssids := h[2*callBytes]
	frame = append(appendCall(frame, h[:callBytes]), command*commandBit|reservedBits|ssids>>4<<1)
	frame = append(appendCall(frame, h[callBytes:2*callBytes]), (1-command)*commandBit|reservedBits|ssids&0xF<<1|lastAddress)
	if frame = append(frame, control); pids[pid] != 0 {
		frame = append(frame, pids[pid])
	}
	return frame, ok
}

func appendCall(frame, call []byte) []byte {
	for _, char := range call {
		frame = append(frame, (char&0x3F+' ')<<1)
	}
	return frame
}

// usual reports whether a header is as senders make them: nothing but the count in type 0,
// and in type 1 call signs of letters and digits, and a payload only where one belongs.
func (h *header) usual() bool {
	if h.get(typeField) == 0 {
		return h[2*callBytes] == 0 && !slices.ContainsFunc(h[:], func(octet byte) bool { return octet&0x7F != 0 })
	}
	for i, octet := range h[:2*callBytes] {
		char, begins := octet&0x3F+' ', i%callBytes == 0
		if char == ' ' && !begins {
			continue
		}
		if (char < '0' || char > '9') && (char < 'A' || char > 'Z') || !begins && h[i-1]&0x3F == 0 {
			return false
		}
	}
	packed := h.get(controlField)
	if h.get(uiField) == 1 {
		return unnumberedControls[packed>>3&7] == uiControl && packed&3 == 0
	}
	return h.get(pidField) != supervisory || h.get(countField) == 0
}
