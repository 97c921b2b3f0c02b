// Package afsk demodulates two-tone packet radio in two ways. As the audio
// comes it gives a plain level, the mark's strength less the space's. On demand
// it goes back over a burst and finds the likeliest sequence of bits, estimating
// the sender's tones, the path and the noise as it goes.
package afsk

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem"
	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/trellis"
)

const (
	// sidebands is the width, in units of the bit rate, that is kept besides the
	// distance between the tones. The outer parts hold little signal, but they
	// show where the clicks are and what colour the noise has.
	sidebands = 2.15
	// oversampling leaves room to interpolate.
	oversampling = 1.75
	// stopDB is the rejection of whatever lies beside the signal.
	stopDB = 50
	// windowBits is the length of the half sine over which a tone's strength is
	// taken. Its low side lobes keep out noise that a radio has tilted.
	windowBits = 1.6
	// balanceBits is long enough that the data do not sway the tones' means.
	balanceBits = 1000
)

// A Demodulator listens to one pair of tones.
type Demodulator struct {
	settings modem.Settings
	centreHz float64
	searchHz float64 // how far off tune a sender is looked for
	perBit   int     // samples that the sequence detector takes of each bit

	converter      *dsp.Downconverter
	delayLine      fit.DelayLine
	markTaps       []complex64 // the space's are their conjugates
	window         []complex64 // the samples that the next levels need
	twistEqualizer twistEqualizer
	levels         []float32

	// The burst that is loaded, and what has been estimated of it.
	burst
	offsetHz   float64
	noiseShare float32 // of the power received
	model      signalModel
	trellis    trellis.Trellis
	sequence   trellis.Sequence
}

// New makes a Demodulator for audio at rate Hz that can go back so many bits.
func New(s modem.Settings, rate float64, memoryBits int) *Demodulator {
	perBit := int(math.Ceil(math.Abs(s.MarkHz-s.SpaceHz)/s.Baud + sidebands))
	widthHz := float64(perBit) * s.Baud
	band := dsp.Band{CentreHz: (s.MarkHz + s.SpaceHz) / 2, PassHz: widthHz * 3 / 8, StopHz: widthHz * 5 / 8, StopDB: stopDB}
	d := &Demodulator{
		settings:  s,
		centreHz:  band.CentreHz,
		perBit:    perBit,
		converter: dsp.NewDownconverter(band, rate, dsp.DecimationFactor(rate, oversampling*widthHz)),
		model:     newSignalModel(perBit),
	}
	if s.Mode == modem.AFSK300 && !s.NoAFC {
		d.searchHz = mostMistuningHz
	}

	samplesPerBit := d.Rate() / s.Baud
	d.delayLine = fit.NewDelayLine(int(float64(memoryBits) * samplesPerBit))
	d.markTaps = make([]complex64, int(math.Round(windowBits*samplesPerBit)))
	mark := dsp.NewOscillator(d.centreHz-s.MarkHz, d.Rate())
	for i := range d.markTaps {
		d.markTaps[i] = dsp.Scale(mark.Next(), float32(math.Sin(math.Pi*(float64(i)+0.5)/float64(len(d.markTaps)))))
	}
	d.twistEqualizer.loopGain = float32(1 / (balanceBits * samplesPerBit))
	d.window = make([]complex64, len(d.markTaps)-1)
	return d
}

// Rate is the number of levels in a second.
func (d *Demodulator) Rate() float64 { return d.converter.Rate() }

// Delay is the time in seconds by which the levels lag the audio.
func (d *Demodulator) Delay() float64 { return d.converter.Delay() + d.lag()/d.Rate() }

// lag is the number of samples by which the levels lag the delay line.
func (d *Demodulator) lag() float64 { return float64(len(d.markTaps)-1) / 2 }

// Demodulate takes more audio and returns the levels that it completes, which are
// valid until the next call.
func (d *Demodulator) Demodulate(audio []float32) []float32 {
	baseband := d.converter.Convert(audio)
	d.delayLine.Write(baseband)
	d.window = append(d.window, baseband...)
	d.levels = d.levels[:0]
	for i := range baseband {
		// The tones lie either side of zero, so they share their products.
		var cosine, sine complex64
		for j, sample := range d.window[i:][:len(d.markTaps)] {
			cosine += dsp.Scale(sample, real(d.markTaps[j]))
			sine += dsp.Scale(sample, imag(d.markTaps[j]))
		}
		sine = complex(-imag(sine), real(sine))
		d.levels = append(d.levels, d.twistEqualizer.equalize(dsp.Abs(cosine+sine), dsp.Abs(cosine-sine)))
	}
	d.window = d.window[:copy(d.window, d.window[len(baseband):])]
	return d.levels
}

// A twistEqualizer makes the two tones count alike, however the radio tilts them and
// their noise.
type twistEqualizer struct {
	loopGain    float32 // the share by which a sample moves the means
	mark, space float32 // mean strengths
}

// equalize returns the mark's strength less the space's, each in proportion to its mean.
func (e *twistEqualizer) equalize(mark, space float32) float32 {
	e.mark += e.loopGain * (mark + fit.Tiny - e.mark)
	e.space += e.loopGain * (space + fit.Tiny - e.space)
	// A signal that is far above the means is too new for them to apply.
	const newness = 0.1
	even := newness * (mark + space)
	return (mark*(e.space+even) - space*(e.mark+even)) / (e.mark + e.space + 2*even)
}
