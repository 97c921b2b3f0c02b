package identify

import (
	"slices"

	"markspace/modem"
	"markspace/modem/identify/internal/search"
)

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

// search takes the looks that are due.
func (s *searcher) search(when occasion, out modem.Sink) {
	looks, unread := s.looks, span{s.text.searchFrom(), s.history.now()}
	if s.text.isCopying() {
		looks, unread.from = checkLooks, 0
	}
	s.searchAmongPackets(unread.from, when, out)
	if when != atEnd {
		if unread.to -= s.packets.burstSeconds(); !s.traffic.leavesRoom(unread.to) {
			return
		}
	}
	unread.from = max(unread.from, s.traffic.lastFrame)
	for _, look := range looks {
		if !s.isDue(look, when) {
			continue
		}
		from := s.history.now() - look.length
		isBusy := s.traffic.hasFrameSince(from)
		options := search.Options{Final: when == atEnd, NoHumps: isBusy && s.traffic.isFM()}
		found := s.examine(span{max(from, unread.from), unread.to}, options, look.auditions && !isBusy, out)
		isLast := from <= unread.from && (when == onSchedule || look.auditions) // a longer look would do no more
		if found || isLast {
			return
		}
	}
}

// searchAmongPackets examines, from a time on, what the looks since the last frame miss.
func (s *searcher) searchAmongPackets(earliest float64, when occasion, out modem.Sink) {
	if gap, ok := s.traffic.takeClosedGap(); ok && !s.text.isCopying() {
		gap.from = max(gap.from, gap.to-closedGapSeconds, earliest)
		s.examine(gap, search.Options{NoHumps: s.traffic.isFM()}, false, out)
	}
	from := s.history.now() - besideLook.length
	if s.traffic.isHF() && s.traffic.hasFrameSince(from) && s.isDue(besideLook, when) {
		options := search.Options{Final: when == atEnd, Beside: s.traffic.place}
		s.examine(span{max(from, earliest), s.history.now()}, options, false, out)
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
		if settings, found := s.auditioner.find(s.finder, start, options.Final); found {
			signals = []search.Signal{{Settings: settings}}
		}
	}
	s.packets.consider(slices.DeleteFunc(slices.Clone(signals), s.text.accountsFor), start, out)
	return s.text.consider(signals, start, out)
}

func isText(s search.Signal) bool { return !s.Mode.IsPacket() }
