// Package fmafsk demodulates AFSK on an FM carrier straight from its I/Q. A
// discriminator fails once the noise is nearly as strong as the carrier. Matching
// the radio waveform of whole bits has no such threshold, but it must know the
// sender, so the work comes in steps that each know more:
//
//  1. Birdies and neighbours are cut out (interference.go, excisor.go). The spectrum then
//     shows that a signal is there, and roughly its offset and deviation (acquire.go).
//  2. Filters matched to each tone, at any phase, give a plain level in which the
//     bit clock can be found (level.go).
//  3. A Viterbi search follows the phase of the audio from bit to bit (detect.go, search.go).
//  4. The sender, the timing and the carrier are fitted to that sequence
//     (waveforms.go, steps.go, timing.go, carrier.go, subaudible.go, strength.go), and
//     the search runs again (refine.go).
package fmafsk

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem"
	"markspace/modem/packet/internal/fit"
)

const (
	// perBit samples make 19.2 kHz at 1200 Bd, which holds the filter's band.
	perBit = 16
	// levelsPerBit is the least at which the clock's ripple does not alias.
	levelsPerBit = 4
	perLevel     = perBit / levelsPerBit

	// blockBits are acquired and demodulated at a time: 27 ms at 1200 Bd.
	blockBits    = 32
	blockSamples = blockBits * perBit
)

// A Demodulator listens to one FM channel. Its arrays of two are for space and mark.
// Instants are counted in levels, and frequencies in turns a bit, unless named Hz.
type Demodulator struct {
	baud        float64
	bandwidthHz float64 // of the noise
	tones       [2]float64

	excisor    excisor
	delayLine  fit.DelayLine
	linePerBit float64 // samples of the delay line in a nominal bit
	written    int64   // to the delay line
	acquirer   acquirer
	present    bool
	toneMeter  toneMeter
	samples    []complex64 // room for a block
	levels     []float32

	// The burst that is loaded, and what has been estimated of it.
	burst
	model      model
	memory     float32 // the share of a carrier reference that outlasts a bit
	sums       binnedSums
	detector   detector
	toneFinder toneFinder
}

// New makes a Demodulator for I/Q at rate Hz, 24,000 or more, that has been filtered
// to a bandwidth of about 16 kHz. It can go back so many bits.
func New(s modem.Settings, rate, bandwidthHz float64, memoryBits int) *Demodulator {
	d := &Demodulator{
		baud:        s.Baud,
		tones:       [2]float64{s.SpaceHz / s.Baud, s.MarkHz / s.Baud},
		bandwidthHz: bandwidthHz,
		linePerBit:  rate / s.Baud,
		excisor:     newExcisor(rate),
		toneMeter:   newToneMeter(),
		samples:     make([]complex64, blockSamples+spectrumSize),
		detector:    newDetector(),
		toneFinder:  newToneFinder(s.Baud),
	}
	d.delayLine = fit.NewDelayLine(int(float64(memoryBits+lookAheadBits) * d.linePerBit))
	d.acquirer = newAcquirer(d.tones, s.Baud, memoryBits)
	return d
}

// Rate is the number of levels in a second.
func (d *Demodulator) Rate() float64 { return levelsPerBit * d.baud }

// Delay is zero: the levels come late, but their instants are those of the input.
func (d *Demodulator) Delay() float64 { return 0 }

// lookAheadBits must follow a bit before its level is given.
const lookAheadBits = (acquireReach+1)*blockBits + spectrumSize/perBit

// LookAhead is the most seconds of input that are held back before their levels come.
func (d *Demodulator) LookAhead() float64 {
	return (lookAheadBits + excisorSize/d.linePerBit) / d.baud
}

// Present reports whether the spectrum around the latest levels is that of AFSK.
func (d *Demodulator) Present() bool { return d.present }

// Demodulate takes more I/Q and returns the levels that it completes, which are
// valid until the next call. They are zero, and cost nothing, while no signal is present.
func (d *Demodulator) Demodulate(iq []complex64) []float32 {
	iq = d.excisor.filter(iq)
	d.delayLine.Write(iq)
	d.written += int64(len(iq))
	d.levels = d.levels[:0]
	for {
		newest := d.acquirer.count
		start := float64(newest * blockBits)
		if (start+blockBits+spectrumSize/perBit)*d.linePerBit > float64(d.written) {
			return d.levels
		}
		d.read(d.samples[:blockSamples+spectrumSize/2], start-spectrumSize/perBit/4, 1, 0, 0)
		d.acquirer.add(d.samples)
		if block := newest - acquireReach; block >= 0 {
			d.demodulateBlock(block)
		}
	}
}

func (d *Demodulator) demodulateBlock(block int64) {
	found := d.acquirer.search(block-acquireReach, block+acquireReach+1)
	if found.onlyCarriers {
		d.excisor.noteBirdies()
	} else if found.present() {
		d.excisor.noteSender()
	}
	if d.present = found.present() && !d.acquirer.isPause(block, found); !d.present {
		d.levels = append(d.levels, make([]float32, blockBits*levelsPerBit)...)
		return
	}
	samples := d.samples[:blockSamples+perBit-perLevel]
	d.read(samples, float64(block*blockBits)-0.5, 1, 0, found.offset)
	d.levels = d.toneMeter.appendLevels(d.levels, samples, found.sender)
}

// read resamples the delay line from a time on, in nominal bits, for a sender whose
// bits last so long. It takes out a carrier that starts at a phase, in turns.
func (d *Demodulator) read(samples []complex64, from, bitLength, phase, offset float64) {
	step := bitLength * d.linePerBit / perBit
	instant := math.Max(0, from*d.linePerBit+step/2)
	mixer, turn := complex64(dsp.Phasor(-phase)), complex64(dsp.Phasor(-offset*bitLength/perBit))
	for i := range samples {
		samples[i] = dsp.Mul(d.delayLine.At(instant), mixer)
		instant, mixer = instant+step, dsp.Mul(mixer, turn)
	}
}
