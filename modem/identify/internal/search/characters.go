package search

import (
	"math"
	"slices"

	"markspace/internal/dsp"
	"markspace/modem/baudot"
)

const (
	// faultCost is how many clean characters one fault outweighs.
	faultCost = 3

	// solidLevel parts the signal from the noise before and after it.
	solidLevel = 0.55
	// leastBitShare of its character's mean level makes a bit clean.
	leastBitShare = 0.2

	// flawlessLevel is reached by every bit of a signal without noise.
	flawlessLevel = 0.6

	// halfStopTolerance is narrow for ASCII, where one and a half stop bits are rare.
	halfStopTolerance = 0.13

	// The Baudot codes of the test pattern RYRY.
	codeR, codeY = 10, 21
)

// A tally is the evidence that characters are too good to be chance.
type tally struct {
	clean  int // those that do not merely repeat the last
	faults int
	codes  [256]int // how often each came
}

// count judges each character. A repeat says nothing, as beating tones and a
// packet's flags repeat too, but Baudot's idling counts if it cannot be flags.
func (f *framing) count(mayBeFlags bool) (t tally) {
	var previous uint16
	t.faults = f.strayBits()
	for i, char := range f.chars {
		mean, weakest := f.quality(char)
		unpacked := f.format.Unpack(char.word)
		switch {
		case mean < solidLevel:
		case weakest < leastBitShare*mean || unpacked.ParityError:
			t.faults++
		case f.slipsWholeBits(i):
			t.clean--
		default:
			isDiddle := f.format.Bits == baudot.Bits && unpacked.Code == baudot.Letters && !mayBeFlags
			if char.word != previous || isDiddle {
				t.clean++
			}
			t.codes[unpacked.Code]++
			previous = char.word
		}
	}
	return t
}

// slipsWholeBits reports whether a character misses the beat by a few whole
// bits. Neither a tape nor a typist does that often, but synchronous FSK, such
// as SITOR, can be framed in no other way.
func (f *framing) slipsWholeBits(i int) bool {
	const mostBits, slackSteps = 3, 1
	if i < 2 {
		return false
	}
	slip := float64(f.chars[i].at - 2*f.chars[i-1].at + f.chars[i-2].at)
	bits := math.Round(slip / stepsPerBit)
	return bits >= 1 && bits <= mostBits && math.Abs(slip-bits*stepsPerBit) <= slackSteps
}

// isEnough reports whether there are enough characters, and enough kinds of them.
func (t *tally) isEnough(enough, enoughKinds int) bool {
	var kinds int
	for _, count := range t.codes {
		kinds += min(count, 1)
	}
	isTestPattern := min(t.codes[codeR], t.codes[codeY]) >= enough/3
	return t.clean-faultCost*t.faults >= enough && (kinds >= enoughKinds || isTestPattern)
}

// solidBits counts the bits of the characters that are more than noise.
func (f *framing) solidBits() (count int) {
	for _, char := range f.chars {
		if mean, _ := f.quality(char); mean >= solidLevel {
			count += f.format.StopIndex() + 1
		}
	}
	return count
}

// isFlawless reports whether the line holds only characters, with every bit plain.
func (f *framing) isFlawless() bool {
	return f.strayBits() == 0 && !slices.ContainsFunc(f.chars, func(char framedChar) bool {
		mean, weakest := f.quality(char)
		return mean >= solidLevel && weakest < flawlessLevel
	})
}

// quality is the mean and the least agreement of a character's bits with the levels.
func (f *framing) quality(char framedChar) (mean, weakest float32) {
	bits := f.format.StopIndex() + 1
	weakest = 1
	for bit := range bits {
		agreement := f.levels[char.at+bit*stepsPerBit] * signOf(char.word, bit)
		mean, weakest = mean+agreement/float32(bits), min(weakest, agreement)
	}
	return mean, weakest
}

// signOf is +1 for a bit of mark and -1 for one of space.
func signOf(word uint16, bit int) float32 { return float32(word>>bit&1)*2 - 1 }

// strayBits counts the bits of space between characters, where the line should rest.
func (f *framing) strayBits() (count int) {
	for i := 1; i < len(f.chars); i++ {
		for at := f.chars[i-1].at + (f.format.StopIndex()+1)*stepsPerBit; at <= f.chars[i].at-stepsPerBit/2; at++ {
			if f.levels[at-stepsPerBit/2] < -solidLevel {
				count++
				at += stepsPerBit
			}
		}
	}
	return count
}

// stretch is the true length of a bit over the assumed one. It is the slope of
// a line fitted to how late the edges come as each character goes on.
func (f *framing) stretch() float64 {
	var covariance, variance float64
	for _, char := range f.chars {
		if mean, _ := f.quality(char); mean < solidLevel || char.at < stepsPerBit {
			continue
		}
		var edges, sumBit, sumLate float64
		for bit := range f.format.StopIndex() + 1 {
			before := signOf(char.word<<1|1, bit) // mark comes before the start
			if signOf(char.word, bit) == before {
				continue
			}
			late := f.lateness(char.at+bit*stepsPerBit, before)
			edges, sumBit, sumLate = edges+1, sumBit+float64(bit), sumLate+late
			covariance, variance = covariance+float64(bit)*late, variance+float64(bit*bit)
		}
		covariance, variance = covariance-sumBit*sumLate/edges, variance-sumBit*sumBit/edges
	}
	return 1 + covariance/max(variance, 1)
}

// lateness is by how many bits the edge before the bit at a step comes late: the
// time that the level spends on its old side, less the half bit that it should.
func (f *framing) lateness(at int, before float32) float64 {
	var steps float32
	for i := at - stepsPerBit; i < at; i++ {
		from, to := f.levels[i]*before, f.levels[i+1]*before
		if from > 0 || to > 0 {
			steps += (max(from, 0) + max(to, 0)) / (dsp.Fabs(from) + dsp.Fabs(to))
		}
	}
	return float64(steps)/stepsPerBit - 0.5
}

// stopBits is the length of the stop, to half a bit, where characters follow
// closely. If none do, it is the longest.
func (f *framing) stopBits() float64 {
	const longest, slack = 2, 0.3
	var stops []float64
	stretch := f.stretch()
	for i := 1; i < len(f.chars); i++ {
		stop := float64(f.chars[i].at-f.chars[i-1].at)/stepsPerBit/stretch - float64(f.format.StopIndex())
		if stop < longest+slack {
			stops = append(stops, stop)
		}
	}
	if len(stops) == 0 {
		return longest
	}
	stop := dsp.Median(stops)
	if f.format.Bits != baudot.Bits && math.Abs(stop-1.5) > halfStopTolerance {
		return min(max(math.Round(stop), 1), longest)
	}
	return min(max(math.Round(2*stop)/2, 1), longest)
}
