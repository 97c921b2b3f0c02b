package packet

import (
	"fmt"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/channel"
	"markspace/modem"
	"markspace/modem/packet/internal/hdlc"
)

var allModes = []modem.Mode{modem.AFSK300, modem.AFSK1200, modem.G3RUH9600}

// headerBytes is the length of two addresses, the control byte and the protocol.
const headerBytes = 16

func must[Value any](value Value, err error) Value {
	if err != nil {
		panic(err)
	}
	return value
}

// someFrames makes AX.25 frames that each carry 60 random characters.
func someFrames(seed uint64, count int) [][]byte {
	random := channel.Seeded(seed)
	frames := make([][]byte, count)
	for i := range frames {
		line := fmt.Sprintf("N0CALL>APZ001:>%.58s.", channel.Groups(random, 70))
		frames[i] = must(ax25.ParseMonitor(line))
	}
	return frames
}

// transmit makes one transmission that begins with so many flags.
func transmit(s modem.Settings, rate, flags int, frames ...[]byte) []float32 {
	transmitter := must(NewTransmitter(s, rate))
	lead := float64((flags-1)*hdlc.FlagBits+1) / s.WithDefaults().Baud
	audio := transmitter.Begin(nil, time.Duration(lead*float64(time.Second)))
	for _, frame := range frames {
		audio = transmitter.Frame(audio, frame)
	}
	return transmitter.End(audio, 0)
}
