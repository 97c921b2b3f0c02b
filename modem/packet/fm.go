package packet

import (
	"fmt"
	"math"
	"slices"

	"markspace/internal/dsp"
	"markspace/modem"
)

// The rates of I/Q that an FM receiver takes, in Hz. The least holds a channel of ±12 kHz.
const (
	leastIQRate = 24_000
	mostIQRate  = 96_000
)

// The discriminator's filter is 12 kHz wide at 1200 Bd and 15 kHz at 9600 Bd, as in
// the radios that are used for each.
const (
	afskEdgeHz  = 6000
	g3ruhEdgeHz = 7500
	ifSlopeHz   = 1200 // either side of the edge
	ifStopDB    = 60
)

// NewFMReceiver makes a receiver of afsk1200 or g3ruh9600 on an FM carrier, for
// I/Q at a rate of 24,000 to 96,000 Hz and of any amplitude. It filters the channel
// itself. It is also a [modem.Tracer].
func NewFMReceiver(s modem.Settings, rate int) (modem.IQReceiver, error) {
	if s.Mode != modem.AFSK1200 && s.Mode != modem.G3RUH9600 {
		return nil, fmt.Errorf("mode %q is not sent on FM; use %s or %s", s.Mode, modem.AFSK1200, modem.G3RUH9600)
	}
	if rate < leastIQRate || rate > mostIQRate {
		return nil, fmt.Errorf("%s on FM needs I/Q at %d to %d Hz, not %d Hz", s.Mode, leastIQRate, mostIQRate, rate)
	}
	edgeHz, factor := float64(afskEdgeHz), rate/leastIQRate
	if s.Mode == modem.G3RUH9600 {
		edgeHz, factor = g3ruhEdgeHz, max(1, factor/2)
	}
	if err := check(s, rate/factor); err != nil {
		return nil, err
	}
	filter := dsp.NewIFFilter(edgeHz-ifSlopeHz, edgeHz+ifSlopeHz, ifStopDB, float64(rate), factor)
	return &fmReceiver{
		filter:        filter,
		discriminator: dsp.NewDiscriminator(filter.Rate()),
		bestReceiver:  newBestReceiver(s.WithDefaults(), filter.Rate()),
	}, nil
}

// An fmReceiver is an FM radio with a bestReceiver on its discriminator.
type fmReceiver struct {
	filter        *dsp.IFFilter
	discriminator *dsp.Discriminator
	*bestReceiver
	out modem.Sink
}

func (r *fmReceiver) ReceiveIQ(samples []complex64, out modem.Sink) {
	r.out = out
	for chunk := range slices.Chunk(samples, chunkSamples) {
		r.Receive(r.discriminator.Demodulate(r.filter.Filter(chunk)), r)
	}
}

func (r *fmReceiver) Flush(out modem.Sink) {
	r.out = out
	r.bestReceiver.Flush(r)
}

func (r *fmReceiver) Char(char modem.Char) { r.out.Char(char) }

func (r *fmReceiver) Frame(frame modem.Frame) {
	frame.DeviationHz = dsp.FullScaleHz * math.Sqrt(dsp.DBToPower(frame.Level))
	r.out.Frame(frame)
}
