package cw

import (
	"math"

	"markspace/internal/dsp"
)

const (
	// marginTicks on each side of a letter are compared along with it.
	marginTicks = 24

	// Other stations key in their own time, and seldom reach this correlation with a letter.
	inStep = 0.5
	// The other tone of a teleprinter sounds whenever this one does not.
	outOfStep = -0.7
	// levelLimit, beside the mean level, is that of marks which fill half the time.
	levelLimit = 2
	// A sound that is in step in broadBands is no tone. One neighbour can fill two.
	broadBands = 3
	// Powers of a guard band's changes beside the letter's own. Distortion of a
	// real signal stays under echoPower, and clicks are far weaker than their source.
	echoPower   = 0.01
	rivalPower  = 0.25
	sourcePower = 4

	// mostGapPower, beside that of the marks, is what noise leaves in the gaps
	// of the weakest signal that can be read.
	mostGapPower = 0.5
	// gapDoubt is the share that chance may add to that in a gap of one tick.
	gapDoubt = 3
	// Under weakPower times the noise, about -8 dB, a carrier shows only by its
	// phase. Noise leaves less than mostGapAmplitude of the marks' in that phase.
	weakPower        = 2
	mostGapAmplitude = 0.4
	// leastDotTicks is the dot of 64 wpm. The reversals of PSK31 read as faster still.
	leastDotTicks = 4.7
)

// A sound is what a letter turns out to be, beside what was heard around it.
type sound uint8

const (
	faintTone sound = iota // alone in the band
	pureTone               // alone, and prominent in the spectrum
	crowded                // something about as loud is going on nearby
	foreign                // only a part of some wider sound
	unkeyed                // its gaps are hardly there
)

// isOwn tells whether a letter's strength and timing are its own.
func (s sound) isOwn() bool { return s != foreign && s != unkeyed }

// classify judges a letter. The latest tick that was kept is now.
func (g *guardBands) classify(l letter, prominent bool, now int64) sound {
	if l.dotTicks < leastDotTicks || !g.isKeyed(l, now) {
		return unkeyed
	}
	start, end := l.start-marginTicks, l.end+marginTicks
	levels := g.limited(between(&g.levels, start, end, now))
	found, echoes := faintTone, 0
	if prominent {
		found = pureTone
	}
	for i := range g.bands {
		band := &g.bands[i]
		beside := between(&band.levels, start, end, now)
		correlation, power := compare(levels, beside)
		if power > echoPower && correlation > inStep && risesAndFalls(levels, beside) {
			echoes++
		}
		if power > rivalPower {
			if correlation < outOfStep {
				return foreign
			}
			found = crowded
		}
		if power > sourcePower {
			if clicks, _ := compare(levels, between(&band.edges, start, end, now)); clicks > inStep {
				return foreign
			}
		}
	}
	if echoes >= broadBands {
		return foreign
	}
	return found
}

// risesAndFalls tells whether a band is in step with a letter at each end by
// itself. Noise that stops or starts with the audio is so at one end only.
func risesAndFalls(own, other []float32) bool {
	margin := min(marginTicks, len(own)/2)
	rise, _ := compare(own[:len(own)-margin], other)
	fall, _ := compare(own[margin:], other[margin:])
	return min(rise, fall) > inStep
}

// limited cuts the peaks off some levels, or one crash in a real letter would
// put it in step with every band. The result is valid until the next call.
func (g *guardBands) limited(levels []float32) []float32 {
	limit := levelLimit * dsp.Sum(levels) / float32(len(levels))
	for i, level := range levels {
		g.scratch[i] = min(level, limit)
	}
	return g.scratch[:len(levels)]
}

// isKeyed tells whether the channel is quiet before, between and after a letter's
// marks. In a carrier or in PSK31, the search finds gaps that are hardly there.
func (g *guardBands) isKeyed(l letter, now int64) bool {
	dot := int64(l.dotTicks)
	gaps := [...]gap{g.during(l.start-dot, l.start, now), g.during(l.start, l.end, now), g.during(l.end, l.end+dot, now)}
	gaps[1].ticks -= l.markTicks
	gaps[1].add(rawLevel{-l.markRaw.power, -l.markRaw.aligned})

	var all gap
	for _, gap := range gaps {
		most := mostGapPower * l.markRaw.power / l.markTicks * (1 + gapDoubt/dsp.Sqrt(gap.ticks))
		if gap.ticks >= leastDotTicks && gap.power/gap.ticks > most {
			return false
		}
		all.ticks += gap.ticks
		all.add(gap.rawLevel)
	}
	isWeak := l.markPower < weakPower*l.markTicks
	return !isWeak || all.aligned/all.ticks < mostGapAmplitude*l.markRaw.aligned/l.markTicks
}

// A gap is what the channel held during some ticks.
type gap struct {
	ticks float32
	rawLevel
}

func (g *guardBands) during(start, end, now int64) (held gap) {
	for _, level := range between(&g.raw, start, end, now) {
		held.ticks++
		held.add(level)
	}
	return held
}

// between returns what a history still holds of the ticks after start, up to end.
func between[T any](h *dsp.History[T], start, end, now int64) []T {
	index := func(tick int64) int64 { return min(max(keptTicks-(now-tick), 0), keptTicks) }
	return h.Values()[index(start):index(end)]
}

// compare returns the correlation of two series, and the variance of the other
// over that of our own.
func compare(own, other []float32) (correlation, power float64) {
	var ownSum, otherSum, ownSquares, otherSquares, products float64
	for i := range own {
		a, b := float64(own[i]), float64(other[i])
		ownSum, otherSum = ownSum+a, otherSum+b
		ownSquares, otherSquares, products = ownSquares+a*a, otherSquares+b*b, products+a*b
	}
	count := float64(max(len(own), 1))
	ownSpread := max(ownSquares-ownSum*ownSum/count, faint)
	otherSpread := max(otherSquares-otherSum*otherSum/count, faint)
	return (products - ownSum*otherSum/count) / math.Sqrt(ownSpread*otherSpread), otherSpread / ownSpread
}
