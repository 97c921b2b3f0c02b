package cw

import "math"

const (
	// The odds that Morse must reach. Noise gathers signalProof about once in e
	// to that power of chances, and a clean letter of three elements shows timingProof.
	signalProof = 28
	timingProof = 8

	// What other letters say about one is limited, as one sound may have given
	// way to another in between. Morse ends more readily than it begins in the
	// midst of something else, so what follows can say less against it.
	mostSignal        = 2 * signalProof
	mostTiming        = 20
	leastTimingBefore = -mostTiming
	leastTimingAfter  = -6
	// It also fades in a gap. What was shown against noise halves in 1.6 s, and
	// against other sounds in a gap too long to be one between words.
	signalHalfLifeTicks = 400
	timingHalfLifeDots  = longestGap + 1

	// A pure keyed tone is likely Morse to begin with. That is enough for a lone
	// E or T, whose timing says little.
	pureTonePrior = timingProof + 2

	// nonsenseOdds are the most that a pattern which is no sign can show, however even its beat.
	nonsenseOdds = -8
	// oddFistOdds are the least that a sign in a pure tone can show: its sender's
	// weighting may be yet to be learnt.
	oddFistOdds = -3
)

// soundOdds is what each kind of sound says for Morse, apart from its timing.
var soundOdds = [...]float64{
	pureTone: 2,
	crowded:  -1,
	foreign:  timingProof - mostTiming, // outweighed only by Morse on both sides
	unkeyed:  -mostTiming,              // and this only if the Morse is close by
}

// Odds are the log likelihood ratios of Morse against the two other things that
// the search may have been reading.
type odds struct {
	overNoise float64
	overOther float64 // speech, music, carriers and other modes
}

// oddsOf is what a letter says by itself.
func oddsOf(l *letter) odds {
	if !l.sound.isOwn() {
		return odds{overOther: soundOdds[l.sound]}
	}
	timing := float64(l.timingOdds)
	if tree[l.pattern].sign.code == unknownAs {
		timing = min(timing, nonsenseOdds)
	} else if l.sound == pureTone {
		timing = max(timing, oddFistOdds)
	}
	return odds{float64(l.signalOdds), timing + soundOdds[l.sound]}
}

func (o odds) plus(more odds) odds {
	return odds{o.overNoise + more.overNoise, o.overOther + more.overOther}
}

// across is what the odds at one of two letters say about the other.
func (o odds) across(earlier, later *letter, leastTiming float64) odds {
	gap := float64(max(later.start-earlier.end, 0))
	dotTicks := max(min(earlier.dotTicks, later.dotTicks), leastDotTicks)
	return odds{
		overNoise: min(max(o.overNoise, 0), mostSignal) * math.Exp2(-gap/signalHalfLifeTicks),
		overOther: min(max(o.overOther, leastTiming), mostTiming) * math.Exp2(-gap/float64(timingHalfLifeDots*dotTicks)),
	}
}

func (o odds) favourMorse() bool { return o.overNoise > signalProof && o.overOther > timingProof }

// A squelch passes a letter if Morse is its likeliest source, given the letters
// before and after it: the forward-backward algorithm, with maxima for sums.
type squelch struct {
	past odds // of the letters already decided
	last letter
}

// passes judges the first of these letters.
func (s *squelch) passes(letters []*letter) bool {
	var future odds
	for i := len(letters) - 1; i > 0; i-- {
		own := oddsOf(letters[i])
		if halfSent := i == len(letters)-1; halfSent && letters[i].sound.isOwn() {
			own.overOther = max(own.overOther, 0)
		}
		future = future.plus(own).across(letters[i-1], letters[i], leastTimingAfter)
	}
	total := s.before(letters[0]).plus(oddsOf(letters[0])).plus(future)
	if letters[0].sound == pureTone {
		total.overOther += pureTonePrior
	}
	return total.favourMorse()
}

// update takes in a letter that has been decided.
func (s *squelch) update(l *letter) {
	s.past, s.last = s.before(l).plus(oddsOf(l)), *l
	if !l.sound.isOwn() {
		// It casts doubt on the last sender, but says little about the next.
		s.past.overOther = max(s.past.overOther, leastTimingAfter)
	}
}

// before is what the past says about a letter.
func (s *squelch) before(l *letter) odds {
	return s.past.across(&s.last, l, leastTimingBefore)
}

// expectsMore tells whether the last letter was Morse, and lately enough for
// its sender to go on at the given tick.
func (s *squelch) expectsMore(tick int64) bool {
	return s.past.favourMorse() && float32(tick-s.last.end) < max(signalHalfLifeTicks, longestGap*s.last.dotTicks)
}
