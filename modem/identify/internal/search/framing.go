package search

import (
	"cmp"
	"math"
	"slices"

	"markspace/internal/dsp"
	"markspace/modem"
	"markspace/modem/baudot"
	"markspace/uart8250"
)

// Scores are logarithms of likelihood, in nats.
const (
	// natsPerLevel is modest, or a short format would win by fitting its many
	// starts to the noise. A space where mark must be weighs faultWeight times
	// more, as far as it goes beyond noiseLevel.
	natsPerLevel            = 3
	faultWeight, noiseLevel = 5, 0.3
	// freeStartLevel is the agreement, net of costs, that is credited to the
	// characters which the clip cuts short.
	freeStartLevel = 0.6
	// startCost keeps characters from being seen in noise.
	startCost = 1
	// printableCodes, those of IsPrintable, share the likelihood in ASCII. This settles
	// what framing cannot: 8N1 text, whose top bit is always space, also frames upside down.
	printableCodes  = 98
	unprintableCost = 3
	parityErrorCost = 5
	// rareFormatCost is paid by each character of six bits. Few send them, and
	// capital letters in seven bits would frame as well.
	rareFormatCost = 0.9
	// leastLead is by how much one framing must beat all the others.
	leastLead = 7

	// slackSteps of the stop bit count as idle, and so may be missing. That lets
	// the chain keep up with a sender who is a little faster than was measured.
	slackSteps = 2

	// mostFramedBits bounds the work. They are plenty to decide on.
	mostFramedBits = 700
)

// A framing is one way to cut a line into start-stop characters.
type framing struct {
	format    uart8250.Format
	markIsLow bool
	levels    []float32 // positive on mark, stepsPerBit to a bit
	chars     []framedChar
	score     float64
	lead      float64 // over the second best
}

type framedChar struct {
	at   int    // the step at the middle of the start bit
	word uint16 // as uart8250.Format.Pack orders it
}

// bestFraming tries every format in both polarities, and returns the one that
// explains the line best.
func (c clip) bestFraming(line fskLine, lowHz, highHz float64) (best framing) {
	levels := c.lastKeying(line)
	best.score = math.Inf(-1)
	second := best.score
	for _, markIsLow := range []bool{true, false} {
		levels, lowHz, highHz = c.inverted(levels), highHz, lowHz
		if !near(c.given.MarkHz, highHz) || !near(c.given.SpaceHz, lowHz) {
			continue
		}
		for _, format := range c.formats() {
			tried := framing{format: format, markIsLow: markIsLow, levels: levels}
			if tried.cut(c.scratch); tried.score > best.score {
				best, second = tried, best.score
			} else {
				second = max(second, tried.score)
			}
		}
	}
	best.lead = best.score - second
	return best
}

// lastKeying is the end of a line, with the middle cut out of every pause, so
// that slow typing shows as many characters as a tape would.
func (c clip) lastKeying(line fskLine) (levels []float32) {
	// Levels are kept for a character's length after each edge, and a little before it.
	const after, before = 11 * stepsPerBit, 2 * stepsPerBit
	high, low := c.runsOf(line.levels, 1, 0, edgeMargin)
	runs := slices.Concat(high, low)
	slices.SortFunc(runs, func(a, b run) int { return cmp.Compare(a.from, b.from) })
	var kept int
	levels = c.levels.take(len(line.levels))[:0]
	for _, r := range runs {
		for _, edge := range [...]int{int(r.from), int(r.to)} {
			end := min(edge+after, len(line.levels))
			start := max(kept, edge-before)
			if kept == 0 { // the first character needs a whole one's room before it
				start = max(0, edge-after)
			}
			levels, kept = append(levels, line.levels[start:end]...), end
		}
	}
	return levels[max(0, len(levels)-mostFramedBits*stepsPerBit):]
}

// inverted also clips, so that a crash of static cannot outvote the rest.
func (c clip) inverted(levels []float32) []float32 {
	result := c.levels.take(len(levels))
	for i, level := range levels {
		result[i] = min(max(-level, -1), 1)
	}
	return result
}

func (c clip) formats() (formats []uart8250.Format) {
	for bits := baudot.Bits; bits <= 8; bits++ {
		for _, parity := range []modem.Parity{modem.NoParity, modem.EvenParity, modem.OddParity} {
			if (c.given.Bits == 0 || c.given.Bits == bits) && (c.given.Parity == "" || c.given.Parity == parity) {
				formats = append(formats, uart8250.Format{Bits: bits, Parity: parity})
			}
		}
	}
	return formats
}

// cut finds the likeliest chain of characters and idle mark by dynamic
// programming. A chain gains by agreeing with the levels and pays for the
// freedom of each character's data bits, so the shortest format that fits wins.
func (f *framing) cut(s *scratch) {
	defer s.release(s.mark())
	stop, costs := f.format.StopIndex(), s.wordCosts(f.format)
	charSteps := (stop+1)*stepsPerBit - slackSteps
	// scores[i] is that of the best chain whose next bit would be centred on step i.
	scores := s.levels.take(len(f.levels) + stepsPerBit - slackSteps)
	words := s.words.take(len(scores)) // of the character that ends each chain, or zero
	// The clip may begin in mid-character, so any start within the first is free.
	for i := 1; i < len(scores); i++ {
		if i < charSteps {
			scores[i] = scores[i-1] + natsPerLevel*freeStartLevel/stepsPerBit
			continue
		}
		scores[i] = scores[i-1] + natsPerLevel*asMark(f.levels[i-stepsPerBit])/stepsPerBit
		if at := i - charSteps; f.levels[at] < 0 {
			word, agreement := f.read(at, stop)
			if score := scores[at] + natsPerLevel*agreement - costs[word]; score > scores[i] {
				scores[i], words[i] = score, word
			}
		}
	}

	end := len(scores) - 1
	f.score = math.Inf(-1)
	for i := max(0, len(scores)-charSteps); i < len(scores); i++ { // and so is the end
		if score := float64(scores[i]) + natsPerLevel*freeStartLevel/stepsPerBit*float64(len(scores)-i); score > f.score {
			end, f.score = i, score
		}
	}
	for i := end; i > 0; i-- {
		if words[i] != 0 {
			f.chars = append(f.chars, framedChar{at: i - charSteps, word: words[i]})
			i -= charSteps - 1
		}
	}
	slices.Reverse(f.chars)
}

// asMark is the agreement of a level with a place where the line must be mark.
func asMark(level float32) float32 { return level + faultWeight*min(0, level+noiseLevel) }

// read takes a character's bits, and sums how well the levels agree with them.
func (f *framing) read(at, stop int) (word uint16, agreement float32) {
	agreement = asMark(f.levels[at+stop*stepsPerBit])*(stepsPerBit-slackSteps)/stepsPerBit - f.levels[at]
	for bit := 1; bit < stop; bit++ {
		level := f.levels[at+bit*stepsPerBit]
		word |= uint16(^math.Float32bits(level)>>31) << bit // 1 unless negative
		agreement += dsp.Fabs(level)
	}
	return word | 1<<stop, agreement
}

// wordCosts says how surprising each word with a good start and stop is.
func (s *scratch) wordCosts(format uart8250.Format) []float32 {
	stop := format.StopIndex()
	costs := s.levels.take(2 << stop)
	for word := 1 << stop; word < len(costs); word += 2 {
		char := format.Unpack(uint16(word))
		cost := startCost + min(float64(format.Bits)*math.Ln2, math.Log(printableCodes))
		if format.Bits >= 7 && !IsPrintable(char.Code) {
			cost += unprintableCost
		}
		if format.Bits == 6 {
			cost += rareFormatCost
		}
		if char.ParityError {
			cost += parityErrorCost
		}
		costs[word] = float32(cost)
	}
	return costs
}

// IsPrintable reports whether an ASCII code belongs in text.
func IsPrintable(code byte) bool {
	return code >= ' ' && code <= '~' || code == '\r' || code == '\n' || code == '\t'
}
