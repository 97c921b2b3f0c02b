package sequence

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem"
)

// A tone is one of the two, numbered as the bit that it stands for.
type tone = uint8

const (
	space tone = 0
	mark  tone = 1
)

const (
	// A channel passes its tone wherever it may drift, and its main keying
	// sidebands. It ends soon after, because the sidelobes of a filter matched
	// to one bit would let a strong neighbour in.
	sidebandsPerBaud  = 1
	transitionPerBaud = 2
	rejectionDB       = 50

	// historySeconds covers the longest window.
	historySeconds = 2.5

	// quietestPower, 160 dB below full scale, keeps silence from dividing by zero.
	quietestPower = 1e-16
)

// A baseband keeps the last seconds of two narrow channels, one around each tone.
type baseband struct {
	converters [2]*dsp.Downconverter
	channels   [2]dsp.History[complex64]
	rate       float64 // of the channels, Hz
	centreHz   float64 // how far the channels are tuned from the settings
	count      int64   // samples recorded in each channel
}

func newBaseband(s modem.Settings, rate int) baseband {
	var b baseband
	factor := dsp.DecimationFactor(float64(rate), stepsPerBit*s.Baud)
	b.rate = float64(rate) / float64(factor)
	band := dsp.Band{PassHz: reachHz(s) + sidebandsPerBaud*s.Baud, StopDB: rejectionDB}
	band.StopHz = band.PassHz + transitionPerBaud*s.Baud
	for tone, hz := range tonesOf(s) {
		band.CentreHz = hz
		b.converters[tone] = dsp.NewDownconverter(band, float64(rate), factor)
		b.channels[tone] = dsp.NewHistory[complex64](roundLength(historySeconds * b.rate))
	}
	return b
}

// roundLength rounds up to a length that suits the Fourier transform: four,
// five or six times a power of two.
func roundLength(least float64) int {
	unit := math.Exp2(math.Floor(math.Log2(least / 4)))
	times := math.Ceil(least / unit)
	if times == 7 { // a large prime factor is slow
		times++
	}
	return int(times * unit)
}

func (b *baseband) record(audio []float32) {
	var samples []complex64
	for tone, converter := range b.converters {
		samples = converter.Convert(audio)
		for _, sample := range samples {
			b.channels[tone].Push(sample)
		}
	}
	b.count += int64(len(samples))
}

// delay is the time in seconds that audio takes to reach the baseband.
func (b *baseband) delay() float64 { return b.converters[mark].Delay() }

// now is the time in the audio at which the last recorded sample ends.
func (b *baseband) now() float64 { return (float64(b.count)-0.5)/b.rate - b.delay() }

// length is the count of samples in each channel.
func (b *baseband) length() int { return len(b.channels[mark].Values()) }

// retune moves both channels, with all that they hold.
func (b *baseband) retune(centreHz float64) {
	byHz := centreHz - b.centreHz
	b.centreHz = centreHz
	for tone, converter := range b.converters {
		converter.Retune(byHz)
		for age := b.length(); age > 0; age-- {
			oldest := b.channels[tone].Values()[0]
			b.channels[tone].Push(dsp.Mul(oldest, quickPhasor(byHz*float64(age)/b.rate)))
		}
	}
}
