package ax25

import (
	"fmt"
	"strconv"
	"strings"
)

const (
	callBytes    = 6
	addressBytes = callBytes + 1
	maxSSID      = 15

	// The bits of an address's last byte, around the SSID.
	flagBit      = 0x80 // command or response; for a digipeater, "has repeated"
	reservedBits = 0x60
	basicBit     = 0x40 // the reserved bit that Linux clears in the source of a modulo 128 frame, as we do
	lastBit      = 0x01 // no further address follows
)

// An Address names a station: a call sign and a secondary station identifier.
// Addresses can be compared with ==.
type Address struct {
	Call string // up to six characters; off the air, not always sane ones
	SSID uint8  // 0 to 15
}

// ParseAddress reads CALL or CALL-SSID, in either letter case.
func ParseAddress(text string) (Address, error) {
	call, number, hasSSID := strings.Cut(text, "-")
	address := Address{Call: strings.ToUpper(call)}
	if len(address.Call) != len(call) || !address.sane() {
		return Address{}, fmt.Errorf("%q is not a call sign; use one to six letters and digits, such as N0CALL or N0CALL-7", text)
	}
	if hasSSID {
		ssid, err := strconv.ParseUint(number, 10, 8)
		if err != nil || ssid > maxSSID {
			return Address{}, fmt.Errorf("%q has a bad SSID; use a number from 0 to %d after the dash", text, maxSSID)
		}
		address.SSID = uint8(ssid)
	}
	return address, nil
}

// String writes CALL or CALL-SSID. Characters that would upset a monitor line
// are written as <0x3e>.
func (a Address) String() string {
	var text []byte
	for _, char := range []byte(a.Call) {
		if !isPrintable(char) || strings.IndexByte("<>,:*", char) >= 0 {
			text = appendEscape(text, char)
		} else {
			text = append(text, char)
		}
	}
	if a.SSID != 0 {
		text = fmt.Appendf(text, "-%d", a.SSID)
	}
	return string(text)
}

// Join writes addresses with commas between them.
func Join(addresses []Address) string {
	names := make([]string, len(addresses))
	for i, address := range addresses {
		names[i] = address.String()
	}
	return strings.Join(names, ",")
}

// sane reports whether the call sign is as the standard wants it.
func (a Address) sane() bool {
	for _, char := range []byte(a.Call) {
		if (char < 'A' || char > 'Z') && (char < '0' || char > '9') {
			return false
		}
	}
	return len(a.Call) >= 1 && len(a.Call) <= callBytes
}

// appendTo encodes the address. Characters are shifted left by one bit, which
// leaves the lowest bit free to mark the end of the address field.
func (a Address) appendTo(data []byte, flag bool) []byte {
	for i := range callBytes {
		char := byte(' ')
		if i < len(a.Call) {
			char = a.Call[i]
		}
		data = append(data, char<<1)
	}
	last := reservedBits | a.SSID&maxSSID<<1
	if flag {
		last |= flagBit
	}
	return append(data, last)
}

func decodeAddress(field []byte) (address Address, flag bool) {
	var call [callBytes]byte
	for i := range call {
		call[i] = field[i] >> 1
	}
	last := field[callBytes]
	return Address{Call: strings.TrimRight(string(call[:]), " \x00"), SSID: last >> 1 & maxSSID}, last&flagBit != 0
}

func isPrintable(char byte) bool { return char >= ' ' && char <= '~' }
