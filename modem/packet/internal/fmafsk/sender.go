package fmafsk

import (
	"math"

	"markspace/internal/dsp"
)

// A segment runs from the middle of one bit to the middle of the next, so it holds
// the whole of a change of tone. Its context is those two levels, the later in the
// lowest bit.
const (
	contexts = 4
	halfBit  = perBit / 2
)

func levelsOf(context int) (before, after int) { return context >> 1, context & 1 }

// direction is 1 for a change from space to mark, -1 for the reverse, and else 0.
func direction(context int) float32 { return float32(context&1 - context>>1) }

// toneAt is the level that sounds at one sample of a segment.
func toneAt(context, sample int) int { return context >> (1 - sample/halfBit) & 1 }

// A sender says how the phase of the carrier follows that of the audio, ψ. During a tone
// it swings about a centre by the real part of index·exp(jψ) + third·exp(3jψ). The
// size of index is the modulation index: the deviation over the tone's frequency.
type sender struct {
	advance [2]float64 // turns of ψ in a bit
	index   [2]complex64
	third   [2]complex64 // the harmonic that clipping makes

	// A change from space to mark at ψ moves the centre for good, by the real part of
	// step·exp(jψ), and the reverse change by as much the other way. Filters in the
	// sender add a transient, likewise.
	step      complex64
	transient [perBit]complex64
}

// idealSender has pure tones, of which the louder has the given deviation. Its
// pre-emphasis lifts them by 6 dB an octave above a corner, which may be infinite.
func idealSender(tones [2]float64, deviation, corner float64) sender {
	s := sender{advance: tones}
	gain := deviation / math.Hypot(1, max(tones[0], tones[1])/corner)
	for tone, frequency := range tones {
		s.index[tone] = complex64(complex(gain/corner, -gain/frequency))
	}
	s.step = s.index[0] - s.index[1] // so that the phase is continuous
	return s
}

// A swing is one sample of a segment for ψ = 0 at its middle: the fundamental, and the third harmonic.
type swing struct{ first, third complex64 }

// phase is that of the carrier in radians, if the audio is turned by exp(jψ) and so its harmonic by exp(3jψ).
func (s swing) phase(audio swing) float32 {
	return real(dsp.Mul(s.first, audio.first)) + real(dsp.Mul(s.third, audio.third))
}

// slope is the rate at which phase changes with ψ.
func (s swing) slope(audio swing) float32 {
	return -imag(dsp.Mul(s.first, audio.first)) - 3*imag(dsp.Mul(s.third, audio.third))
}

func (s swing) times(other swing) swing {
	return swing{dsp.Mul(s.first, other.first), dsp.Mul(s.third, other.third)}
}

// audioAt is the swing of a unit tone and its harmonic at so many turns.
func audioAt(turns float64) swing {
	first := complex64(dsp.Phasor(turns))
	return swing{first, dsp.Mul(first, dsp.Mul(first, first))}
}

// audio is the unit tone at one sample of a segment.
func (s *sender) audio(context, sample int) swing {
	return audioAt(s.advance[toneAt(context, sample)] * (float64(sample-halfBit) + 0.5) / perBit)
}

// shape gives a segment, about the centre that it starts with.
func (s *sender) shape(context int) (shape [perBit]swing) {
	for i := range shape {
		tone, change := toneAt(context, i), s.transient[i]
		if i >= halfBit {
			change += s.step
		}
		shape[i] = swing{s.index[tone], s.third[tone]}.times(s.audio(context, i))
		shape[i].first += dsp.Scale(change, direction(context))
	}
	return shape
}

// centreStep is the radians by which a segment moves the centre.
func (s *sender) centreStep(context int, audio swing) float32 {
	return direction(context) * real(dsp.Mul(s.step, audio.first))
}

// deviation is that of a tone's fundamental.
func (s *sender) deviation(tone int) float64 {
	return float64(dsp.Abs(s.index[tone])) * s.advance[tone]
}

// circle holds phasors 1.4° apart, which is far finer than any sender is known.
var circle = func() (circle [256]complex64) {
	for i := range circle {
		circle[i] = complex64(dsp.Phasor(float64(i) / float64(len(circle))))
	}
	return circle
}()

// phasor is exp(j·radians), for the few turns that a carrier swings.
func phasor(radians float32) complex64 {
	const steps = len(circle)
	const positive = 64*float32(steps) + 0.5 // makes the conversion round to the nearest
	return circle[uint8(int32(radians*(float32(steps)/(2*math.Pi))+positive))]
}
