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
	// besideLook covers the rest of the band while HF packet leaves no gaps.
	besideLook = look{length: 6, every: 6}
)

// closedGapSeconds of a gap between packets are examined once more when it ends,
// since the shortest look may have seen only the start of a call sign in it.
const closedGapSeconds = 4

// An occasion is why the audio is searched.
type occasion int

const (
	onSchedule occasion = iota // each look in its turn
	atPause                    // every look, as no more audio may come for a while
	atEnd                      // every look, and less evidence will do
)

// pauseSlices of digital silence are a pause in the input. The half second is
// well within the silence that stands in for a pipe that has stalled.
const pauseSlices = slicesPerSecond / 2

// A searcher is the receiver of mode Auto.
type searcher struct {
	history    *history
	finder     *search.Finder
	auditioner auditioner
	text       *follower
	packets    *packetListener
	tracer     *tracer
	looks      []look // while nothing is being copied

	slice        []float32
	sliceCount   int64
	silentSlices int64 // in a row
}

func newSearcher(given modem.Settings, modes []modem.Mode, rate int, found func(modem.Settings)) *searcher {
	past := newHistory(given, rate)
	trace := newTracer(past, rate)
	news, frames := &announcer{found: found}, &traffic{}
	return &searcher{
		history:    past,
		finder:     search.New(given, modes, past.rate),
		auditioner: auditioner{history: past},
		text:       &follower{history: past, tracer: trace, announcer: news, traffic: frames},
		packets:    &packetListener{given: given, modes: modes, history: past, tracer: trace, announcer: news, traffic: frames},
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
		if s.silentSlices++; slices.ContainsFunc(s.slice, func(sample float32) bool { return sample != 0 }) {
			s.silentSlices = 0
		}
		s.hearSlice(out)
		s.sliceCount++
		if s.silentSlices == pauseSlices && !s.text.isCopying() {
			s.search(atPause, out)
		} else if s.sliceCount%slicesPerSecond == 0 {
			s.search(onSchedule, out)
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
	s.search(atEnd, out)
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
	decimated := s.history.add(s.slice)
	s.text.receive(decimated, out)
	s.packets.receive(s.slice, decimated, out)
	if s.text.current == nil && s.packets.latest != nil {
		s.tracer.show(s.packets.latest.Receiver, s.history.now())
	}
	s.tracer.rest(s.history.now() - keptSeconds)
	s.slice = s.slice[:0]
}

// search takes the looks that are due.
func (s *searcher) search(when occasion, out modem.Sink) {
	looks, earliest, latest := s.looks, s.text.searchFrom(), s.history.now()
	if s.text.isCopying() {
		looks, earliest = checkLooks, 0
	}
	traffic := s.packets.traffic
	if when != atEnd {
		latest -= s.packets.burstSeconds()
	}
	if gap, ok := traffic.takeClosedGap(); ok && !s.text.isCopying() {
		s.examine(span{max(gap.from, gap.to-closedGapSeconds, earliest), gap.to}, search.Options{NoHumps: traffic.isFM()}, false, out)
	}
	if traffic.isHF() && s.isDue(besideLook, when) && s.history.now()-traffic.lastFrame < besideLook.length {
		s.examine(span{max(s.history.now()-besideLook.length, earliest), s.history.now()}, search.Options{Final: when == atEnd, Beside: traffic.place}, false, out)
	}
	if !traffic.leavesRoom(latest) && when != atEnd {
		return
	}
	earliest = max(earliest, traffic.lastFrame)
	for _, look := range looks {
		if !s.isDue(look, when) {
			continue
		}
		from := s.history.now() - look.length
		isClear := traffic.lastFrame == 0 || from >= traffic.lastFrame
		options := search.Options{Final: when == atEnd, NoHumps: !isClear && traffic.isFM()}
		if s.examine(span{max(from, earliest), latest}, options, look.auditions && isClear, out) || from <= earliest {
			return
		}
	}
}

func (s *searcher) isDue(look look, when occasion) bool {
	return when != onSchedule || s.sliceCount/slicesPerSecond%look.every == 0
}

// examine searches part of the history, and reports whether it holds text that
// is now being copied.
func (s *searcher) examine(part span, options search.Options, audition bool, out modem.Sink) bool {
	audio, start := s.history.between(part)
	signals := s.finder.Find(audio, options)
	if audition && !slices.ContainsFunc(signals, isText) {
		if settings, found := s.auditioner.find(s.finder.Suspects(), start, options.Final); found {
			signals = []search.Signal{{Settings: settings}}
		}
	}
	s.packets.consider(slices.DeleteFunc(slices.Clone(signals), s.text.accountsFor), start, out)
	return s.text.consider(signals, start, out)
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
