package framing

import (
	"slices"

	"markspace/modem"
	"markspace/modem/packet/internal/hdlc"
	"markspace/modem/packet/internal/il2p"
	"markspace/modem/packet/internal/trellis"
)

const (
	// IdleFlags in a row are surely not part of a frame: errors make them once in 2²⁴
	// bits at most, and noise once in hours.
	IdleFlags = 3
	// idlePreamble is rarer still.
	idlePreamble = il2p.Preamble * 0x01010101
	// mostAwaited sync words are followed at once, so that a false one hides no other.
	mostAwaited = 16
)

// An Event is all that a level completed.
type Event int

// The events.
const (
	Flag      Event = 1 << iota // of HDLC
	Idle                        // the last of IdleFlags
	Preamble                    // a stretch of what IL2P sends before a frame; zeros in HDLC look the same
	Announced                   // a likely tag or header; see [Deframer.Announcement]
	Found                       // see [Deframer.Frames]
)

// A Deframer finds the frames of every framing in a stream of levels that it takes for certain.
type Deframer struct {
	plain      hdlc.Deframer
	correlator correlator
	decoder    Decoder

	history []byte // the latest levels
	dropped int    // levels before those

	awaited      []awaited
	due          int // the least that one of them needs
	announcement awaited
	frames       []Frame
}

// An awaited is a Sync whose frame has not all come.
type awaited struct {
	Sync
	needs int   // levels
	inner Frame // the one in an FX.25 block, if it has come and passed its check
	done  bool
}

// NewDeframer makes a Deframer.
func NewDeframer(format Format) *Deframer {
	d := &Deframer{
		correlator: newCorrelator(format),
		decoder:    Decoder{Format: format},
		history:    make([]byte, 0, 2*maxCodedBits),
		awaited:    make([]awaited, 0, mostAwaited),
	}
	d.plain.Reset(format)
	return d
}

// Expect says whether there may be a signal, as at first there may. While there is none, tags
// are not looked for, which is half the work. A tag is long enough to be noticed in time.
func (d *Deframer) Expect(signal bool) {
	if d.correlator.tags = nil; signal {
		d.correlator.tags = tagLevels[:]
	}
}

// Count is the number of levels so far.
func (d *Deframer) Count() int { return d.dropped + len(d.history) }

// Push takes the next level.
func (d *Deframer) Push(level byte) (event Event) {
	if len(d.history) == cap(d.history) {
		d.history, d.dropped = d.history[:copy(d.history, d.history[maxCodedBits:])], d.dropped+maxCodedBits
	}
	d.history, d.frames = append(d.history, level), d.frames[:0]

	if d.correlator.push(level) {
		d.await()
	}
	if len(d.awaited) > 0 && d.Count() >= d.due {
		event = d.decodeDue()
	}
	if plain := d.plain.Push(level); plain != hdlc.Nothing {
		if event |= Flag; plain == hdlc.GoodFrame {
			d.takePlain()
		} else if d.plain.Idling(IdleFlags) {
			event |= Idle
		}
	}
	if uint32(d.correlator.levels) == idlePreamble {
		event |= Preamble
	}
	if len(d.frames) > 0 {
		event |= Found
	}
	return event
}

// await notes the sync word that has just ended, if it is one.
func (d *Deframer) await() {
	sync, ok := d.correlator.match(d.Count())
	if !ok {
		return
	}
	if len(d.awaited) == mostAwaited {
		d.awaited = slices.Delete(d.awaited, mostAwaited/2, mostAwaited/2+1) // the oldest may be a long frame
	}
	d.awaited, d.due = append(d.awaited, awaited{Sync: sync}), 0
}

// decodeDue reads each awaited frame that has as many levels as it needed.
func (d *Deframer) decodeDue() (event Event) {
	d.due = d.Count() + maxCodedBits
	for i := range d.awaited {
		a := &d.awaited[i]
		if !a.done && a.needs <= d.Count() {
			event |= d.decode(a)
		}
		if !a.done {
			d.due = min(d.due, a.needs)
		}
	}
	d.awaited = slices.DeleteFunc(d.awaited, func(a awaited) bool { return a.done })
	return event
}

func (d *Deframer) decode(a *awaited) Event {
	sync := a.Sync
	sync.First, sync.End = sync.First-d.dropped, sync.End-d.dropped
	reading := d.decoder.Decode(trellis.Sequence{Levels: d.history}, sync)
	switch a.needs = reading.Needs + d.dropped; {
	case reading.Found:
		found := reading.Frame
		found.First, found.End, found.Closed = a.First, found.End+d.dropped, found.Closed+d.dropped
		found.Data, a.done = slices.Clone(found.Data), true // another may be due
		d.deliver(found)
	case a.needs <= d.Count():
		d.giveUp(a)
	case reading.Likely:
		d.announcement = *a
		return Announced
	}
	return 0
}

// takePlain delivers an HDLC frame. One that follows a tag waits for the end of its block.
func (d *Deframer) takePlain() {
	end := d.Count()
	found := Frame{Data: d.plain.Frame(), Framing: modem.AX25, First: end - d.plain.Between() - 2*FillBits, End: end, Closed: end}
	for i := range d.awaited {
		if a := &d.awaited[i]; a.IsTag() && found.First == a.End {
			found.Data, found.Framing, found.First = slices.Clone(found.Data), modem.FX25, a.First
			a.inner = found
			return
		}
	}
	d.deliver(found)
}

// deliver adds a frame, after any that was waiting for a block that has been cut short.
func (d *Deframer) deliver(found Frame) {
	for i := range d.awaited {
		if a := &d.awaited[i]; !a.done && a.inner.Data != nil {
			d.giveUp(a)
		}
	}
	d.frames = append(d.frames, found)
}

// giveUp makes do without the code.
func (d *Deframer) giveUp(a *awaited) {
	if a.done = true; a.inner.Data != nil {
		d.frames = append(d.frames, a.inner)
	}
}

// Frames are those that the last level brought out, which is nearly always one.
func (d *Deframer) Frames() []Frame { return d.frames }

// Announcement is the Sync that was last Announced, and the Count at which its frame will have come.
func (d *Deframer) Announcement() (sync Sync, needs int) {
	return d.announcement.Sync, d.announcement.needs
}
