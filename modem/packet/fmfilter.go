package packet

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

const (
	// The channel's filter passes a carrier that is 3 kHz off with the sidebands of
	// 3 kHz of deviation, and stops the bulk of a neighbour 12.5 kHz away.
	channelEdgeHz = 8100
	// The discriminator's is 12 kHz wide. At 9600 Bd, 15 kHz costs 0.7 dB, and 11 kHz
	// loses senders of wide deviation.
	ifEdgeHz = 6000

	ifSlopeHz = 1200 // either side of an edge
	ifStopDB  = 60

	// afcSeconds hold 100 bits at 9600 Bd: enough to average the data, and less than a preamble.
	afcSeconds = 0.01
)

// An ifFilter comes before the discriminator, and takes one block at a time.
type ifFilter interface {
	Filter(block []complex64) []complex64
	Delay() float64
}

func newIFFilter(edgeHz, rate float64, factor int) *dsp.IFFilter {
	return dsp.NewIFFilter(edgeHz-ifSlopeHz, edgeHz+ifSlopeHz, ifStopDB, rate, factor)
}

// A trackingFilter keeps its middle on the signal, so that it need be no wider than
// that. It shifts the signal to zero frequency, filters it, and shifts it back.
// At 1200 Bd it would do harm, since the neighbours there are near enough to pull it.
type trackingFilter struct {
	*dsp.IFFilter
	keep   float32     // the share of turn that outlasts a block
	turn   complex64   // of the signal from one sample to the next, summed
	mixers []complex64 // for the filter's delay, and then for the block
	mixed  [blockSamples]complex64
}

func newTrackingFilter(rate float64) *trackingFilter {
	f := &trackingFilter{IFFilter: newIFFilter(ifEdgeHz, rate, 1), keep: float32(math.Exp(-blockSamples / rate / afcSeconds))}
	f.mixers = make([]complex64, int(math.Round(f.Delay()*rate))+blockSamples)
	f.mixers[len(f.mixers)-1] = 1
	return f
}

func (f *trackingFilter) Filter(block []complex64) []complex64 {
	f.turn = dsp.Scale(f.turn, f.keep) + fit.Tiny
	for i, sample := range block[1:] {
		f.turn += dsp.MulConj(sample, block[i])
	}
	mixer, step := f.mixers[len(f.mixers)-1], complex64(dsp.Phasor(float64(dsp.Angle(f.turn))/(2*math.Pi)))
	mixer = dsp.Scale(mixer, 1/dsp.Abs(mixer)) // rounding would change its length in time
	fresh := f.mixers[copy(f.mixers, f.mixers[blockSamples:]):]
	for i, sample := range block {
		mixer = dsp.Mul(mixer, step)
		fresh[i], f.mixed[i] = mixer, dsp.MulConj(sample, mixer)
	}
	for i, sample := range f.IFFilter.Filter(f.mixed[:]) {
		f.mixed[i] = dsp.Mul(sample, f.mixers[i])
	}
	return f.mixed[:]
}
