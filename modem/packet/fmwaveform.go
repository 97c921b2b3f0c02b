package packet

import (
	"markspace/modem"
	"markspace/modem/packet/internal/clock"
	"markspace/modem/packet/internal/fmafsk"
)

const (
	// presenceBenefit lets a fainter clock do where the I/Q shows a signal. Without it
	// half of the weakest frames of wide or clipped senders are missed; twice as much adds none.
	presenceBenefit = 0.15
	// waveformBudgetPerBit is low since each bit costs more. Three times as much copies no more.
	waveformBudgetPerBit = 10
	// mostDeferredBits hold a frame of 256 bytes and its preamble.
	mostDeferredBits = 3000
)

// A waveformDecoder is a decoder on the radio waveform of AFSK. It runs a tenth of a
// second behind the decoder of the audio, and leaves to that what it can.
type waveformDecoder struct {
	*decoder
	matcher *fmafsk.Demodulator
	meter   *carrierMeter

	lastPresent float64 // when the spectrum last showed a signal
}

func newWaveformDecoder(s modem.Settings, rate float64, meter *carrierMeter, deliver func(reception)) *waveformDecoder {
	matcher := fmafsk.New(s, rate, 2*channelEdgeHz, memoryBits)
	d := newDecoder(s, matcher, clock.ForFaintTones, deliver)
	d.redecoder.budget.perBit = waveformBudgetPerBit
	return &waveformDecoder{decoder: d, matcher: matcher, meter: meter}
}

// receive takes a block that the meter has seen.
func (d *waveformDecoder) receive(block []complex64) {
	levels, now := d.matcher.Demodulate(block), d.now()
	if d.matcher.Present() {
		d.evidence, d.lastPresent = presenceBenefit, now
	} else if d.evidence = -1; !d.activity.active || d.lastPresent-d.activity.opened < d.activity.shortestFrame {
		d.activity.openAt(now) // there is nothing to go back to
	}
	// The discriminator will very likely copy what has been strong all along.
	weakUntil := d.instant(d.meter.lastWeak(d.seconds(now)))
	d.deferring = weakUntil-d.activity.opened < d.activity.shortestFrame && now-d.activity.opened < mostDeferredBits*d.bit
	d.decode(levels)
}

// skip leaves out a frame that the discriminator has copied, after reading what
// is still open before it. The times are in seconds.
func (d *waveformDecoder) skip(start, end float64) {
	if d.activity.active && !d.deferring && d.instant(start)-d.activity.opened > d.activity.shortestFrame {
		d.search()
	}
	d.settle(d.instant(end))
}

// busy is the carrier detect. Weak flags have too little rhythm for the decoder's own.
func (d *waveformDecoder) busy() bool {
	return d.matcher.Present() && d.activity.mayGoOn(d.now())
}
