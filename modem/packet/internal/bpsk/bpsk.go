// Package bpsk is a modem for differential binary phase-shift keying, in which
// a 1 keeps the carrier's phase and a 0 reverses it.
//
// As the audio comes, a Demodulator only records it and watches for a carrier.
// On demand it goes back over a burst, with the whole of it in view:
//
//	baseband.go     level the signal, and blank static
//	excise.go       cut out narrow signals, if need be
//	synchronize.go  find the carrier's frequency and the symbol clock
//	acquire.go      guess the symbols, knowing nothing of the radio path
//	estimate.go     fit the path and the noise to the symbols   ◄─┐
//	detect.go       find the likeliest symbols over that path   ──┘
//
// Instants are counted in nominal symbols from the start of the audio.
package bpsk

import (
	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/trellis"
)

const (
	// perSymbol samples are the fewest that keep the lines of the squared signal apart.
	perSymbol = 4
	// mostOffsetHz is how far off tune a sender may be.
	mostOffsetHz = 100
	stopDB       = 45
)

// A Demodulator listens to one channel of audio.
type Demodulator struct {
	toneHz, baud float64

	converter *dsp.Downconverter
	delayLine fit.DelayLine
	recorded  int64 // samples

	// The burst that is loaded, and what has been estimated of it.
	start    float64     // its first instant
	baseband []complex64 // perSymbol to a nominal symbol
	powers   []float32   // that each block of it had before it was levelled
	offsets  []float64   // of the carrier in each hop, turns a symbol
	symbols  []symbol
	model    *model
	sequence trellis.Sequence

	room
}

// New makes a Demodulator for audio at rate Hz that can go back so many symbols.
func New(toneHz, baud, rate float64, memory int) *Demodulator {
	edgeHz := (1+rollOff)/2*baud + mostOffsetHz
	factor := dsp.DecimationFactor(rate, perSymbol*baud)
	// The stop band begins before the signal's mirror image, and before anything that would alias.
	stopHz := max(edgeHz+baud/4, min(2*toneHz-edgeHz, perSymbol*baud-edgeHz))
	d := &Demodulator{
		toneHz: toneHz, baud: baud,
		converter: dsp.NewDownconverter(dsp.Band{CentreHz: toneHz, PassHz: edgeHz, StopHz: stopHz, StopDB: stopDB}, rate, factor),
	}
	d.delayLine = fit.NewDelayLine(int(float64(memory) * d.samplesPerSymbol()))
	return d
}

func (d *Demodulator) samplesPerSymbol() float64 { return d.converter.Rate() / d.baud }

// Record takes more audio.
func (d *Demodulator) Record(audio []float32) {
	baseband := d.converter.Convert(audio)
	d.delayLine.Write(baseband)
	d.recorded += int64(len(baseband))
}

// Now is the latest instant that can be read.
func (d *Demodulator) Now() float64 {
	return float64(d.recorded-fit.Reach-1)/d.samplesPerSymbol() - d.converter.Delay()*d.baud
}

// at is the recorded signal at an instant.
func (d *Demodulator) at(instant float64) complex64 {
	return d.delayLine.At((instant + d.converter.Delay()*d.baud) * d.samplesPerSymbol())
}

// Instant is the middle of the symbol that ends a bit of the latest reading.
func (d *Demodulator) Instant(bit int) float64 { return d.start + d.symbols[bit].instant }

// room holds what is only worked in, so that it is allocated once.
type room struct {
	filtered  []complex64
	spectrum  []complex128
	means     []fit.Mean
	scores    []float32
	origins   []uint16
	decisions []uint32
}
