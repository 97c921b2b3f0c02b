package g3ruh

import (
	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/trellis"
)

// perBit samples of I/Q make 19.2 kHz at 9600 Bd, which holds the channel.
const perBit = 2

// fmRounds lists the bits each way over which each round on the I/Q averages the carrier's
// frequency. The last follows a sender whose coupling capacitor droops.
var fmRounds = [...]float32{100, 100, 30}

// A segment is the I/Q from the middle of the bit before an edge to that of the bit after.
type segment struct {
	samples [perBit]complex64 // with the carrier's offset taken out
	offset  float32           // radians a bit
	weight  float32           // turns a match into a log-likelihood
}

// An FMDemodulator is a Demodulator that also has the I/Q which the discriminator heard.
// When the audio has given all that it can, it goes on with the radio waveform, which has
// no clicks. The audio's last sequence tells it enough about the sender to start from.
type FMDemodulator struct {
	*Demodulator
	iq           fit.DelayLine
	iqRate       float64
	iqDelay      float64 // seconds by which the levels lag the I/Q
	oversampling float32 // by how much its noise is denser than white noise of that power

	// The burst that is loaded, and what has been estimated of it.
	edges    []float64
	segments []segment
	index    float32 // the modulation index: twice the deviation over the bit rate
	memory   float32 // the share of a carrier reference that outlasts a bit
}

// NewFM makes an FMDemodulator for I/Q and audio at rate Hz. The I/Q has been filtered to
// a bandwidth, and the audio lags it by a delay in seconds.
func NewFM(baud, rate, bandwidthHz, delay float64, memoryBits int) *FMDemodulator {
	d := New(baud, rate, memoryBits)
	return &FMDemodulator{
		Demodulator:  d,
		iq:           fit.NewDelayLine(int(float64(memoryBits) * rate / baud)),
		iqRate:       rate,
		iqDelay:      delay + 0.5/rate + d.Delay(), // a step in phase lies between two samples
		oversampling: float32(max(1, perBit*baud/bandwidthHz)),
	}
}

// Record takes more I/Q, before Demodulate takes its audio.
func (d *FMDemodulator) Record(iq []complex64) { d.iq.Write(iq) }

// Load goes back to the bits between edges, which are counted in levels.
func (d *FMDemodulator) Load(edges []float64) {
	d.edges = append(d.edges[:0], edges...)
	d.Demodulator.Load(edges)
}

// Refine estimates the signal from the last sequence and detects again. It reports
// false when the rounds are used up.
func (d *FMDemodulator) Refine(round int) (trellis.Sequence, bool) {
	if round < len(rounds) {
		return d.Demodulator.Refine(round)
	}
	if round -= len(rounds); round >= len(fmRounds) {
		return trellis.Sequence{}, false
	}
	if round == 0 {
		d.startFromAudio()
	}
	d.estimateCarrier(fmRounds[round])
	d.estimateMemory()
	d.estimateWeights()
	d.detectWaveform()
	d.sequence.Stage = trellis.Final
	return d.sequence, true
}

// resample reads each segment at its edge and its offset.
func (d *FMDemodulator) resample() {
	perLevel, step := d.iqRate/d.Rate(), d.iqRate/d.baud/perBit
	var radians float64
	for k := range d.segments {
		s := &d.segments[k]
		first := d.edges[k]*perLevel - d.iqDelay*d.iqRate - step*(perBit-1)/2
		for i := range s.samples {
			s.samples[i] = dsp.MulConj(d.iq.At(max(0, first+step*float64(i))), phasor(radians))
			radians += float64(s.offset) / perBit
		}
	}
}
