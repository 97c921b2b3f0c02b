package identify

import (
	"slices"

	"markspace/modem"
	"markspace/modem/identify/internal/search"
)

// A window is how much audio is examined, and how often, in seconds.
type window struct {
	length       float64
	every        int64
	trialDecodes bool // what it leaves unexplained
}

var (
	// searchWindows find a strong signal soon and a slow or weak one at last. The first
	// holds 24 characters of RTTY, the second a trial at 45 Bd, and the third ten letters at 5 wpm.
	searchWindows = []window{{length: 4, every: 2}, {length: 9, every: 3, trialDecodes: true}, {length: 24, every: 12}}
	// checkWindows notice a change while a signal is being copied.
	checkWindows = []window{{length: 4, every: 3}}
	// besideWindow covers the rest of the band while HF packet leaves no gaps.
	besideWindow = window{length: 6, every: 6}
)

// closedGapSeconds of a gap between packets are examined once more when it ends,
// since the shortest window may have seen only the start of a call sign in it.
const closedGapSeconds = 4

// An occasion is why the audio is searched.
type occasion int

const (
	onSchedule occasion = iota // each window in its turn
	atPause                    // every window, as no more audio may come for a while
	atEnd                      // every window, and less evidence will do
)

// search examines the windows that are due.
func (s *searcher) search(when occasion, out modem.Sink) {
	windows, unread := s.windows, span{s.searchFrom(), s.history.now()}
	if s.isCopying() {
		windows, unread.from = checkWindows, 0
	}
	s.searchAmongPackets(unread.from, when, out)
	if when != atEnd {
		if unread.to -= s.packets.burstSeconds(); !s.traffic.leavesRoom(unread.to) {
			return
		}
	}
	unread.from = max(unread.from, s.traffic.lastFrame)
	for _, window := range windows {
		if !s.isDue(window, when) {
			continue
		}
		from := s.history.now() - window.length
		isBusy := s.traffic.hasFrameSince(from)
		options := search.Options{Final: when == atEnd, NeedsNarrowPeak: isBusy && s.traffic.isFM()}
		found := s.examine(span{max(from, unread.from), unread.to}, options, window.trialDecodes && !isBusy, out)
		isLast := from <= unread.from && (when == onSchedule || window.trialDecodes || isBusy) // a longer window would do no more
		if found || isLast {
			return
		}
	}
}

// searchAmongPackets examines, from a time on, what the windows since the last frame miss.
func (s *searcher) searchAmongPackets(earliest float64, when occasion, out modem.Sink) {
	if gap, ok := s.traffic.takeClosedGap(); ok && !s.isCopying() {
		gap.from = max(gap.from, gap.to-closedGapSeconds, earliest)
		s.examine(gap, search.Options{NeedsNarrowPeak: s.traffic.isFM()}, false, out)
	}
	from := s.history.now() - besideWindow.length
	if s.traffic.isHF() && s.traffic.hasFrameSince(from) && s.isDue(besideWindow, when) {
		options := search.Options{Final: when == atEnd, Beside: s.traffic.place}
		s.examine(span{max(from, earliest), s.history.now()}, options, false, out)
	}
}

func (s *searcher) isDue(window window, when occasion) bool {
	return when != onSchedule || s.sliceCount/slicesPerSecond%window.every == 0
}

// examine searches part of the history, and reports whether it holds text that
// is now being copied.
func (s *searcher) examine(part span, options search.Options, trialDecodes bool, out modem.Sink) bool {
	audio, start := s.history.between(part)
	signals := s.finder.Find(audio, options)
	if trialDecodes && !slices.ContainsFunc(signals, isText) {
		if settings, found := s.trialDecoder.find(s.finder, start, options.Final); found {
			signals = []search.Signal{{Settings: settings}}
		}
	}
	s.packets.consider(slices.DeleteFunc(slices.Clone(signals), s.accountsFor), start, out)
	return s.considerText(signals, start, out)
}

func isText(s search.Signal) bool { return !s.Mode.IsPacket() }
