package psk31

import "markspace/internal/dsp"

// The best receiver works on ticks: complex samples around the given tone. Eight
// to a symbol time it to within a sixteenth, and span the AFC's reach.
const (
	ticksPerSymbol = 8
	tickRate       = ticksPerSymbol * baud
)

// A baseband turns audio of any rate into ticks at exactly tickRate.
type baseband struct {
	converter *dsp.Downconverter
	stride    float64 // converted samples in a tick

	due      float64 // converted samples from the previous one to the next tick
	previous complex64
	ticks    []complex64
}

func newBaseband(toneHz, rate float64) baseband {
	// Twice the tick rate is smooth enough for straight lines between samples.
	factor := dsp.DecimationFactor(rate, 2*tickRate)
	const passHz = reachHz + baud
	band := dsp.Band{CentreHz: toneHz, PassHz: passHz, StopHz: tickRate - passHz, StopDB: 60}
	converter := dsp.NewDownconverter(band, rate, factor)
	return baseband{converter: converter, stride: converter.Rate() / tickRate, due: 1}
}

// convert returns the ticks that the audio completes, valid until the next call.
func (b *baseband) convert(samples []float32) []complex64 {
	b.ticks = b.ticks[:0]
	for _, sample := range b.converter.Convert(samples) {
		if b.due <= 1 {
			b.ticks = append(b.ticks, b.previous+dsp.Scale(sample-b.previous, float32(b.due)))
			b.due += b.stride
		}
		b.due--
		b.previous = sample
	}
	return b.ticks
}
