package sequence

import (
	"math/bits"

	"markspace/internal/dsp"
)

// dropCutOff drops a last character in which a strong signal went off the air.
func (r *reading) dropCutOff() {
	if p := &r.path; p.ended && len(p.chars) > 0 && r.lacksStop(p.chars[len(p.chars)-1]) {
		p.chars = p.chars[:len(p.chars)-1]
	}
}

// lacksStop reports whether mark is plainly missing from a character's stop.
func (r *reading) lacksStop(c char) bool {
	const leastShare, noiseMargin = 0.05, 3 // of mark's usual power; times the noise
	stop := r.grid.match(mark, r.stopOf(c), r.stopOf(c)+stepsPerBit)
	return !r.covered(mark) && dsp.Power(stop.gain())+noiseMargin*r.noise[mark] < leastShare*r.power[mark]
}

// A level is the mean power of some segments in the tone that is on, and in the
// one that is off, less what the first leaks into it.
type level struct{ on, off float32 }

func (r *reading) levelOf(segments []segment) (l level) {
	for _, p := range segments {
		l.on, l.off = l.on+dsp.Power(p.heard.gain()), l.off+r.offPower(p)
	}
	count := float32(len(segments))
	return level{l.on / count, (l.off - r.search.noiseModel.overlap*l.on) / count}
}

func (l level) isClean() bool { return l.on > sureContrast*l.off }

// signalLevel is that of the loudest clean stretch as long as a character.
func (r *reading) signalLevel() (loudest level) {
	for rest := r.segments; len(rest) >= r.stopIndex; rest = rest[r.stopIndex/2:] {
		if l := r.levelOf(rest[:r.stopIndex]); l.isClean() && l.on > loudest.on {
			loudest = l
		}
	}
	return loudest
}

// trimNoise drops the characters beside a strong transmission that are only
// noise, lifted by a rig's gain control while the signal is away. Once a
// transmission is paid for, a few characters more cost the search little.
func (r *reading) trimNoise() {
	// Gain control makes noise as loud as the signal, but spreads it over a
	// filter that is at least four times as wide as a bit's.
	const noiseShare = 0.25
	// Over six bits, steady noise reaches liftRatio times its mean 3 times in a million.
	const liftRatio = 4

	p, signal := &r.path, r.signalLevel()
	if _, covered := r.loneTone(); covered || signal.on < sureContrast*min(r.noise[mark], r.noise[space]) {
		return
	}
	// A signal in a fade is as faint, but is still in one tone at a time.
	isNoise := func(l level) bool { return l.on < noiseShare*signal.on && !l.isClean() }
	whole := func(c char) level { return r.levelOf(r.segments[c.segment:][:r.stopIndex]) }

	first, last := 0, len(p.chars)
	for ; !r.window.joined && first < last; first++ {
		// The character's last bits may be the mark that leads the text in.
		c := p.chars[first]
		toLastSpace := bits.Len16(^c.word & (1<<r.stopIndex - 1))
		if !isNoise(whole(c)) && !isNoise(r.levelOf(r.segments[max(0, c.segment-1):c.segment+toLastSpace])) {
			break
		}
		p.begin = r.stopOf(c)
	}
	for p.ended && last > first && isNoise(whole(p.chars[last-1])) {
		last--
	}

	// Within the path, only a rise of the noise tells a gap from a deep fade.
	lifted := liftRatio * max(signal.off, min(r.noise[mark], r.noise[space]))
	kept, dropped := p.chars[:0], first > 0
	for _, c := range p.chars[first:last] {
		c.paused = c.paused || dropped
		l := whole(c)
		if dropped = isNoise(l) && l.off > lifted; !dropped {
			kept = append(kept, c)
		}
	}
	if len(kept) < len(p.chars) {
		p.chars = kept
		r.cutSegments()
	}
}
