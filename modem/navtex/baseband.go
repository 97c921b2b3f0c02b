package navtex

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	// Each tone keeps the main lobe of a bit, 100 Hz, even when it is mistuned.
	passHz, stopHz, stopDB = 180, 400, 70
	leastBasebandHz        = 600
	// keptSamples are six seconds or more: twice what acquisition takes at the limit of copy.
	keptSamples = 4096

	// silence is a size below that of any signal. It keeps divisions finite.
	silence = 1e-15
)

// The indices of the two tones.
const mark, space = 0, 1

// tones holds a complex value for the mark and for the space.
type tones [2]complex64

// A baseband keeps the latest audio around each tone, moved to zero frequency.
// Its times are seconds into the input.
type baseband struct {
	converters [2]*dsp.Downconverter
	rate       float64 // Hz
	delay      float64 // seconds

	ring  []tones
	count int64 // of all samples so far
}

func newBaseband(s modem.Settings, rate float64) baseband {
	b := baseband{ring: make([]tones, keptSamples)}
	for tone, hz := range [...]float64{s.MarkHz, s.SpaceHz} {
		band := dsp.Band{CentreHz: hz, PassHz: passHz, StopHz: stopHz, StopDB: stopDB}
		b.converters[tone] = dsp.NewDownconverter(band, rate, dsp.DecimationFactor(rate, leastBasebandHz))
	}
	b.rate, b.delay = b.converters[mark].Rate(), b.converters[mark].Delay()
	return b
}

func (b *baseband) convert(audio []float32) (marks, spaces []complex64) {
	return b.converters[mark].Convert(audio), b.converters[space].Convert(audio)
}

func (b *baseband) push(sample tones) {
	b.ring[b.count%keptSamples] = sample
	b.count++
}

// now is the time at which what is kept ends, and oldest that at which it begins.
func (b *baseband) now() float64    { return (float64(b.count)-0.5)/b.rate - b.delay }
func (b *baseband) oldest() float64 { return b.now() - float64(min(b.count, keptSamples))/b.rate }

// integrate sums the samples between two times, with a share of those at the
// ends. What is not kept counts as silence.
func (b *baseband) integrate(from, to float64) (sum tones) {
	first, last := (from+b.delay)*b.rate+0.5, (to+b.delay)*b.rate+0.5
	for i := max(int64(math.Floor(first)), b.count-keptSamples, 0); i < b.count && float64(i) < last; i++ {
		share, sample := float32(min(last, float64(i+1))-max(first, float64(i))), &b.ring[i%keptSamples]
		sum[mark] += dsp.Scale(sample[mark], share)
		sum[space] += dsp.Scale(sample[space], share)
	}
	return sum
}
