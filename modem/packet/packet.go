// Package packet sends and receives frames as packet radio does: AFSK at 1200 Bd
// (Bell 202) and 300 Bd, BPSK at 300 and 1200 Bd, and scrambled baseband at 9600 and
// 4800 Bd after James Miller, G3RUH, "9600 Baud Packet Radio Modem Design" (1988).
//
// A receiver takes every [modem.Framing] at once, and a transmitter sends the one in its
// settings. A frame is any 15 to 2,048 bytes that a check sequence or a code confirms;
// [modem.Settings.MinFrameBytes] admits shorter ones. Its addresses need not be AX.25,
// unless it had to be repaired.
package packet

import (
	"fmt"

	"markspace/modem"
	"markspace/modem/packet/internal/bpsk"
	"markspace/modem/packet/internal/framing"
)

// NewReceiver makes a receiver of one packet mode for audio at rate Hz. It is
// also a [modem.Tracer].
func NewReceiver(s modem.Settings, rate int) (modem.Receiver, error) {
	if err := check(s, rate); err != nil {
		return nil, err
	}
	s = s.WithDefaults()
	switch rate := float64(rate); {
	case isBPSK(s.Mode):
		return newHFReceiver(newBPSKReceiver(s, rate), s, rate), nil
	case s.Design != modem.Best:
		return newFilterReceiver(s, rate), nil
	case s.Mode == modem.AFSK300:
		return newHFReceiver(newBestReceiver(s, rate), s, rate), nil
	default:
		return newBestReceiver(s, rate), nil
	}
}

// NewTransmitter makes a transmitter of one packet mode for audio at rate Hz.
func NewTransmitter(s modem.Settings, rate int) (modem.FrameTransmitter, error) {
	if err := check(s, rate); err != nil {
		return nil, err
	}
	s = s.WithDefaults()
	t := &transmitter{baud: s.Baud, bitsPerSample: s.Baud / float64(rate), encoder: encoderOf(s)}
	switch {
	case isBPSK(s.Mode):
		t.wave = bpsk.NewModulator(s.ToneHz, s.Baud)
		if s.Framing == modem.IL2P || s.Framing == modem.IL2PCRC {
			t.encoder = reversals{t.encoder}
		}
	case s.Mode == modem.G3RUH9600:
		t.wave = &pulses{}
	default:
		t.wave = &tones{turnsPerBit: [2]float64{s.SpaceHz / s.Baud, s.MarkHz / s.Baud}}
	}
	return t, nil
}

func formatOf(s modem.Settings) framing.Format {
	return framing.Format{Scrambled: s.Mode == modem.G3RUH9600, MinBytes: s.MinFrameBytes}
}

func encoderOf(s modem.Settings) framing.Encoder { return framing.NewEncoder(s.Framing, formatOf(s)) }

func check(s modem.Settings, rate int) error {
	if !s.Mode.IsPacket() {
		return fmt.Errorf("mode %q is not a packet mode; use %s, %s, %s, %s or %s",
			s.Mode, modem.AFSK300, modem.AFSK1200, modem.G3RUH9600, modem.BPSK300, modem.BPSK1200)
	}
	return s.Check(rate)
}
