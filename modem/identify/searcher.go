package identify

import (
	"slices"

	"markspace/modem"
	"markspace/modem/identify/internal/search"
)

// The input is handled in slices of fixed length, so that what the several
// receivers decode comes in the same order however it arrived. One is 20 ms,
// a sound card's usual block, and so adds no delay.
const slicesPerSecond = 50

// pauseSlices of digital silence are a pause in the input. The half second is
// well within the silence that stands in for a pipe that has stalled.
const pauseSlices = slicesPerSecond / 2

// A searcher is the receiver of mode Auto.
type searcher struct {
	history      *history
	finder       *search.Finder
	trialDecoder trialDecoder
	text         signalTable
	announcer    *announcer
	packets      *packetListener
	traffic      *traffic
	tracer       *tracer
	windows      []window // while nothing is being copied
	onlyNames    bool     // what it would copy
	printedUntil float64  // by the last signal that has left the table, seconds

	slice            []float32
	sliceCount       int64
	silentSlices     int64 // in a row
	hasSearchedPause bool
}

func newSearcher(given modem.Settings, modes []modem.Mode, rate int, found func(modem.Settings)) *searcher {
	past := newHistory(given, rate)
	trace := newTracer(past, rate)
	news, frames := &announcer{found: found}, &traffic{}
	s := &searcher{
		history:      past,
		finder:       search.New(given, modes, past.rate),
		trialDecoder: trialDecoder{history: past},
		announcer:    news,
		packets:      &packetListener{given: given, modes: modes, history: past, tracer: trace, announcer: news, traffic: frames},
		traffic:      frames,
		tracer:       trace,
		windows:      searchWindows,
		slice:        make([]float32, 0, rate/slicesPerSecond),
	}
	s.text = signalTable{limit: 1, owner: s, spread: oneByOne}
	return s
}

func (s *searcher) Receive(samples []float32, out modem.Sink) {
	for len(samples) > 0 {
		taken := min(len(samples), s.room())
		s.slice, samples = append(s.slice, samples[:taken]...), samples[taken:]
		if s.room() > 0 {
			return
		}
		if s.silentSlices++; slices.ContainsFunc(s.slice, func(sample float32) bool { return sample != 0 }) {
			s.silentSlices, s.hasSearchedPause = 0, false
		}
		s.hearSlice(out)
		s.sliceCount++
		switch {
		case s.hasSearchedPause: // more silence brings nothing new
		case s.silentSlices >= pauseSlices && !s.isCopying():
			s.search(atPause, out)
			s.hasSearchedPause = true
		case s.sliceCount%slicesPerSecond == 0:
			s.search(onSchedule, out)
		}
	}
}

// room is how many samples complete the slice.
func (s *searcher) room() int { return cap(s.slice) - len(s.slice) }

// Flush searches every window once more, and makes do with less evidence.
func (s *searcher) Flush(out modem.Sink) {
	s.hearSlice(out)
	s.text.stopAll(out)
	s.packets.flushUsual(out)
	s.search(atEnd, out)
	s.text.stopAll(out)
	s.packets.stopTunable(out)
	s.tracer.rest(s.history.now())
}

// Status is that of the text receiver, unless only a packet is on the air.
func (s *searcher) Status() modem.Status {
	packet := s.packets.status()
	if text := s.current(); text != nil && (text.Status().Carrier || !packet.Carrier) {
		return text.Status()
	}
	return packet
}

func (s *searcher) Trace(point func(level float32, decided bool)) float64 {
	return s.tracer.connect(point)
}

func (s *searcher) hearSlice(out modem.Sink) {
	s.history.add(s.slice)
	s.text.receive(out)
	s.packets.receive(s.slice, out)
	if s.current() == nil && s.packets.latest != nil {
		s.tracer.show(s.packets.latest.Receiver, s.history.now())
	}
	s.tracer.rest(s.history.now() - keptSeconds)
	s.slice = s.slice[:0]
}
