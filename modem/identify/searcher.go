package identify

import (
	"slices"

	"markspace/modem"
	"markspace/modem/identify/internal/search"
)

// The input is handled in slices of fixed length, so that what the several
// receivers decode comes in the same order however it arrived.
const slicesPerSecond = 50

// A look is how much audio is examined, and how often, in seconds.
type look struct {
	length    float64
	every     int64
	auditions bool // what it leaves unexplained
}

var (
	// searchLooks find a strong signal soon and a slow or weak one at last.
	searchLooks = []look{{length: 4, every: 2}, {length: 9, every: 3, auditions: true}, {length: 24, every: 12}}
	// checkLooks notice a change while a signal is being copied.
	checkLooks = []look{{length: 4, every: 3}}
)

// A searcher is the receiver of mode Auto.
type searcher struct {
	history    *history
	finder     *search.Finder
	auditioner auditioner
	text       *follower
	packets    *packetListener
	tracer     *tracer
	looks      []look // while nothing is being copied

	slice      []float32
	sliceCount int64
}

func newSearcher(given modem.Settings, modes []modem.Mode, rate int, found func(modem.Settings)) *searcher {
	past := newHistory(given, rate)
	trace := newTracer(past, rate)
	news := &announcer{found: found}
	return &searcher{
		history:    past,
		finder:     search.New(given, modes, past.rate),
		auditioner: auditioner{history: past},
		text:       &follower{history: past, tracer: trace, announcer: news},
		packets:    &packetListener{given: given, modes: modes, history: past, tracer: trace, announcer: news, bursts: burstEraser{history: past}},
		tracer:     trace,
		looks:      searchLooks,
		slice:      make([]float32, 0, rate/slicesPerSecond),
	}
}

func (s *searcher) Receive(samples []float32, out modem.Sink) {
	for len(samples) > 0 {
		taken := min(len(samples), s.room())
		s.slice, samples = append(s.slice, samples[:taken]...), samples[taken:]
		if s.room() > 0 {
			return
		}
		s.hearSlice(out)
		if s.sliceCount++; s.sliceCount%slicesPerSecond == 0 {
			s.search(false, out)
		}
	}
}

// room is how many samples complete the slice.
func (s *searcher) room() int { return cap(s.slice) - len(s.slice) }

// Flush takes every look once more, and makes do with less evidence.
func (s *searcher) Flush(out modem.Sink) {
	s.hearSlice(out)
	s.text.stop(out)
	s.packets.flushUsual(out)
	s.search(true, out)
	s.text.stop(out)
	s.packets.stopRoamer(out)
	s.tracer.rest(s.history.now())
}

// Status is that of the text receiver, unless only a packet is on the air.
func (s *searcher) Status() modem.Status {
	text, packet := s.text.status(), s.packets.status()
	if text.Carrier || !packet.Carrier && s.text.current != nil {
		return text
	}
	return packet
}

func (s *searcher) Trace(point func(level float32, decided bool)) float64 {
	return s.tracer.connect(point)
}

func (s *searcher) hearSlice(out modem.Sink) {
	thinned := s.history.add(s.slice)
	s.text.receive(thinned, out)
	s.packets.receive(s.slice, thinned, out)
	if s.text.current == nil && s.packets.latest != nil {
		s.tracer.show(s.packets.latest.Receiver, s.history.now())
	}
	s.tracer.rest(s.history.now() - keptSeconds)
	s.slice = s.slice[:0]
}

func (s *searcher) search(final bool, out modem.Sink) {
	looks, earliest := s.looks, s.text.searchFrom()
	if s.text.isCopying() {
		looks, earliest = checkLooks, 0
	}
	examined := 0
	for _, look := range looks {
		audio, start := s.history.since(max(s.history.now()-look.length, earliest))
		if len(audio) == examined || !final && s.sliceCount/slicesPerSecond%look.every != 0 {
			continue
		}
		examined = len(audio)
		if !final && s.packets.latest != nil { // where packet has been heard, a carrier is likely more of it
			audio = audio[:max(0, len(audio)-int(s.packets.bursts.unfinishedSeconds()*s.history.rate))]
		}
		signals := s.finder.Find(audio, final)
		if look.auditions && !slices.ContainsFunc(signals, isText) {
			if settings, found := s.auditioner.find(s.finder.Suspects(), start, final); found {
				signals = []search.Signal{{Settings: settings}}
			}
		}
		s.packets.consider(slices.DeleteFunc(slices.Clone(signals), s.text.accountsFor), start, out)
		if s.text.consider(signals, start, out) {
			return
		}
	}
}

func isText(s search.Signal) bool { return !s.Mode.IsPacket() }

// An announcer tells of each signal once.
type announcer struct {
	found        func(modem.Settings)
	text, packet modem.Settings // the last of each kind
}

func (a *announcer) announce(s modem.Settings) {
	last := &a.text
	if s.Mode.IsPacket() {
		last = &a.packet
	}
	if !sameSignal(*last, s) {
		*last = s
		a.found(s)
	}
}
