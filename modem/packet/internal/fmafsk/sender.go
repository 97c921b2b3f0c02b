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

// toneAt is the level that sounds at one sample of a segment.
func toneAt(context, sample int) int { return context >> (1 - sample/halfBit) & 1 }

// A sender says how the phase of the carrier follows that of the audio, ψ. During a tone
// it swings about a centre by the real part of index·exp(jψ). The size of index is
// the modulation index: the deviation over the tone's frequency.
type sender struct {
	advance [2]float64 // turns of ψ in a bit
	index   [2]complex64
}

// idealSender has pure tones, of which the louder has the given deviation. Its
// pre-emphasis lifts them by 6 dB an octave above a corner, which may be infinite.
func idealSender(tones [2]float64, deviation, corner float64) sender {
	s := sender{advance: tones}
	gain := deviation / math.Hypot(1, max(tones[0], tones[1])/corner)
	for tone, frequency := range tones {
		s.index[tone] = complex64(complex(gain/corner, -gain/frequency))
	}
	return s
}

func (s *sender) deviation(tone int) float64 {
	return float64(dsp.Abs(s.index[tone])) * s.advance[tone]
}

// turnsAt is how far ψ is ahead of the middle of a segment at one of its samples.
func (s *sender) turnsAt(context, sample int) float64 {
	return s.advance[toneAt(context, sample)] * (float64(sample-halfBit) + 0.5) / perBit
}

// swings gives index·exp(jψ) at each sample of a segment that has ψ = 0 at its middle.
func (s *sender) swings(context int) (swings [perBit]complex64) {
	for i := range swings {
		swings[i] = dsp.Mul(s.index[toneAt(context, i)], complex64(dsp.Phasor(s.turnsAt(context, i))))
	}
	return swings
}

// step is the radians by which a change of tone must move the centre for the
// carrier's phase to be continuous. audio is exp(jψ).
func (s *sender) step(context int, audio complex64) float32 {
	before, after := levelsOf(context)
	return real(dsp.Mul(s.index[before]-s.index[after], audio))
}

// A model is a sender and all that its filters and its limiter add, by context and by
// the phase of the audio. It is in radians of the carrier.
type model struct {
	sender
	steps      [contexts][phases]float32 // of the centre, at the edge
	distortion [contexts][perBit][phases]float32
}

func (m *model) reset(s *sender) {
	*m = model{sender: *s}
	for context := range contexts {
		for phase, audio := range &audioPhases {
			m.steps[context][phase] = s.step(context, audio)
		}
	}
}

// undistorted is the carrier's phase at one sample of a segment, from the centre that it starts with.
func (m *model) undistorted(context, phase, sample int, swing complex64) float32 {
	return real(dsp.Mul(swing, audioPhases[phase])) + m.steps[context][phase]*float32(sample/halfBit)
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
