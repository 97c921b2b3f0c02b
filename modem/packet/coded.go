package packet

import (
	"markspace/modem/packet/internal/framing"
	"markspace/modem/packet/internal/trellis"
)

const (
	// codeAllowance is the share of a coded frame's doubt that counts against refining it:
	// those that are found in the end start with twice as much as plain ones.
	codeAllowance = 0.5
	// headerRounds of refining are spent on a header alone. Every demodulator has so many.
	headerRounds = 3
	// A header that cannot be read is tried again each time that the signal after it has
	// doubled, since more of the sender is then known, up to so many bits.
	mostHeaderWaitBits = 1024
	// One that reads as nonsense with fewer errors than sureErrors to be expected is some other frame's data.
	sureErrors = 0.01
)

// readAnnounced reads the coded frames, or their headers, that should have come by now.
func (d *decoder) readAnnounced() {
	now := d.now()
	for i := range d.announced.open {
		if a := &d.announced.open[i]; !a.likely && a.due <= now {
			d.redecoder.readHeader(a, now)
		}
	}
	// The sender is learnt best from its own frame, as it is after a run of flags.
	if start := d.announced.latestLikely(); start > d.activity.opened {
		if d.activity.active && !d.deferring && d.activity.searched < start {
			d.search()
		}
		d.activity.openAt(start)
	}
	if d.announced.likelyDue(now) || len(d.frames.pending) > 0 {
		d.redecode()
	}
	d.announced.dropDue(now)
}

// extractCoded takes the FX.25 and IL2P frames out of a sequence, notes those that are still
// coming, and adds what is left to a result.
func (r *redecoder) extractCoded(sequence trellis.Sequence, result *extraction) {
	for sync := range r.coded.Syncs(sequence.Levels) {
		reading, body := r.read(sequence, sync), r.edges[sync.End]
		if reading.Needs > len(sequence.Levels) || r.frames.codedAt(body) {
			continue
		}
		known := r.announced.find(body)
		if known != nil && known.likely || reading.Likely && r.isNew(r.edges[reading.Needs]) {
			doubt := trellis.NegLogProb(sequence.ErrorEventsWithin(sync.First, reading.Needs))
			result.negLogProb = min(result.negLogProb, codeAllowance*doubt/float64(reading.Needs-sync.First))
			result.complete = false
		}
	}
}

// read decodes what follows a sync word, or else announces it if more must come.
func (r *redecoder) read(sequence trellis.Sequence, sync framing.Sync) framing.Reading {
	reading, last := r.coded.Decode(sequence, sync), len(sequence.Levels)
	heard := announcement{start: r.edges[sync.First], body: r.edges[sync.End], isTag: sync.IsTag(), likely: reading.Likely}
	switch {
	case reading.Found && reading.Repaired && !r.mayRepair:
		reading.Found = false
	case reading.Found:
		r.frames.add(placed(reading.Frame, func(level int) float64 { return r.edges[level] }))
		return reading
	}
	needs := reading.Needs
	if !reading.Likely && !sync.IsTag() {
		needs = sync.End + framing.HeaderBits // its length means nothing yet
	}
	bit := (r.edges[last] - r.edges[0]) / float64(last)
	heard.due = r.edges[last] + float64(needs-last+edgeBits)*bit
	if needs > last || r.announced.find(heard.body) != nil || !reading.Likely && r.isNew(heard.due) {
		r.announced.add(heard)
	}
	return reading
}

// readHeader looks again at an announcement that may be false, to learn when its frame ends.
func (r *redecoder) readHeader(a *announcement, now float64) {
	if !r.load(span{a.start, now}, runUpBits, steadyClock) {
		return
	}
	sequence, _ := r.demodulator.DetectBlind(0)
	for round := range headerRounds + 1 {
		if round > 0 {
			sequence, _ = r.demodulator.Refine(round - 1)
		}
		mayImprove := false
		for sync := range r.coded.Syncs(sequence.Levels) {
			if r.announced.find(r.edges[sync.End]) == a {
				if reading := r.read(sequence, sync); reading.Found || reading.Likely {
					return
				}
				doubt := trellis.NegLogProb(sequence.ErrorEventsWithin(sync.First, sync.End+framing.HeaderBits))
				mayImprove = doubt > sureErrors && (sync.Led || sync.IsTag())
			}
		}
		if !mayImprove && round > 0 {
			return
		}
	}
	if waited := now - a.start; !a.isTag && waited < mostHeaderWaitBits*r.bit {
		a.due = now + waited
	}
}
