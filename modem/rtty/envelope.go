package rtty

import (
	"math"

	"markspace/internal/dsp"
	"markspace/internal/dsp/fsk"
	"markspace/modem"
)

const (
	// guardRatio places the corners of the input filters, which keep hum and
	// squeals out of the gain control, below and above the tones.
	guardRatio = 1.5
	// gainMemorySeconds is slow, as the gain only sets the working point. The
	// slicer deals with fading.
	gainMemorySeconds = 0.5

	// toneWidthPerBaud is wide enough that the tone filters do not ring.
	toneWidthPerBaud = 1.2
	// besselCornerPerBaud lets one bit just reach its full height.
	besselCornerPerBaud = 0.6
	// envelopeDelayBits is the group delay of the tone and Bessel filters.
	envelopeDelayBits = 1

	// leastSamplesPerBit keeps the rectifiers' harmonics from aliasing onto the keying, as they
	// do at 1200 Bd with seven. Slower audio is held for several steps, which the guard smooths.
	leastSamplesPerBit = 12

	// The slicer learns the height of the tone that is on within a character,
	// and forgets that of the other over several.
	learnBits, forgetBits = 6, 40
	// hysteresis is a share of the distance from the threshold to either tone.
	hysteresis = 0.1

	// envelopeNoiseScatter is the squelch's measure for this design on noise.
	envelopeNoiseScatter = 0.42
)

// besselSections make a Bessel low-pass of order six, which rounds a pulse
// without overshoot. Each corner is a multiple of the whole filter's.
var besselSections = [...]struct{ corner, q float64 }{{1.6060, 0.5103}, {1.6913, 0.6112}, {1.9071, 1.0234}}

// An envelopeDemodulator is the analogue decoder of Ralph Klimek, "An advanced
// analog filter radio teletype receive decoder modem":
//
//	                      ┌─ band-pass ─ rectify ─┐+
//	audio ─ guard ─ gain ─┤                       ├── Bessel low-pass ── slicer
//	                      └─ band-pass ─ rectify ─┘−
type envelopeDemodulator struct {
	steps                 int // for each sample
	humGuard, squealGuard dsp.Biquad
	gainWeight, loudness  float64
	mark, space           dsp.Biquad
	bessel                [len(besselSections)]dsp.Biquad
	slicer                slicer
}

func newEnvelope(s modem.Settings, rate float64) (design, error) {
	highest := max(s.MarkHz, s.SpaceHz)
	steps := math.Ceil(leastSamplesPerBit * s.Baud / rate)
	rate *= steps
	d := &envelopeDemodulator{
		steps:       int(steps),
		humGuard:    dsp.HighPass(min(s.MarkHz, s.SpaceHz)/guardRatio, dsp.ButterworthQ, rate),
		squealGuard: dsp.LowPass(min(highest*guardRatio, (highest+rate/2)/2), dsp.ButterworthQ, rate),
		gainWeight:  1 / gainMemorySeconds / rate,
		mark:        fsk.Resonator(s.MarkHz, toneWidthPerBaud*s.Baud, rate),
		space:       fsk.Resonator(s.SpaceHz, toneWidthPerBaud*s.Baud, rate),
		slicer:      slicer{learn: s.Baud / learnBits / rate, forget: s.Baud / forgetBits / rate, side: 1},
	}
	for i, section := range besselSections {
		d.bessel[i] = dsp.LowPass(section.corner*besselCornerPerBaud*s.Baud, section.q, rate)
	}
	uart, err := newPlainUART(s, rate)
	return design{
		demodulator:  d,
		uart:         uart,
		levelRate:    rate,
		delay:        envelopeDelayBits / s.Baud,
		noiseScatter: envelopeNoiseScatter,
	}, err
}

func (d *envelopeDemodulator) demodulate(levels, samples []float32) []float32 {
	for _, sample := range samples {
		for range d.steps {
			audio := d.controlGain(d.squealGuard.Filter(d.humGuard.Filter(float64(dsp.Tame(sample)))))
			pulses := math.Abs(d.mark.Filter(audio)) - math.Abs(d.space.Filter(audio))
			for i := range d.bessel {
				pulses = d.bessel[i].Filter(pulses)
			}
			levels = append(levels, float32(d.slicer.slice(pulses)))
		}
	}
	return levels
}

// controlGain brings the peaks to one: at once when they rise, slowly when they fall.
func (d *envelopeDemodulator) controlGain(audio float64) float64 {
	d.loudness = max(math.Abs(audio), d.loudness*(1-d.gainWeight), silence)
	return audio / d.loudness
}

// A slicer is a comparator that follows fading. When one tone fades, its
// threshold moves to stay midway between the two; when both do, its hysteresis
// shrinks with them.
type slicer struct {
	learn, forget float64 // weights of one sample

	markHeight, spaceHeight float64 // the second is normally negative
	side                    float64 // +1 on mark, -1 on space
}

// slice returns the comparator's input, scaled to about ±1. Its sign is the output.
func (s *slicer) slice(pulse float64) float64 {
	on, off := &s.markHeight, &s.spaceHeight
	if s.side < 0 {
		on, off = off, on
	}
	*on += (pulse - *on) * s.learn
	// A tone that has not been heard for long is taken to be as strong as the other.
	*off += (-*on - *off) * s.forget

	threshold := (s.markHeight + s.spaceHeight) / 2
	swing := math.Abs(s.markHeight-s.spaceHeight)/2 + silence
	level := (pulse-threshold)/swing + s.side*hysteresis
	s.side = math.Copysign(1, level)
	return level
}
