package ax25

import "fmt"

// A Kind is a frame's control byte without its sequence numbers and poll bit.
type Kind byte

// The kinds of frame.
const (
	I Kind = 0x00 // numbered information

	RR   Kind = 0x01 // receiver ready
	RNR  Kind = 0x05 // receiver not ready
	REJ  Kind = 0x09 // reject: send again from here
	SREJ Kind = 0x0D // selective reject, version 2.2

	UI    Kind = 0x03 // unnumbered information
	DM    Kind = 0x0F // disconnected mode: there is no link
	SABM  Kind = 0x2F // connect
	DISC  Kind = 0x43 // disconnect
	UA    Kind = 0x63 // unnumbered acknowledgement
	SABME Kind = 0x6F // connect with modulo 128, version 2.2
	FRMR  Kind = 0x87 // frame reject
	XID   Kind = 0xAF // exchange parameters, version 2.2
	TEST  Kind = 0xE3 // echo, version 2.2
)

// The counts at which sequence numbers wrap.
const (
	Modulus         = 8
	ExtendedModulus = 128 // on a link opened with SABME

	unknownModulus = 0
)

const pollBit = 0x10

var kindNames = map[Kind]string{
	I: "I", RR: "RR", RNR: "RNR", REJ: "REJ", SREJ: "SREJ", UI: "UI", DM: "DM", SABM: "SABM",
	DISC: "DISC", UA: "UA", SABME: "SABME", FRMR: "FRMR", XID: "XID", TEST: "TEST",
}

func (k Kind) String() string {
	if name, known := kindNames[k]; known {
		return name
	}
	return fmt.Sprintf("U%02X", byte(k))
}

// IsSupervisory reports whether the kind only acknowledges and controls flow.
func (k Kind) IsSupervisory() bool { return k&0x03 == 0x01 }

// IsNumbered reports whether the kind has an N(R).
func (k Kind) IsNumbered() bool { return k == I || k.IsSupervisory() }

// HasData reports whether the kind carries a protocol identifier and user data.
func (k Kind) HasData() bool { return k == I || k == UI }

// Control returns the control byte of a frame that is not Extended.
func (f Frame) Control() byte {
	control := byte(f.Kind)
	if f.Poll {
		control |= pollBit
	}
	if f.Kind == I {
		control |= f.NS % Modulus << 1
	}
	if f.Kind.IsNumbered() {
		control |= f.NR % Modulus << 5
	}
	return control
}

func (f *Frame) setControl(control byte) {
	f.Poll = control&pollBit != 0
	switch {
	case control&0x01 == 0:
		f.Kind, f.NS, f.NR = I, control>>1%Modulus, control>>5
	case Kind(control).IsSupervisory():
		f.Kind, f.NR = Kind(control&0x0F), control>>5
	default:
		f.Kind = Kind(control &^ pollBit)
	}
}

// Summary spells out the control byte as packet monitors do: "I S2 R5",
// "RR R3 F", "SABM P", "SREJ R98,100 F".
func (f Frame) Summary() string {
	summary := f.Kind.String()
	if f.Kind == I {
		summary += fmt.Sprintf(" S%d", f.NS)
	}
	if f.Kind.IsNumbered() {
		summary += fmt.Sprintf(" R%d", f.NR)
	}
	for _, number := range f.MoreNR {
		summary += fmt.Sprintf(",%d", number)
	}
	switch {
	case f.Poll && f.Response:
		summary += " F"
	case f.Poll:
		summary += " P"
	}
	return summary
}
