package packet

import (
	"markspace/modem"
	"markspace/modem/packet/internal/bpsk"
	"markspace/modem/packet/internal/framing"
)

// phases is the waveform of BPSK.
type phases struct{ *bpsk.Modulator }

func (p phases) key(level byte)                  { p.Key(level) }
func (p phases) sample(position float64) float64 { return p.Sample(position) }

// reversals is an Encoder with the preamble that a NinoTNC sends before IL2P in BPSK:
// all zeros, so that the phase reverses with every symbol.
type reversals struct{ framing.Encoder }

func (reversals) Fill(levels []byte) []byte {
	return append(levels, make([]byte, framing.FillBits)...)
}

// useBPSK gives a transmitter the waveform and the preamble of BPSK.
func (t *transmitter) useBPSK(s modem.Settings) {
	t.wave = phases{bpsk.NewModulator(s.ToneHz, s.Baud)}
	if s.Framing == modem.IL2P || s.Framing == modem.IL2PCRC {
		t.encoder = reversals{t.encoder}
	}
}
