package packet

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/framing"
)

const (
	// clockLoopGain is the share of its error by which a change of level moves the
	// slicer's clock: enough to lock within two flags and follow a rate 3 % out.
	clockLoopGain = 0.25
	// levelLoopGain is the share by which a bit moves the mean of its own side,
	// which so settles within about four flags.
	levelLoopGain = 1.0 / 16
	// erasureZone is the share of the usual height below which a bit counts as the
	// toss of a coin. On the benchmark of wrong frames, those with none such fail
	// their check once in twenty, and those with two or three more often than not.
	erasureZone = 0.1
	// bitsPerMark is how often the time is noted. A rate 3 % out drifts a bit in between.
	bitsPerMark = 32
)

// A slicer is the forgiving detector. It decides each bit by itself, on a quick
// clock of its own, and asks nothing of the sender's phase or steadiness.
type slicer struct {
	step     float32 // bits a sample
	deframer *framing.Deframer

	sides  [2]float32 // the mean levels of a 0 and of a 1
	middle float32    // halfway between them
	before float32    // the last sample's height above the middle
	phase  float32    // bits since the last decision
	recent decisions

	erasures   int     // since the last flag
	negLogProb float64 // of the bits between the last two flags

	now   int64                                         // samples
	marks [2 * framing.MaxFrameBits / bitsPerMark]int64 // a ring of when bits were decided
}

func newSlicer(samplesPerBit float64, format framing.Format) slicer {
	return slicer{step: float32(1 / samplesPerBit), deframer: framing.NewDeframer(format)}
}

// next takes one sample, and reports whether the middle of a bit has passed.
// Both that and a crossing are placed between the samples, on a straight line.
func (s *slicer) next(level float32) (event framing.Event, decided bool) {
	s.now++
	height, before := level-s.middle, s.before
	s.before = height
	// Every sample counts here, so that a wrong clock cannot skew the middle.
	side := &s.sides[1-fit.SignBit(height)]
	*side += levelLoopGain * s.step * (level + fit.Tiny - *side)

	if s.phase += s.step; s.phase >= 1 {
		s.phase--
		event, decided = s.decide(height-(height-before)*min(s.phase/s.step, 1)), true
	}
	if height*before < 0 {
		crossing := s.phase - s.step*height/(height-before)
		if crossing < 0 {
			crossing++
		}
		s.phase -= clockLoopGain * (crossing - 0.5)
	}
	return event, decided
}

func (s *slicer) decide(height float32) framing.Event {
	side := byte(1 - fit.SignBit(height))
	// A jump of the level can leave every bit on one side. Then start afresh.
	if s.recent.add(side); s.recent == 0 || ^s.recent == 0 {
		s.sides = [2]float32{height + s.middle, height + s.middle}
	}
	s.middle = (s.sides[0] + s.sides[1]) / 2
	if dsp.Fabs(height) < erasureZone*s.usualHeight() {
		s.erasures++
	}
	if count := s.deframer.Count(); count%bitsPerMark == 0 {
		s.marks[count/bitsPerMark%len(s.marks)] = s.now
	}
	event := s.deframer.Push(side)
	if event&framing.Flag != 0 {
		s.negLogProb, s.erasures = min(math.Ln2*float64(s.erasures), hardNegLogProb), 0
	}
	return event
}

// instantOf is when the level at an index began, or will.
func (s *slicer) instantOf(index int) float64 {
	mark := min(max(index, 0), s.deframer.Count()-1) / bitsPerMark
	return float64(s.marks[mark%len(s.marks)]) + (float64(index-mark*bitsPerMark)-0.5)/float64(s.step)
}

// scaled moves a level so that the middles of bits lie near -1 and +1.
func (s *slicer) scaled(level float32) float32 { return traceLevel(level-s.middle, s.usualHeight()) }

func (s *slicer) usualHeight() float32 {
	const peakOverMean = 1.25 // the sides take in the slopes too
	return peakOverMean * (s.sides[1] - s.middle)
}

// traceLevel is a height over its usual size, kept from running off the scale.
func traceLevel(height, usual float32) float32 {
	const highest = 2
	return max(-highest, min(highest, height/max(usual, fit.Tiny)))
}
