package identify

import (
	"slices"

	"markspace/modem"
	"markspace/modem/identify/internal/search"
)

// So much output shows that a receiver is on its signal. A frame is proof, but
// characters may come from a signal that is upside down. In RTTY these take ten
// seconds, which gives the search its turn.
const enoughChars = 60

// monitorWindows are few, to cost next to nothing. Six seconds hold 36 characters of RTTY.
var monitorWindows = []window{{length: 6, every: 6}}

// A tuningMonitor is the receiver of a named mode at its usual tones, with a search
// beside it until it is clear whether they are right.
type tuningMonitor struct {
	modem.Receiver
	settings modem.Settings
	found    func(modem.Settings)

	searcher *searcher // nil once it has done its job
	settled  bool      // it is clear where the signal is
	chars    int
	quality  copyQuality
	out      modem.Sink
}

// Watch returns the receiver of a named mode, made for s and rate, with a search
// beside it. That calls found once should a signal of the mode be plainly
// somewhere else than at its usual settings. If s gives a tone, or the search
// does not know the mode, the receiver is returned as it is.
func Watch(receiver modem.Receiver, s modem.Settings, rate int, found func(modem.Settings)) modem.Receiver {
	if s.MarkHz != 0 || s.SpaceHz != 0 || s.ToneHz != 0 || fillsBand(s.Mode) || !slices.Contains(allModes, s.Mode) {
		return receiver
	}
	w := &tuningMonitor{Receiver: receiver, settings: s, found: found, quality: copyQuality{settings: s.WithDefaults()}}
	modes := []modem.Mode{s.Mode}
	switch s.Mode {
	case modem.RTTY, modem.ASCII:
		modes = []modem.Mode{modem.RTTY, modem.ASCII}
	case modem.PSK31, modem.QPSK31:
		modes = []modem.Mode{modem.PSK31, modem.QPSK31}
	}
	s.Reverse = false
	w.searcher = newSearcher(s, modes, rate, w.judge)
	w.searcher.windows, w.searcher.onlyNames = monitorWindows, true
	return w
}

func (w *tuningMonitor) Receive(samples []float32, out modem.Sink) {
	w.out = out
	// The search keeps step slice by slice, so that its verdict does not depend on the blocks.
	for w.searcher != nil && len(samples) > 0 {
		piece := samples[:min(len(samples), w.searcher.room())]
		samples = samples[len(piece):]
		w.Receiver.Receive(piece, w)
		w.searcher.Receive(piece, nowhere{})
		if w.settled {
			w.searcher = nil
		}
	}
	w.Receiver.Receive(samples, out)
}

func (w *tuningMonitor) Flush(out modem.Sink) {
	w.out = out
	w.Receiver.Flush(w)
	if w.searcher != nil {
		w.searcher.Flush(nowhere{})
	}
}

func (w *tuningMonitor) Trace(point func(level float32, decided bool)) float64 {
	if tracer, ok := w.Receiver.(modem.Tracer); ok {
		return tracer.Trace(point)
	}
	return 0
}

// judge takes what the search has found.
func (w *tuningMonitor) judge(signal modem.Settings) {
	// Even upside down a signal may keep the beat, so a sound copy rules out only other places.
	isAnother := w.quality.merit() > 0 && !search.Overlap(signal, w.settings.WithDefaults())
	if w.found != nil && !w.settled && !isAnother && !receives(w.Receiver, w.settings.WithDefaults(), signal) {
		w.found(signal)
	}
	w.settled = true
}

// Char counts and passes on what the named receiver has decoded.
func (w *tuningMonitor) Char(char modem.Char) {
	if w.Status().Carrier {
		w.chars++
	}
	if char.Mode == modem.RTTY || char.Mode == modem.ASCII {
		w.quality.Char(char)
	}
	w.settled = w.settled || w.chars >= enoughChars
	w.out.Char(char)
}

// Frame does the same for frames.
func (w *tuningMonitor) Frame(frame modem.Frame) {
	w.settled = true
	w.out.Frame(frame)
}

type nowhere struct{}

func (nowhere) Char(modem.Char)   {}
func (nowhere) Frame(modem.Frame) {}
