package packet

import (
	"math"

	"markspace/internal/dsp"
)

// tones is the waveform of AFSK. The tone changes at the exact end of a bit,
// between samples if need be, and the phase never jumps.
type tones struct {
	turnsPerBit [2]float64 // of space and mark

	start float64 // the phase at the start of this bit, in turns
	speed float64 // turns in this bit
}

func (t *tones) Key(level byte) {
	t.start = math.Mod(t.start+t.speed, 1)
	t.speed = t.turnsPerBit[level]
}

func (t *tones) Sample(position float64) float64 {
	return math.Sin(2 * math.Pi * (t.start + t.speed*position))
}

const (
	// pulseRollOff keeps 9600 Bd below 7.2 kHz, which an FM channel can carry.
	pulseRollOff = 0.5
	// pulseBits is the length of a pulse; beyond it the tails are below 0.3 %.
	pulseBits = 8
	// pulsePeak is the most that overlapping pulses add up to.
	pulsePeak = 1.49
)

// pulses is the waveform of G3RUH: a raised-cosine pulse for each bit, which
// is zero at the middle of every other bit.
type pulses struct {
	signs [pulseBits]float64 // the newest first
}

func (p *pulses) Key(level byte) {
	copy(p.signs[1:], p.signs[:])
	p.signs[0] = 2*float64(level) - 1
}

func (p *pulses) Sample(position float64) float64 {
	var sum float64
	for age, sign := range p.signs {
		sum += sign * raisedCosine(float64(age)+position-pulseBits/2)
	}
	return sum / pulsePeak
}

// raisedCosine is the pulse so many bits from its middle, in a form that has
// no division by zero.
func raisedCosine(bits float64) float64 {
	return dsp.Sinc(bits) * math.Pi / 4 * (dsp.Sinc(pulseRollOff*bits+0.5) + dsp.Sinc(pulseRollOff*bits-0.5))
}
