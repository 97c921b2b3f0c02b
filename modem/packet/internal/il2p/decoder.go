package il2p

import (
	"cmp"
	"slices"

	"markspace/modem/packet/internal/hdlc"
	"markspace/modem/packet/internal/reedsolomon"
)

const (
	// unusualOdds are those of a header's being unlike what senders usually make.
	unusualOdds = 1e-3
	// usualShare of the headers that errors and a false correction make still look usual, and
	// keep their count. Each wrong byte spoils three once it is descrambled.
	usualShare = 0.01
	// mostCounts is how many lengths of payload are tried for one sync word.
	mostCounts = 3
	// version1Odds are those that a sender marks a frame as neither command nor response.
	// Type 1 cannot say so, but the check sequence shows it.
	version1Odds = 0.25
)

// A Source gives the bytes that were heard after a sync word.
type Source interface {
	// Len is how many there are so far.
	Len() int
	// Word is so many of them from an index on. It is valid until the next call.
	Word(first, count int) reedsolomon.Word
}

// A Frame is what a Decoder made of a Source.
type Frame struct {
	Data       []byte  // valid until the next call
	Odds       float64 // of its being right; zero if there is none
	Checked    bool    // a check sequence followed, and fits
	Corrected  int     // bytes
	BeyondCode bool    // more of those were in the header or a block than half its parity
	Length     int     // bytes between the sync word and the check sequence
}

// A Decoder weighs every header that may have been sent, by how well it fits what was heard
// of the header, of a payload of that length, and of the check sequence.
type Decoder struct {
	candidates []candidate
	missed     float64 // the chance of the headers that are not among them

	codeword      [reedsolomon.MaxBytes]byte
	payload       []byte
	trial, chosen []byte
}

type candidate struct {
	header    header
	chance    float64
	corrected int
}

// Needs is how many bytes Decode needs if the likeliest header is right, and the odds
// against that header's being made by noise.
func (d *Decoder) Needs(source Source) (length int, odds float64) {
	if source.Len() < HeaderBytes {
		return HeaderBytes, 0
	}
	if d.listHeaders(source); len(d.candidates) == 0 {
		return HeaderBytes, 0
	}
	best := &d.candidates[0]
	if odds = best.chance * (1 << 16); best.header.usual() {
		odds /= usualShare
	}
	return strongLayout(best.header.get(countField)).end() + CheckBytes, odds
}

// listHeaders finds the candidates, the likeliest first.
func (d *Decoder) listHeaders(source Source) {
	word, codeword := source.Word(0, HeaderBytes), d.codeword[:HeaderBytes]
	d.candidates = d.candidates[:0]
	d.missed = usualShare * headerCode.List(codeword, word, func(chance float64) {
		h := header(codeword)
		descramble(h[:])
		if !h.usual() {
			if chance *= unusualOdds; word.Differences(codeword) > 1 {
				return // not worth a thought
			}
		}
		if isPattern(codeword) {
			return
		}
		if i := slices.IndexFunc(d.candidates, func(c candidate) bool { return c.header == h }); i >= 0 {
			d.candidates[i].chance += chance
		} else if _, ok := h.appendStart(make([]byte, 0, controlAt+2)); ok {
			d.candidates = append(d.candidates, candidate{h, chance, word.Differences(codeword)})
		}
	})
	slices.SortFunc(d.candidates, func(a, b candidate) int { return cmp.Compare(b.chance, a.chance) })
}

// isPattern tells flags, tones and the like from a scrambled header, in which so many bytes
// repeat less than once in a million.
func isPattern(codeword []byte) bool {
	const repeats = 6
	sorted := [HeaderBytes]byte(codeword)
	slices.Sort(sorted[:])
	return len(slices.Compact(sorted[:])) <= HeaderBytes-repeats
}

// Decode reads the frame whose header Needs has just looked at. The odds are those of the
// sync word's being one.
func (d *Decoder) Decode(source Source, syncOdds float64) (best Frame) {
	tried := make([]int, 0, mostCounts)
	for i := range d.candidates {
		h := &d.candidates[i].header
		count := h.get(countField)
		if len(tried) == mostCounts || slices.Contains(tried, count) {
			continue
		}
		tried = append(tried, count)
		if best = d.decodeAs(source, strongLayout(count), syncOdds); best.Odds == 0 && h.get(strongField) == 0 && count > 0 {
			best = d.decodeAs(source, weakLayout(count), syncOdds)
		}
		if best.Odds > 1 {
			break
		}
	}
	return best
}

// decodeAs reads the payload in one layout, and chooses among the headers that have its count.
func (d *Decoder) decodeAs(source Source, blocks layout, syncOdds float64) (best Frame) {
	if source.Len() < blocks.end()+CheckBytes {
		return Frame{}
	}
	mended, ok := d.decodePayload(source, blocks)
	if !ok {
		return Frame{}
	}
	heard := readTrailer(source.Word(blocks.end(), CheckBytes))

	// A frame's weight is its chance, times the likelihood of the trailer if it was sent.
	var most, total float64
	rivals := d.missed // the chance of frames that are not weighed
	if blocks.count == 0 {
		rivals += usualShare / (1 << 16) / syncOdds // there may be no frame at all
	}
	for i := range d.candidates {
		c := &d.candidates[i]
		if shortBy := blocks.payload - c.header.get(countField); shortBy != 0 {
			// The code is cyclic, so a block and a few more bytes are nearly a codeword too.
			if 0 < shortBy && shortBy <= mended.bytes {
				rivals += c.chance
			}
			continue
		}
		rivals += c.chance * mended.risk
		checked := d.assemble(&c.header, &heard)
		weight := c.chance * (checked + heard.unchecked)
		if total += weight; weight > most && !heard.refutes(checked) {
			most, d.chosen = weight, append(d.chosen[:0], d.trial...)
			best = Frame{
				Data: d.chosen, Checked: checked > likelyCheck*heard.unchecked, Length: blocks.end(),
				Corrected: mended.bytes + c.corrected, BeyondCode: mended.beyondCode || c.corrected > headerParity/2,
			}
		}
	}
	best.Odds = most / (total - most + rivals*(heard.foreign+heard.unchecked))
	return best
}

// assemble makes the trial frame of a header and the payload. It returns the likelihood of
// the trailer, if that is its check sequence.
func (d *Decoder) assemble(h *header, heard *trailer) (likelihood float64) {
	d.trial, _ = h.appendStart(d.trial[:0])
	d.trial = append(d.trial, d.payload...)
	likelihood = heard.likelihood(hdlc.CheckSequence(d.trial))
	if h.get(typeField) == 1 {
		d.trial[sourceEnd] ^= commandBit
		if other := version1Odds * heard.likelihood(hdlc.CheckSequence(d.trial)); other > clearCheck*(likelihood+heard.unchecked) {
			return other
		}
		d.trial[sourceEnd] ^= commandBit
	}
	return likelihood
}

// A mending is what it took to decode a payload.
type mending struct {
	bytes      int
	beyondCode bool
	risk       float64 // the odds that a block is wrong
}

func (d *Decoder) decodePayload(source Source, blocks layout) (m mending, ok bool) {
	d.payload = d.payload[:0]
	first := HeaderBytes
	for i := range blocks.count {
		word := source.Word(first, blocks.size(i)+blocks.code.Parity)
		codeword := d.codeword[:len(word.Bytes)]
		odds := blocks.code.Decode(codeword, word)
		if odds < 1 {
			return mending{}, false
		}
		if slices.Max(codeword) == 0 {
			odds = 1 // silence or a steady tone gives this codeword
		}
		corrected := word.Differences(codeword)
		m = mending{m.bytes + corrected, m.beyondCode || corrected > blocks.code.Parity/2, m.risk + 1/odds}
		descramble(codeword[:blocks.size(i)])
		d.payload, first = append(d.payload, codeword[:blocks.size(i)]...), first+len(codeword)
	}
	return m, true
}
