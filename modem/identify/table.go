package identify

import (
	"cmp"
	"slices"

	"markspace/modem"
)

const (
	// After retireSeconds a receiver stops, so that it cannot misread what comes
	// later. No replay reaches further back.
	retireSeconds = keptSeconds
	// A receiver that printed within misreadSeconds of losing its place to
	// another signal was misreading that one. It is half of endedSeconds.
	misreadSeconds = endedSeconds / 2.0
)

// A signalTable holds the text signals that are being copied, and decides which
// gives way to another. Mode Auto has room for one, and a Skimmer for many.
type signalTable struct {
	limit  int
	owner  tableOwner
	spread func(count int, job func(index int))

	tracks  []*track
	retired retiredSignals
	numbers int     // given out so far
	fullAt  float64 // when a signal last had to go for want of room, seconds; zero if never
}

// A tableOwner is what sets the two uses of a signalTable apart.
type tableOwner interface {
	// collide reports whether two signals are too near to be two stations.
	collide(a, b modem.Settings) bool
	// powerToCapture is what a signal needs to take a track's row in a full table.
	powerToCapture(holder *track, signal sighting) float64

	started(*track)      // it is about to hear what it has missed
	accepts(*track) bool // it has, and may keep its row
	admitted(*track)     // its text follows
	removed(*track)
	print(char modem.Char, from *track, out modem.Sink)
}

func oneByOne(count int, job func(index int)) {
	for index := range count {
		job(index)
	}
}

// receive gives each track the latest audio of its band.
func (t *signalTable) receive(out modem.Sink) {
	for len(t.tracks) > t.limit {
		t.fullAt = t.tracks[0].band.now()
		t.stop(t.weakest(sighting{}), out)
	}
	t.spread(len(t.tracks), func(i int) { t.tracks[i].hear(t.tracks[i].band.latest) })
	for i := 0; i < len(t.tracks); i++ {
		track := t.tracks[i]
		if t.deliver(track, out); track.quietSeconds() > retireSeconds {
			t.stop(track, out)
			i--
		}
	}
}

func (t *signalTable) deliver(from *track, out modem.Sink) {
	for _, char := range from.pending {
		t.owner.print(char, from, out)
	}
	from.pending = from.pending[:0]
}

// consider takes the text signals that a search has found, the strongest first,
// and reports whether any of them is now being copied.
func (t *signalTable) consider(signals []sighting, out modem.Sink) (isCopied bool) {
	var strangers []sighting
	for _, signal := range signals {
		if at := slices.IndexFunc(t.tracks, func(track *track) bool { return track.isOn(signal) }); at >= 0 {
			t.tracks[at].see(signal)
			isCopied = true
		} else {
			strangers = append(strangers, signal)
		}
	}
	var started []*track
	for _, signal := range strangers {
		if loser, hasRoom := t.roomFor(signal, started); hasRoom {
			started = t.follow(signal, loser, started, out)
		}
	}
	t.spread(len(started), func(i int) {
		started[i].hear(started[i].missed)
		started[i].missed = nil
	})
	for _, track := range started {
		isCopied = t.admit(track, out) || isCopied
	}
	return isCopied
}

// roomFor tells whether a signal can be copied, and which track must then stop, if any.
// Those that this search has started are at least as strong, and stay.
func (t *signalTable) roomFor(signal sighting, started []*track) (loser *track, hasRoom bool) {
	place, now := signal.place(), signal.band.now()
	switch at := slices.IndexFunc(t.tracks, func(other *track) bool { return t.owner.collide(place, other.latestPlace()) }); {
	case at >= 0 && t.tracks[at].lastSeen < now:
		return t.tracks[at], t.tracks[at].isReplacedBy(place)
	case at >= 0:
		loser = t.tracks[at]
	case len(t.tracks) < t.limit:
		return nil, true
	default:
		loser, t.fullAt = t.weakest(signal), now
	}
	return loser, signal.Power >= t.owner.powerToCapture(loser, signal) && !slices.Contains(started, loser)
}

// weakest is the track whose row a signal could most easily take.
func (t *signalTable) weakest(signal sighting) *track {
	return slices.MinFunc(t.tracks, func(a, b *track) int {
		return cmp.Compare(t.owner.powerToCapture(a, signal), t.owner.powerToCapture(b, signal))
	})
}

// follow starts a track on a signal, in place of the loser if there is one, and appends it to started.
func (t *signalTable) follow(signal sighting, loser *track, started []*track, out modem.Sink) []*track {
	if loser != nil {
		if !loser.isCopying() { // its signal is over, so what it holds is a misreading of the next
			out = nowhere{}
		}
		t.stop(loser, out)
		if t.owner.collide(signal.place(), loser.place()) && signal.band.now()-loser.lastChar < misreadSeconds {
			t.retired.newest().until = min(loser.lastSeen, loser.lastChar)
		}
	}
	from := signal.earliest
	if signal.NoSquelch { // nothing would hold back the noise before it
		from = signal.start
	}
	track, err := newTrack(signal, max(from, t.retired.unreadFrom(signal.place(), t.owner.collide)))
	if err != nil {
		return started
	}
	t.tracks = append(t.tracks, track)
	t.owner.started(track)
	return append(started, track)
}

// admit numbers a track that has caught up and hands over its text, unless that
// shows it to be no station.
func (t *signalTable) admit(newcomer *track, out modem.Sink) bool {
	if !t.owner.accepts(newcomer) {
		t.remove(newcomer)
		return false
	}
	if newcomer.number = t.retired.numberOf(newcomer.place()); newcomer.number == 0 || t.isTaken(newcomer) {
		t.numbers++
		newcomer.number = t.numbers
	}
	t.owner.admitted(newcomer)
	t.deliver(newcomer, out)
	return true
}

func (t *signalTable) isTaken(newcomer *track) bool {
	return slices.ContainsFunc(t.tracks, func(other *track) bool { return other != newcomer && other.number == newcomer.number })
}

// stop ends a track, and remembers how far its place has been printed.
func (t *signalTable) stop(ended *track, out modem.Sink) {
	ended.Flush(ended)
	t.deliver(ended, out)
	t.retired.add(retiredSignal{ended.place(), ended.latestPlace(), ended.number, ended.lastChar}, t.limit)
	t.remove(ended)
}

func (t *signalTable) remove(ended *track) {
	t.tracks = slices.DeleteFunc(t.tracks, func(other *track) bool { return other == ended })
	t.owner.removed(ended)
}

func (t *signalTable) stopAll(out modem.Sink) {
	for len(t.tracks) > 0 {
		t.stop(t.tracks[0], out)
	}
}
