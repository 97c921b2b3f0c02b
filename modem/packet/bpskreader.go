package packet

import (
	"bytes"
	"cmp"
	"slices"

	"markspace/modem"
	"markspace/modem/packet/internal/bpsk"
	"markspace/modem/packet/internal/framing"
	"markspace/modem/packet/internal/trellis"
)

const (
	// slackSymbols is how far two frames may seem to overlap: they may share a flag, and two readings differ a little.
	slackSymbols = 16
	// headerSymbols hold a sync word and the header that gives a frame's length.
	headerSymbols = 160
	// Another attempt is made while so many symbols are unexplained: half of the shortest frame.
	leastUnexplained = 72
	// Another kind of signal can hold the carrier on and never be explained. So once mostWastedSymbols
	// have been read with no sign of a frame, attempts beyond the first get no more than real time.
	mostWastedSymbols = 20_000
)

// A bpskReader takes the frames out of a stretch of signal. It has the demodulator read it in
// one way after another, until frames and preambles explain all that was heard.
type bpskReader struct {
	settings    modem.Settings
	demodulator *bpsk.Demodulator
	decoder     framing.Decoder
	plain       framing.PlainDecoder
	validator   validator
	onTrial     bool // the signal is probably of another mode, so only a header that reads well earns a second attempt

	lastEnd     float64        // of the frames that have been handed over
	wastedUntil float64        // the instant by which the fruitless attempts are paid for
	tags        []framing.Sync // of the latest sequence, whose blocks could not be mended
	bpskReading
}

func newBPSKReader(s modem.Settings, demodulator *bpsk.Demodulator) bpskReader {
	return bpskReader{
		settings: s, demodulator: demodulator, validator: newValidator(slackSymbols),
		decoder: framing.Decoder{Format: formatOf(s)}, plain: framing.PlainDecoder{Format: formatOf(s)},
	}
}

// read looks for new frames in what is open. A signal was heard in part of that.
// After the instant ended, it may belong to a frame that is still coming.
func (r *bpskReader) read(open, heard span, ended float64, awaited awaitedFrame, masked bool) bpskReading {
	r.bpskReading = bpskReading{frames: r.frames[:0], unfinished: open.to, awaited: awaited}
	heard.from = max(open.from, heard.from-runUpSymbols)
	r.wastedUntil = max(r.wastedUntil, open.to)
	promising := !r.onTrial
	for sequence := range r.demodulator.Readings(open.from-runUpSymbols, open.to, masked) {
		promising = r.takeCoded(sequence) || promising
		unfinished := min(r.takePlain(sequence), max(0, len(sequence.Levels)-headerSymbols))
		r.unfinished = min(r.unfinished, r.demodulator.Instant(unfinished-r.lead(sequence.Levels, unfinished)))
		heard.to = min(heard.to, max(ended, r.unfinished))
		if len(r.frames) > 0 || r.awaited.likely {
			r.wastedUntil = open.to
		}
		if !promising || r.unexplained(sequence.Levels, heard) < leastUnexplained || r.wastedUntil-open.to > mostWastedSymbols {
			break
		}
		r.wastedUntil += float64(len(sequence.Levels))
	}
	slices.SortFunc(r.frames, func(a, b bpskFrame) int { return cmp.Compare(a.to, b.to) })
	if len(r.frames) > 0 {
		r.lastEnd = r.frames[len(r.frames)-1].to
	}
	r.unfinished = max(r.unfinished-leastUnexplained, open.from, r.lastEnd) // so much may have been a frame's start
	return r.bpskReading
}

// takeCoded takes the frames of FX.25 and IL2P, and awaits those that go on beyond the sequence.
// It reports whether any seems to be there.
func (r *bpskReader) takeCoded(sequence trellis.Sequence) (likely bool) {
	count := len(sequence.Levels)
	r.tags = r.tags[:0]
	for sync := range r.decoder.Syncs(sequence.Levels) {
		if !r.isNew(sync.First, sync.End) {
			continue
		}
		reading := r.decoder.Decode(sequence, sync)
		if likely = likely || reading.Likely; reading.Found {
			r.take(sequence, reading.Frame)
			continue
		}
		if sync.IsTag() {
			r.tags = append(r.tags, sync)
		}
		if reading.Needs > count {
			from := r.demodulator.Instant(sync.First - r.lead(sequence.Levels, sync.First))
			r.awaited.merge(awaitedFrame{span{from, r.demodulator.Instant(count-1) + float64(reading.Needs-count)}, reading.Likely})
		}
	}
	return likely
}

// takePlain takes the frames of HDLC, and returns where the last flag begins.
func (r *bpskReader) takePlain(sequence trellis.Sequence) (flag int) {
	flag = len(sequence.Levels)
	for g := range r.plain.Gaps(sequence.Levels) {
		if g.Holds == framing.Unclosed {
			break
		}
		flag = max(0, g.End-framing.FillBits)
		end := r.demodulator.Instant(g.End - 1)
		if g.Holds == framing.BadCheck {
			r.validator.failed.add(g.Data, end)
		}
		if g.Holds != framing.GoodCheck || !r.isNew(g.First, g.End) {
			continue
		}
		found := framing.Frame{Data: g.Data, Framing: modem.AX25, First: g.First, End: g.End}
		if slices.ContainsFunc(r.tags, func(tag framing.Sync) bool { return tag.End == g.First }) {
			found.Framing = modem.FX25
		}
		if r.validator.accepts(g.Data, end, gap{g, sequence}.judgedNegLogProb(), r.validator.failed.countAt(end)) {
			r.take(sequence, found)
		}
	}
	return flag
}

// isNew reports whether some levels lie in no frame that is known for sure.
func (r *bpskReader) isNew(first, end int) bool {
	place := span{r.demodulator.Instant(first), r.demodulator.Instant(end - 1)}
	return place.from+slackSymbols > r.lastEnd && !slices.ContainsFunc(r.frames, func(f bpskFrame) bool { return f.overlaps(place) && !f.isDoubtful() })
}

func (r *bpskReader) take(sequence trellis.Sequence, found framing.Frame) {
	if found.Repaired && r.settings.NoRepair {
		return
	}
	baud, quality := r.settings.Baud, r.demodulator.Measure(found.First, found.End)
	first, last := r.demodulator.Instant(found.First), r.demodulator.Instant(found.End-1)
	place := span{first - 0.5, last + 0.5}
	frame := bpskFrame{span: place, Frame: modem.Frame{
		Time: place.to / baud, Mode: r.settings.Mode, Data: bytes.Clone(found.Data),
		Framing: found.Framing, Corrected: found.Corrected, Repaired: found.Repaired,
		Level: min(quality.Level, 0), SNR: quality.SNR, MarkHz: quality.MarkHz,
		Baud:    baud * float64(found.End-1-found.First) / (last - first),
		Seconds: (place.to - place.from) / baud, LeadSeconds: float64(r.lead(sequence.Levels, found.First)) / baud,
	}}
	switch at := slices.IndexFunc(r.frames, func(f bpskFrame) bool { return f.overlaps(place) }); {
	case at < 0:
		r.frames = append(r.frames, frame)
	case !frame.isDoubtful():
		r.frames[at] = frame
	}
	if r.awaited.from+slackSymbols < place.to {
		r.awaited = noneAwaited
	}
}

// lead is the length of the preamble before a level. In every framing that is one byte over and over.
func (r *bpskReader) lead(levels []byte, end int) (length int) {
	const mismatch, giveUp = 3, 16 // so data lose as much as a preamble gains, and one error does not end it
	score, best := 0, framing.FillBits
	for k := end - 1 - framing.FillBits; k >= 0 && score > best-framing.FillBits-giveUp && r.demodulator.IsHeard(k); k-- {
		if score++; levels[k] != levels[k+framing.FillBits] {
			score -= 1 + mismatch
		}
		if score > best {
			length, best = end-k, score
		}
	}
	return length
}

// unexplained estimates how many of the levels that were heard are neither preamble nor frame.
func (r *bpskReader) unexplained(levels []byte, heard span) (count int) {
	for k := framing.FillBits; k < len(levels); k++ {
		at := r.demodulator.Instant(k)
		if levels[k] != levels[k-framing.FillBits] && at > heard.from && at < heard.to && (!r.awaited.likely || at < r.awaited.from) &&
			!slices.ContainsFunc(r.frames, func(f bpskFrame) bool { return at > f.from && at < f.to && !f.isDoubtful() }) {
			count += 2 // as many others agree by chance
		}
	}
	return count
}
