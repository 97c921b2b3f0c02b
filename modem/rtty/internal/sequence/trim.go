package sequence

import (
	"math/bits"
	"slices"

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

// looksLikeNoise reports whether some segments are much fainter than a signal,
// and in both tones at once. A fade is as faint, but keeps to one tone at a time.
func (r *reading) looksLikeNoise(segments []segment, signal level) bool {
	// Gain control makes noise as loud as the signal, but spreads it over a filter
	// some four times as wide as a bit's. The louder of two tones has 1.5 times that.
	const noiseShare = 1.5 / 4
	l := r.levelOf(segments)
	return l.on < noiseShare*signal.on && !l.isClean()
}

func (r *reading) segmentsOf(c char) []segment { return r.segments[c.segment:][:r.stopIndex] }

// trimNoise drops the characters beside a strong transmission that are only
// noise, lifted by a rig's gain control while the signal is away. Once a
// transmission is paid for, a few characters more cost the search little.
func (r *reading) trimNoise() {
	// Over six bits, steady noise reaches liftRatio times its mean 3 times in a million.
	const liftRatio = 4
	p, signal, noise := &r.path, r.signalLevel(), min(r.noise[mark], r.noise[space])
	if _, covered := r.loneTone(); covered || signal.on < sureContrast*noise {
		return
	}
	first := r.leadingNoise(signal)
	last := max(first, len(p.chars)-r.trailingNoise(signal))
	if first > 0 {
		p.begin = r.stopOf(p.chars[first-1])
	}

	// Within the path, a gap breaks the beat and lifts the noise. A fade or an echo does not do both.
	kept, dropped := p.chars[:0], first > 0
	for _, c := range p.chars[first:last] {
		c.paused = c.paused || dropped
		own := r.segmentsOf(c)
		dropped = c.paused && r.looksLikeNoise(own, signal) && r.levelOf(own).off > liftRatio*max(signal.off, noise)
		if !dropped {
			kept = append(kept, c)
		}
	}
	if len(kept) < len(p.chars) {
		p.chars = kept
		r.cutSegments()
	}
}

// leadingNoise counts the characters that come before the signal.
func (r *reading) leadingNoise(signal level) (count int) {
	chars := r.path.chars
	for ; !r.window.joined && count < len(chars); count++ {
		// The character's last bits may be the mark that leads the text in.
		c := chars[count]
		toLastSpace := r.segments[max(0, c.segment-1) : c.segment+bits.Len16(^c.word&(1<<r.stopIndex-1))]
		if !r.looksLikeNoise(r.segmentsOf(c), signal) && !r.looksLikeNoise(toLastSpace, signal) {
			break
		}
	}
	for count > 0 && count < len(chars) && !chars[count].paused {
		count-- // what keeps the text's beat is text
	}
	return count
}

// trailingNoise counts the characters that come after the signal.
func (r *reading) trailingNoise(signal level) (count int) {
	for _, c := range slices.Backward(r.path.chars) {
		if !r.path.ended || !r.looksLikeNoise(r.segmentsOf(c), signal) || !r.looksLikeNoise(r.segments[c.segment:], signal) {
			break
		}
		count++
	}
	return count
}
