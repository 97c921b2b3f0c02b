package rtty

import (
	"math"

	"markspace/internal/dsp/tanlock"
	"markspace/modem"
)

const (
	// sidebandPerBaud is how far beyond each tone the loop hears.
	sidebandPerBaud = 0.5
	// polePerBaud places the low-pass so that one bit nearly reaches its full height.
	polePerBaud = 0.7
	// tanlockDelayBits is the group delay of the front filter and the low-pass.
	tanlockDelayBits = 0.45
	// tanlockNoiseScatter is the squelch's measure for this design on noise.
	tanlockNoiseScatter = 0.45
)

// A tanlockDemodulator is the decoder of Benjamin Bales, "Low Power RTTY and
// PSK31 Decoder for Ham Radio Applications". A loop centred between the tones
// has to hurry for the higher and wait for the lower, so its phase error, once
// smoothed, is the keying.
type tanlockDemodulator struct {
	loop     *tanlock.Tracker
	gain     tanlock.Fixed // makes the error on mark +1
	smoother tanlock.LowPass
}

func newTanlock(s modem.Settings, rate float64) (design, error) {
	centreHz := (s.MarkHz + s.SpaceHz) / 2
	loop := tanlock.NewTracker(centreHz, math.Abs(s.MarkHz-centreHz)+sidebandPerBaud*s.Baud, rate)
	uart, err := newPlainUART(s, loop.Rate())
	return design{
		demodulator: &tanlockDemodulator{
			loop:     loop,
			gain:     tanlock.FromFloat(loop.Rate() / (s.MarkHz - centreHz)),
			smoother: tanlock.NewLowPass(polePerBaud*s.Baud, loop.Rate()),
		},
		uart:         uart,
		levelRate:    loop.Rate(),
		delay:        loop.Delay() + tanlockDelayBits/s.Baud,
		noiseScatter: tanlockNoiseScatter,
	}, err
}

func (d *tanlockDemodulator) demodulate(levels, samples []float32) []float32 {
	for _, reading := range d.loop.Track(samples) {
		level := reading.Turns.Mul(d.gain)
		if reading.Level == 0 { // in silence there is no phase, and the line rests
			level = tanlock.One
		}
		levels = append(levels, float32(d.smoother.Filter(level).Float()))
	}
	return levels
}
