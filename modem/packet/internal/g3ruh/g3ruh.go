// Package g3ruh demodulates baseband packet radio in two ways. As the audio
// comes it gives the filtered level. On demand it goes back over a burst and
// finds the likeliest sequence of bits, estimating the pulse, the offset and the
// noise as it goes. Given the I/Q too, it goes on to match the radio waveform (fm.go).
package g3ruh

import (
	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/trellis"
)

const (
	// The filter's edges, in units of the bit rate. It is close to the matched
	// filter, and wide enough to keep the ripple of the clock.
	passEdge = 0.41
	stopEdge = 0.74
	stopDB   = 40
	// leastPerBit is the fewest samples of a bit whose squared slope still
	// shows the clock.
	leastPerBit = 2.25
	// A Downconverter doubles what it finds at zero frequency.
	converterGain = 2
)

// A Demodulator listens to an FM discriminator.
type Demodulator struct {
	baud      float64
	converter *dsp.Downconverter
	delayLine fit.DelayLine
	levels    []float32

	// The burst that is loaded, and what has been estimated of it.
	bits      []bit
	pulse     pulse
	predictor [noiseOrder]float32
	trellis   trellis.Trellis
	sequence  trellis.Sequence

	// Room to work in.
	signs []float32 // of the levels, with pulseBits of zeros on each side
	noise []complex64
	means []fit.Mean
}

// New makes a Demodulator for audio at rate Hz that can go back so many bits.
func New(baud, rate float64, memoryBits int) *Demodulator {
	band := dsp.Band{PassHz: passEdge * baud, StopHz: stopEdge * baud, StopDB: stopDB}
	d := &Demodulator{
		baud:      baud,
		converter: dsp.NewDownconverter(band, rate, dsp.DecimationFactor(rate, leastPerBit*baud)),
	}
	d.delayLine = fit.NewDelayLine(int(float64(memoryBits) * d.Rate() / baud))
	return d
}

// Rate is the number of levels in a second.
func (d *Demodulator) Rate() float64 { return d.converter.Rate() }

// Delay is the time in seconds by which the levels lag the audio.
func (d *Demodulator) Delay() float64 { return d.converter.Delay() }

// Demodulate takes more audio and returns the levels that it completes, which are
// valid until the next call.
func (d *Demodulator) Demodulate(audio []float32) []float32 {
	filtered := d.converter.Convert(audio)
	d.delayLine.Write(filtered)
	d.levels = d.levels[:0]
	for _, sample := range filtered {
		d.levels = append(d.levels, real(sample))
	}
	return d.levels
}
