package packet

import (
	"bytes"
	"time"

	"markspace/modem"
)

// Airtime is the longest that a frame of so many bytes takes to send, with all that its
// framing adds but for the lead and the tail. It is zero unless the mode is a packet mode.
func Airtime(s modem.Settings, frameBytes int) time.Duration {
	if !s.Mode.IsPacket() {
		return 0
	}
	s = s.WithDefaults()
	encoder, bits := encoderOf(s), 0
	// Ones need the most stuffing, but may leave FX.25 for a framing that is shorter.
	for _, filler := range []byte{0xFF, 0x00} {
		bits = max(bits, len(encoder.Frame(nil, bytes.Repeat([]byte{filler}, frameBytes))))
	}
	return time.Duration(float64(bits) / s.Baud * float64(time.Second))
}
