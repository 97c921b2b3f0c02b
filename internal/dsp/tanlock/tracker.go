package tanlock

import (
	"math"

	"markspace/internal/dsp"
)

const (
	// leastCentrePerPass keeps the band narrow beside the loop's centre, as the
	// fixed delay is a quarter of a cycle only there.
	leastCentrePerPass = 6
	// The tuner is only as sharp as it must be to keep out aliases and the
	// signal's own mirror image, for it is half of the work.
	leastStopPerPass, mostStopPerPass = 2, leastCentrePerPass - 1
	stopDB                            = 40
	// loudest is where the converter clips: far above full scale, and far
	// below where the filters could overflow.
	loudest = 1000
)

// A Reading is what the loop did during one cycle of its centre frequency.
type Reading struct {
	// Turns is the phase that the signal gained on the centre frequency. A tone
	// that lies f Hz above the centre averages f/Rate.
	Turns Fixed
	// Level is the signal's amplitude, with One at full scale.
	Level Fixed
}

// A Tracker runs the loop on audio of any rate and pitch.
//
// The published board is tuned by turning the radio's dial until the signal
// lies at one sixth of the converter's rate. Here a down-converter plays that
// radio; everything behind it is integer arithmetic.
type Tracker struct {
	tuner    *dsp.Downconverter
	front    resonator
	loop     loop
	readings []Reading
}

// NewTracker makes a Tracker for audio at rate Hz that hears passHz on each
// side of centreHz.
func NewTracker(centreHz, passHz, rate float64) *Tracker {
	stopHz := min(max(2*centreHz-passHz, leastStopPerPass*passHz), mostStopPerPass*passHz)
	band := dsp.Band{CentreHz: centreHz, PassHz: passHz, StopHz: stopHz, StopDB: stopDB}
	tuner := dsp.NewDownconverter(band, rate, dsp.DecimationFactor(rate, leastCentrePerPass*passHz))
	return &Tracker{tuner: tuner, front: newResonator(2 * passHz / tuner.Rate())}
}

// Rate is the number of readings in a second, and the loop's centre frequency.
func (t *Tracker) Rate() float64 { return t.tuner.Rate() }

// Delay is the time in seconds by which the readings lag the audio.
func (t *Tracker) Delay() float64 { return t.tuner.Delay() }

// Track takes more audio and returns the readings that it completes, which are
// valid until the next call.
func (t *Tracker) Track(samples []float32) []Reading {
	t.readings = t.readings[:0]
	for _, tuned := range t.tuner.Convert(samples) {
		var turns Fixed
		for _, sample := range cycle(convert(real(tuned)), convert(imag(tuned))) {
			turns += t.loop.next(t.front.filter(sample))
		}
		t.readings = append(t.readings, Reading{Turns: turns, Level: t.loop.level})
	}
	return t.readings
}

func convert(sample float32) Fixed {
	return FromFloat(float64(min(max(sample, -loudest), loudest)))
}

var sinSixty = FromFloat(math.Sin(math.Pi / 3))

// cycle is one cycle of the wave that has the given cosine and sine parts,
// sampled every sixty degrees.
func cycle(inPhase, quadrature Fixed) [samplesPerCycle]Fixed {
	half, cross := inPhase/2, quadrature.Mul(sinSixty)
	return [...]Fixed{inPhase, half - cross, -half - cross, -inPhase, cross - half, half + cross}
}
