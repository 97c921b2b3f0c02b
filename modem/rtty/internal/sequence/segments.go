package sequence

import "markspace/internal/dsp"

// A segment is a span on a path. Replaying the segments tells how well a sender
// explains that path, for a small part of what a search costs.
type segment struct {
	kind     span
	pause    bool // it is part of a wait of unknown length
	from, to int  // steps
	heard    match
}

func (s segment) tone() tone { return s.kind.tone() }

// replay returns the log-likelihood ratio of the segments against noise.
func (m *channelModel) replay(segments []segment) (likelihood float32) {
	b, before := m.prior(), mark
	for i := range segments {
		p := &segments[i]
		if p.pause {
			m.pause(&b)
		}
		likelihood += m.update(&b, p.kind, before, p.heard)
		before = p.tone()
	}
	return likelihood
}

// cutSegments lists the path's spans.
func (r *reading) cutSegments() {
	r.segments, r.segmentsTuning = r.segments[:0], r.tuning
	defer r.measureKeying()
	if !r.path.found {
		return
	}
	at := r.path.begin
	for i, c := range r.path.chars {
		if c.paused {
			r.cutPause(at, c.start)
		} else {
			r.segments = append(r.segments, r.grid.segment(stopBit, at, c.start))
		}
		c.segment = len(r.segments)
		r.path.chars[i] = c
		r.segments = sized(r.segments, len(r.segments)+r.stopIndex)
		r.recut(c, c.word)
		at = r.stopOf(c)
	}
	r.cutPause(at, r.path.end)
}

// recut makes a character's segments those of a word.
func (r *reading) recut(c char, word uint16) {
	for index := range r.stopIndex {
		from := c.start + index*stepsPerBit
		r.segments[c.segment+index] = r.grid.segment(span(word>>index&1), from, from+stepsPerBit)
	}
}

// cutPause cuts steady mark into equal segments of about a bit.
func (r *reading) cutPause(from, to int) {
	bits := max(1, (to-from+halfBit)/stepsPerBit)
	for bit := 0; bit < bits && from < to; bit++ {
		p := r.grid.segment(markBit, from+(to-from)*bit/bits, from+(to-from)*(bit+1)/bits)
		p.pause = true
		r.segments = append(r.segments, p)
	}
}

func (g *grid) segment(kind span, from, to int) segment {
	return segment{kind: kind, from: from, to: to, heard: g.match(kind.tone(), from, to)}
}

func (r *reading) takeStopsForPauses(so bool) {
	for i, p := range r.segments {
		if p.kind == stopBit {
			r.segments[i].pause = so
		}
	}
}

// retuneSegments turns the segments as if the grid had been tuned as the sender
// now is. That holds while the change is small beside the rate.
func (r *reading) retuneSegments() {
	if r.tuning == r.segmentsTuning {
		return
	}
	moreDrift := r.driftHz - r.segmentsTuning.driftHz
	for i := range r.segments {
		p := &r.segments[i]
		moreHz := r.offsetHz[p.tone()] - r.segmentsTuning.offsetHz[p.tone()]
		if moreHz != 0 || moreDrift != 0 {
			since := (r.grid.timeOf(p.from)+r.grid.timeOf(p.to))/2 - r.epoch
			p.heard.sum = dsp.Mul(p.heard.sum, quickPhasor(-(moreHz+moreDrift*since/2)*since))
		}
	}
	r.segmentsTuning = r.tuning
}
