package sequence

import (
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

// trimNoise drops the characters at either end of a strong transmission that
// are only noise, lifted by a rig's gain control while the signal is away. Once
// a transmission is paid for, a few characters more cost the search little.
func (r *reading) trimNoise() {
	// Gain control makes noise as loud as the signal, but spreads it over a
	// filter that is at least four times as wide as a bit's.
	const noiseShare = 0.25
	p := &r.path
	if _, covered := r.loneTone(); covered || len(p.chars) < 2 || r.window.joined && !p.ended {
		return
	}
	r.scratch = r.scratch[:0]
	for _, c := range p.chars {
		r.scratch = append(r.scratch, dsp.Power(r.segments[c.segment].heard.gain()))
	}
	slices.Sort(r.scratch)
	usualStart := r.scratch[len(r.scratch)*3/4]
	if usualStart < sureContrast*r.noise[space] {
		return
	}
	// A signal in a fade is as faint, but is still in one tone at a time.
	isNoise := func(segments []segment) bool {
		var on, off float32
		for _, p := range segments {
			on, off = on+dsp.Power(p.heard.gain()), off+r.offPower(p)
		}
		return on < noiseShare*usualStart*float32(len(segments)) && on < sureContrast*off
	}
	whole := func(c char) []segment { return r.segments[c.segment:][:r.stopIndex] }

	first, last := 0, len(p.chars)
	for ; !r.window.joined && first < last-1; first++ {
		// Noise may also lend a start bit to the mark that leads the text in.
		c := p.chars[first]
		if !isNoise(whole(c)) && !isNoise(r.segments[max(0, c.segment-1):c.segment+1]) {
			break
		}
		p.begin = r.stopOf(c)
	}
	for p.ended && last > first+1 && isNoise(whole(p.chars[last-1])) {
		last--
	}
	if first > 0 || last < len(p.chars) {
		p.chars = p.chars[:copy(p.chars, p.chars[first:last])]
		p.chars[0].paused = true
		r.cutSegments()
	}
}
