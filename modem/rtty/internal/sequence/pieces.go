package sequence

import "markspace/internal/dsp"

// A piece is a span on a path. Replaying the pieces tells how well a sender
// explains that path, for a small part of what a search costs.
type piece struct {
	kind     span
	pause    bool // it is part of a wait of unknown length
	from, to int  // steps
	heard    match
}

func (p piece) tone() tone { return p.kind.tone() }

// replay returns the log-likelihood ratio of the pieces against noise.
func (m *model) replay(pieces []piece) (likelihood float32) {
	b, before := m.ignorance(), mark
	for i := range pieces {
		p := &pieces[i]
		if p.pause {
			m.pause(&b)
		}
		likelihood += m.hear(&b, p.kind, before, p.heard)
		before = p.tone()
	}
	return likelihood
}

// cutPieces lists the path's spans.
func (r *reading) cutPieces() {
	r.pieces, r.piecesTuning = r.pieces[:0], r.tuning
	defer r.measureKeying()
	if !r.path.found {
		return
	}
	at := r.path.begin
	for i, c := range r.path.chars {
		if c.paused {
			r.cutPause(at, c.start)
		} else {
			r.pieces = append(r.pieces, r.grid.piece(stopBit, at, c.start))
		}
		c.piece = len(r.pieces)
		r.path.chars[i] = c
		r.pieces = sized(r.pieces, len(r.pieces)+r.stopIndex)
		r.recut(c, c.word)
		at = r.stopOf(c)
	}
	r.cutPause(at, r.path.end)
}

// recut makes a character's pieces those of a word.
func (r *reading) recut(c char, word uint16) {
	for index := range r.stopIndex {
		from := c.start + index*stepsPerBit
		r.pieces[c.piece+index] = r.grid.piece(span(word>>index&1), from, from+stepsPerBit)
	}
}

// cutPause cuts steady mark into equal pieces of about a bit.
func (r *reading) cutPause(from, to int) {
	bits := max(1, (to-from+halfBit)/stepsPerBit)
	for bit := 0; bit < bits && from < to; bit++ {
		p := r.grid.piece(markBit, from+(to-from)*bit/bits, from+(to-from)*(bit+1)/bits)
		p.pause = true
		r.pieces = append(r.pieces, p)
	}
}

func (g *grid) piece(kind span, from, to int) piece {
	return piece{kind: kind, from: from, to: to, heard: g.match(kind.tone(), from, to)}
}

func (r *reading) takeStopsForPauses(so bool) {
	for i, p := range r.pieces {
		if p.kind == stopBit {
			r.pieces[i].pause = so
		}
	}
}

// retunePieces turns the pieces as if the grid had been tuned as the sender
// now is. That holds while the change is small beside the rate.
func (r *reading) retunePieces() {
	if r.tuning == r.piecesTuning {
		return
	}
	moreDrift := r.driftHz - r.piecesTuning.driftHz
	for i := range r.pieces {
		p := &r.pieces[i]
		moreHz := r.offsetHz[p.tone()] - r.piecesTuning.offsetHz[p.tone()]
		if moreHz != 0 || moreDrift != 0 {
			since := (r.grid.timeOf(p.from)+r.grid.timeOf(p.to))/2 - r.epoch
			p.heard.sum = dsp.Mul(p.heard.sum, quickPhasor(-(moreHz+moreDrift*since/2)*since))
		}
	}
	r.piecesTuning = r.tuning
}
