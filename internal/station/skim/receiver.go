package skim

import (
	"log/slog"
	"math"

	"markspace/internal/base/usage"
	"markspace/internal/station/spots"
	"markspace/modem"
	"markspace/modem/identify"
)

const (
	// ticksPerSecond is how often the table is looked at. Ticks fall on the same samples
	// however the input is cut into blocks, so the lines do too.
	ticksPerSecond = 4
	// drainSeconds of silence outlast the longest wait of any receiver.
	drainSeconds = 4
)

// A skimmer is an identify.Skimmer, or a test's.
type skimmer interface {
	Receive(samples []float32, out modem.Sink)
	Flush(out modem.Sink)
	Signals(dst []identify.Signal) []identify.Signal
	SetLimit(signals int)
	IsFull() bool
}

// A Receiver copies every signal in a Band. Only one goroutine may call it at a time.
type Receiver struct {
	band       Band
	log        *slog.Logger
	out        Sink
	newSkimmer func(s modem.Settings, found func(identify.Signal)) (skimmer, error)
	governor   *governor // nil unless the input is live
	tickValues int

	skimmer   skimmer
	search    modem.Settings
	clock     clock
	untilTick int // values
	ticks     int

	table
	view    *View
	spotter spots.Spotter
	spotted int

	fullUntil int // the tick at which the notice is taken back; zero if it does not stand
}

// NewReceiver makes a Receiver, whose search the settings narrow. If the input is
// live, it gives up the weakest signals rather than fall behind.
func NewReceiver(settings modem.Settings, band Band, live bool, log *slog.Logger) (*Receiver, error) {
	r := newReceiver(band, log, func(s modem.Settings, found func(identify.Signal)) (skimmer, error) {
		return identify.NewSkimmer(s, identify.SkimmerOptions{Rate: band.Rate, IQ: band.IQ, Spread: spread}, found)
	})
	if live {
		r.governor = newGovernor()
	}
	return r, r.Tune(settings)
}

func newReceiver(band Band, log *slog.Logger, newSkimmer func(modem.Settings, func(identify.Signal)) (skimmer, error)) *Receiver {
	width := 1
	if band.IQ {
		width = 2
	}
	r := &Receiver{band: band, log: log, newSkimmer: newSkimmer, tickValues: band.Rate / ticksPerSecond * width}
	r.clock.rate, r.untilTick = band.Rate*width, r.tickValues
	return r
}

// Connect names the Sink, before the first samples. After the last, nil takes it away.
func (r *Receiver) Connect(out Sink) { r.out = out }

// Tune begins a new search, after taking what the old one still held. Numbers go on
// counting. A change of tones alone needs none.
func (r *Receiver) Tune(settings modem.Settings) error {
	if err := Check(settings); err != nil {
		return err
	}
	search := settings
	search.MarkHz, search.SpaceHz, search.ToneHz, search.Reverse, search.NoDiddle = 0, 0, 0, false, false // which only the transmitter goes by
	if r.skimmer != nil && search == r.search {
		return usage.Wrong(settings.Check(modem.MaxSampleRate))
	}
	next, err := r.newSkimmer(settings, func(signal identify.Signal) { r.enter(signal) })
	if err != nil {
		return usage.Wrong(err)
	}
	if r.out != nil {
		r.Flush()
	}
	r.skimmer, r.search, r.numberBase = next, search, r.highestNumber
	r.clock.restart()
	if r.governor != nil {
		next.SetLimit(r.governor.limit)
	}
	r.look()
	return nil
}

// Receive takes more of the input.
func (r *Receiver) Receive(samples []float32) {
	for len(samples) > 0 {
		part := samples[:min(len(samples), r.untilTick)]
		samples = samples[len(part):]
		r.clock.values += int64(len(part))
		if r.governor == nil {
			r.feed(part)
		} else {
			r.governor.measure(float64(len(part))/float64(r.clock.rate), func() { r.feed(part) })
		}
		if r.untilTick -= len(part); r.untilTick == 0 {
			r.untilTick = r.tickValues
			r.tick()
		}
	}
}

func (r *Receiver) feed(samples []float32) {
	r.clock.fed += int64(len(samples))
	r.skimmer.Receive(samples, copied{r})
}

// Drain brings out what is still held when the input has paused for long. The
// silence that does so breaks the signals, but they keep their numbers.
func (r *Receiver) Drain() {
	silence := make([]float32, r.tickValues)
	r.clock.gapStart, r.clock.gapEnd = r.clock.fedSeconds(), math.Inf(1)
	for range drainSeconds * ticksPerSecond {
		r.feed(silence)
	}
	r.clock.gapEnd = r.clock.fedSeconds()
	r.endLines()
}

// Flush brings out what is still held when the input has ended.
func (r *Receiver) Flush() {
	r.skimmer.Flush(copied{r})
	r.endLines()
}

func (r *Receiver) endLines() {
	r.announce(r.spotter.Flush())
	r.look()
	for _, t := range r.transcripts {
		r.endLine(t)
	}
}

func (r *Receiver) tick() {
	r.ticks++
	r.announce(r.spotter.Advance(r.clock.seconds()))
	r.look()
	for _, t := range r.transcripts {
		if r.clock.seconds()-t.arrivedAt > linePauseSeconds {
			r.endLine(t)
		}
	}
	r.forget()
	r.watchLimit()
}
