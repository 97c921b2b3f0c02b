package packet

import (
	"math"
	"slices"

	"markspace/modem"
	"markspace/modem/packet/internal/afsk"
	"markspace/modem/packet/internal/clock"
	"markspace/modem/packet/internal/g3ruh"
)

// An audioDecoder is a decoder on the demodulator for its mode's audio.
type audioDecoder struct {
	*decoder
	demodulate func(audio []float32) (levels []float32)
}

func newAudioDecoder(s modem.Settings, rate float64, deliver func(reception)) audioDecoder {
	if s.Mode == modem.G3RUH9600 {
		pulses := g3ruh.New(s.Baud, rate, memoryBits)
		return audioDecoder{newDecoder(s, pulses, clock.ForPulses, deliver), pulses.Demodulate}
	}
	tones := afsk.New(s, rate, memoryBits)
	d := newDecoder(s, tones, clock.ForTones, deliver)
	if s.Mode == modem.AFSK300 {
		d.redecoder.multipath, d.redecoder.multipathBudget.perBit = tones, multipathBudgetPerBit
	}
	return audioDecoder{d, tones.Demodulate}
}

// A bestReceiver is an audioDecoder as a [modem.Receiver].
type bestReceiver struct {
	audioDecoder
	audioRate float64
	out       modem.Sink   // of the call in progress
	status    modem.Status // as of the last frame
}

func newBestReceiver(s modem.Settings, rate float64) *bestReceiver {
	r := &bestReceiver{audioRate: rate}
	r.audioDecoder = newAudioDecoder(s, rate, func(heard reception) {
		r.status = heard.status()
		r.out.Frame(heard.Frame)
	})
	return r
}

func (r *bestReceiver) Receive(samples []float32, out modem.Sink) {
	r.out = out
	for chunk := range slices.Chunk(samples, chunkSamples) {
		r.decode(r.demodulate(chunk))
	}
}

func (r *bestReceiver) Flush(out modem.Sink) {
	trace := r.trace
	r.trace = nil
	r.Receive(make([]float32, int(math.Ceil(r.flushSeconds()*r.audioRate))), out)
	r.trace = trace
	r.finish()
}

func (r *bestReceiver) Status() modem.Status {
	status := r.status
	status.Carrier = r.carrier.on
	return status
}
