package packet

import (
	"fmt"
	"math"
	"slices"

	"markspace/internal/dsp"
	"markspace/modem"
	"markspace/modem/packet/internal/clock"
	"markspace/modem/packet/internal/g3ruh"
)

// The rates of I/Q that an FM receiver takes, in Hz. The least holds a channel of ±12 kHz.
const (
	leastIQRate = 24_000
	mostIQRate  = 96_000
)

const (
	// blockSamples of the channel are taken at a time, 5 ms at most, so that the two
	// decoders take the same turns however the input is cut.
	blockSamples = 128
	// laggingSeconds is how long the waveform's carrier detect may outlast a signal.
	laggingSeconds = 0.3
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
	factor := rate / leastIQRate
	if s.Mode == modem.G3RUH9600 {
		factor = max(1, factor/2)
	}
	if err := check(s, rate/factor); err != nil {
		return nil, err
	}
	s = s.WithDefaults()
	r := &fmReceiver{
		inputRate: float64(rate),
		baud:      s.Baud,
		blanker:   dsp.NewNoiseBlanker(float64(rate)),
		channel:   newIFFilter(channelEdgeHz, float64(rate), factor),
		block:     make([]complex64, 0, blockSamples),
		given:     frameLog{sameWithin: float64(formatOf(s).MinBits()) / 2 / s.Baud},
	}
	channelRate := r.channel.Rate()
	r.discriminator = dsp.NewDiscriminator(channelRate)
	r.meter = newCarrierMeter(channelRate, memoryBits/s.Baud)
	if s.Mode == modem.G3RUH9600 {
		r.ifFilter = newTrackingFilter(channelRate)
		r.pulses = g3ruh.NewFM(s.Baud, channelRate, 2*channelEdgeHz, r.ifFilter.Delay(), memoryBits)
		r.audio = audioDecoder{newDecoder(s, r.pulses, clock.ForPulses, r.fromAudio), r.pulses.Demodulate}
		r.audio.redecoder.timings = []clock.Timing{steadyClock, crystalClock, wanderingClock}
	} else {
		r.ifFilter = newIFFilter(ifEdgeHz, channelRate, 1)
		r.audio = newAudioDecoder(s, channelRate, r.fromAudio)
		r.waveform = newWaveformDecoder(s, channelRate, &r.meter, r.fromWaveform)
	}
	return r, nil
}

// An fmReceiver listens in two ways. A discriminator copies any sender that is
// strong enough, and at once. Matching the radio waveform of AFSK reaches far
// lower, but runs a tenth of a second behind, and skips what the other has copied.
//
//	I/Q ─ blanker ─ channel ─┬─ IF filter ─ discriminator ─ audio decoder ─┬─► frames
//	                         └─────────────────────── waveform decoder ────┘
//
// G3RUH gains less from its waveform, so the audio still finds its clock. It has one
// decoder, which turns to the waveform when the audio has failed.
type fmReceiver struct {
	inputRate float64
	baud      float64
	blanker   *dsp.NoiseBlanker
	channel   *dsp.IFFilter
	block     []complex64 // being gathered

	ifFilter      ifFilter
	discriminator *dsp.Discriminator
	audio         audioDecoder
	meter         carrierMeter
	waveform      *waveformDecoder     // for AFSK only
	pulses        *g3ruh.FMDemodulator // for G3RUH only

	out       modem.Sink   // of the call in progress
	given     frameLog     // in seconds
	status    modem.Status // as of the last frame
	strongEnd float64      // seconds: when the last frame from the audio ended
}

func (r *fmReceiver) ReceiveIQ(samples []complex64, out modem.Sink) {
	r.out = out
	for chunk := range slices.Chunk(samples, chunkSamples) {
		for filtered := r.channel.Filter(r.blanker.Blank(chunk)); len(filtered) > 0; {
			count := min(len(filtered), blockSamples-len(r.block))
			r.block, filtered = append(r.block, filtered[:count]...), filtered[count:]
			if len(r.block) == blockSamples {
				r.receiveBlock()
				r.block = r.block[:0]
			}
		}
	}
}

func (r *fmReceiver) receiveBlock() {
	audio := r.discriminator.Demodulate(r.ifFilter.Filter(r.block))
	r.meter.add(r.block, audio)
	if r.pulses != nil {
		r.pulses.Record(r.block)
		if r.audio.evidence = 0; r.meter.mayBeG3RUH(r.block, r.baud) {
			r.audio.evidence = presenceBenefit
		}
	}
	r.audio.decode(r.audio.demodulate(audio))
	if r.waveform != nil {
		r.waveform.receive(r.block)
	}
}

func (r *fmReceiver) fromAudio(heard reception) {
	delay := r.ifFilter.Delay()
	heard.start, heard.closed, heard.Time = heard.start-delay, heard.closed-delay, heard.Time-delay
	r.meter.measure(&heard)
	if r.waveform != nil {
		r.waveform.skip(heard.start, heard.Time)
	}
	r.strongEnd = heard.Time
	r.give(heard)
}

func (r *fmReceiver) fromWaveform(heard reception) {
	heard.OffsetHz, heard.DeviationHz, heard.CNR = heard.quality.OffsetHz, heard.quality.DeviationHz, heard.quality.CNR
	r.give(heard)
}

// give hands over a frame, unless the other decoder has found it first.
func (r *fmReceiver) give(heard reception) {
	if r.given.countAt(heard.closed) > 0 {
		return
	}
	r.given.add(heard.Data, heard.closed)
	r.status = heard.status()
	heard.Time -= r.channel.Delay()
	r.out.Frame(heard.Frame)
}

func (r *fmReceiver) Flush(out modem.Sink) {
	seconds := r.audio.flushSeconds()
	if r.waveform != nil {
		seconds = max(seconds, r.waveform.flushSeconds()) + r.waveform.matcher.LookAhead()
	}
	seconds += 2*(r.channel.Delay()+r.ifFilter.Delay()) + blockSamples/r.channel.Rate()
	trace := r.audio.trace
	r.audio.trace = nil
	r.ReceiveIQ(make([]complex64, int(math.Ceil(seconds*r.inputRate))), out)
	r.audio.trace = trace
	r.audio.finish()
	if r.waveform != nil {
		r.waveform.finish()
	}
}

func (r *fmReceiver) Status() modem.Status {
	status := r.status
	// After a strong frame the late decoder must not hold up the answer.
	weak := r.waveform != nil && r.waveform.busy() && r.meter.now()-r.strongEnd > laggingSeconds
	status.Carrier = r.audio.carrier.on || weak
	return status
}

func (r *fmReceiver) Trace(point func(level float32, decided bool)) (rateHz float64) {
	return r.audio.Trace(point)
}
