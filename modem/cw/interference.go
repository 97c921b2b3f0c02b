package cw

import "markspace/internal/dsp"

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
	// A neighbour's clicks also fall on a real letter. That is known by marks that outlast
	// a click behind the channel's filter, and have tonePower of their power in one phase.
	clickTicks = 8
	tonePower  = 0.5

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

// haveHeardAll tells whether all that bears on a letter's sound has been kept.
func (g *guardBands) haveHeardAll(l *letter) bool {
	return g.now >= l.end+max(marginTicks, int64(l.dotTicks))
}

// classify judges a letter.
func (g *guardBands) classify(l *letter, prominent bool) sound {
	if l.dotTicks < leastDotTicks || !g.isKeyed(l) {
		return unkeyed
	}
	first, last := g.between(l.start-marginTicks, l.end+marginTicks)
	found := g.compareBands(first, last, l.holdsPhase())
	if found == faintTone && prominent {
		return pureTone
	}
	return found
}

// holdsPhase tells whether a letter's marks are a tone that lasts, as no click is.
func (l *letter) holdsPhase() bool {
	return l.markTicks > clickTicks*float32(l.pattern.elements()) &&
		l.markRaw.aligned*l.markRaw.aligned > tonePower*l.markRaw.power*l.markTicks
}

// compareBands tells what the guard bands say of the sound in some ticks.
func (g *guardBands) compareBands(first, last int64, isTone bool) sound {
	// The channel's peaks are cut off, or one crash in a real letter would put it in step with every band.
	var sum float32
	for tick := first; tick <= last; tick++ {
		sum += g.at(tick).own.amplitude()
	}
	limit := levelLimit * sum / float32(max(last-first+1, 1))

	found, echoes := faintTone, 0
	for band := range g.clicks {
		correlation, power := g.compareLevels(band, first, last, limit)
		if power > echoPower && correlation > inStep && g.risesAndFalls(band, first, last, limit) {
			echoes++
		}
		if power > rivalPower {
			if correlation < outOfStep {
				return foreign
			}
			found = crowded
		}
		if power > sourcePower && !isTone && g.compareEdges(band, first, last, limit) > inStep {
			return foreign
		}
	}
	if echoes >= broadBands {
		return foreign
	}
	return found
}

// compareLevels compares the channel with a band, less the clicks that the
// channel's own edges may have left there.
func (g *guardBands) compareLevels(band int, first, last int64, limit float32) (correlation, power float64) {
	var c comparison
	for tick := first; tick <= last; tick++ {
		heard := g.at(tick)
		c = c.with(min(heard.own.amplitude(), limit), max(0, heard.beside[band].amplitude()-g.clicks[band]*heard.edge.amplitude()))
	}
	return c.result(last - first + 1)
}

// compareEdges is the correlation of the channel with how fast a band's level changes.
func (g *guardBands) compareEdges(band int, first, last int64, limit float32) (correlation float64) {
	var c comparison
	for tick := first; tick < last; tick++ {
		c = c.with(min(g.at(tick).own.amplitude(), limit), dsp.Fabs(g.at(tick + 1).beside[band].amplitude()-g.at(tick - 1).beside[band].amplitude()))
	}
	correlation, _ = c.result(last - first)
	return correlation
}

// risesAndFalls tells whether a band is in step with a letter at each end by
// itself. Noise that stops or starts with the audio is so at one end only.
func (g *guardBands) risesAndFalls(band int, first, last int64, limit float32) bool {
	margin := min(marginTicks, (last-first+1)/2)
	rise, _ := g.compareLevels(band, first, last-margin, limit)
	fall, _ := g.compareLevels(band, first+margin, last, limit)
	return min(rise, fall) > inStep
}

// isKeyed tells whether the channel is quiet before, between and after a letter's
// marks. In a carrier or in PSK31, the search finds gaps that are hardly there.
func (g *guardBands) isKeyed(l *letter) bool {
	dot := int64(l.dotTicks)
	gaps := [...]gap{g.during(l.start-dot, l.start), g.during(l.start, l.end), g.during(l.end, l.end+dot)}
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

func (g *guardBands) during(start, end int64) (held gap) {
	for tick, last := g.between(start, end); tick <= last; tick++ {
		held.ticks++
		held.add(g.at(tick).raw)
	}
	return held
}
