package identify

import (
	"math"
	"slices"

	"markspace/internal/dsp"
	"markspace/internal/tones"
	"markspace/modem"
)

const (
	// keptSeconds of audio can be played to a receiver that starts late. They
	// cover the longest window of the search, and a signal's lead.
	keptSeconds = 30
	// spareShare more are held, so that the rest is seldom moved.
	spareShare = 0.05

	// leastPassHz keeps a signal at 3,500 Hz with its sidebands.
	leastPassHz = 3800
	// sidebandHz is kept above a tone that was given: the widest shift, and its keying.
	sidebandHz = 1300
	// ratePerPass leaves the filter room to fall, by stopDB, before aliases reach the band.
	ratePerPass = 2.3
	stopDB      = 55
)

// A history keeps the latest audio at a rate just high enough for the search,
// so that neither memory nor work grows with the input's rate.
type history struct {
	decimator *dsp.Downconverter // nil if the input's rate is low already
	rate      float64            // Hz
	delay     float64            // seconds
	seconds   float64            // that are kept
	// dialHz is the place of the audio's 0 Hz in a wider band. All places are above zero,
	// which in settings means that there is no such tone.
	dialHz    float64
	isSkimmed bool

	samples []float32
	latest  []float32 // those that were added last
	dropped int64     // samples before the first that is held
}

func newHistory(given modem.Settings, inputRate int) *history {
	h := &history{rate: float64(inputRate), seconds: keptSeconds}
	passHz := max(leastPassHz, max(given.MarkHz, given.SpaceHz, given.ToneHz)+sidebandHz)
	if factor := dsp.DecimationFactor(h.rate, ratePerPass*passHz); factor > 1 {
		band := dsp.Band{PassHz: passHz, StopHz: h.rate/float64(factor) - passHz, StopDB: stopDB}
		h.decimator = dsp.NewDownconverter(band, h.rate, factor)
		h.rate, h.delay = h.decimator.Rate(), h.decimator.Delay()
	}
	return h
}

// add takes a little more input.
func (h *history) add(input []float32) {
	if h.samples == nil {
		h.samples = make([]float32, 0, int((1+spareShare)*h.seconds*h.rate))
	}
	if surplus := len(h.samples) - int(h.seconds*h.rate); surplus > 0 && cap(h.samples)-len(h.samples) < len(input) {
		h.samples = h.samples[:copy(h.samples, h.samples[surplus:])]
		h.dropped += int64(surplus)
	}
	before := len(h.samples)
	if h.decimator == nil {
		for _, sample := range input {
			h.samples = append(h.samples, dsp.Tame(sample))
		}
	} else {
		for _, sample := range h.decimator.Convert(input) {
			h.samples = append(h.samples, real(sample)/2) // centred on zero, it holds both halves of a tone
		}
	}
	h.latest = h.samples[before:]
}

// place is where a signal of this audio lies in the wider band.
func (h *history) place(s modem.Settings) modem.Settings { return tones.Moved(s, h.dialHz) }

// now is the time of the newest sample, in seconds into the input.
func (h *history) now() float64 { return h.timeOf(len(h.samples)) }

func (h *history) timeOf(index int) float64 { return float64(h.dropped+int64(index))/h.rate - h.delay }

// since returns the audio from a time on, as far as it is kept, and when that truly starts.
func (h *history) since(time float64) (audio []float32, start float64) {
	count := min(int(min(max(h.now()-time, 0), h.seconds)*h.rate), len(h.samples))
	return h.samples[len(h.samples)-count:], h.timeOf(len(h.samples) - count)
}

// A span is a stretch of the input, in seconds.
type span struct{ from, to float64 }

// between is like since, for audio that may end before now.
func (h *history) between(s span) (audio []float32, start float64) {
	audio, start = h.since(s.from)
	return audio[:max(0, len(audio)-int((h.now()-s.to)*h.rate))], start
}

// A replayed receiver listens to the history from some time on. It
// puts right the times of what it decodes.
type replayed struct {
	modem.Receiver
	settings modem.Settings
	start    float64 // seconds
	// pace corrects for the receiver's rate being the history's rounded to a whole number.
	pace float64
}

// join makes a replayed receiver and returns the audio that it has missed.
func (h *history) join(s modem.Settings, time float64) (*replayed, []float32, error) {
	rate := math.Round(h.rate)
	receiver, err := receiverFor(s, int(rate))
	if frugal, can := receiver.(interface{ SetOneOfMany() }); can && h.isSkimmed {
		frugal.SetOneOfMany()
	}
	missed, start := h.since(time)
	return &replayed{Receiver: receiver, settings: s, start: start, pace: rate / h.rate}, missed, err
}

// replay plays a long stretch in pieces, since a receiver's buffers grow to the longest block.
func (r *replayed) replay(audio []float32, out modem.Sink) {
	const piece = 2048 // samples
	for block := range slices.Chunk(audio, piece) {
		r.Receive(block, out)
	}
}

func (r *replayed) trueTime(own float64) float64 { return max(0, r.start+own*r.pace) }
