package sequence

import (
	"math"

	"markspace/internal/dsp"
)

// A keying is the power in one tone's filter while a path has the tone on, and
// while it has it off. It owes nothing to the estimate of the noise, so it can
// judge between readings that disagree about that.
type keying struct {
	on, off mean
	peakOff float32
}

func (r *reading) measureKeying() {
	r.keying = [2]keying{}
	worst := [2]float32{r.noiseAt(space, crashRatio*r.usualTotal), r.noiseAt(mark, crashRatio*r.usualTotal)}
	for _, p := range r.segments {
		if p.pause && r.covered(mark) {
			continue // it may as well be silence
		}
		on, off := &r.keying[p.tone()], &r.keying[1-p.tone()]
		other := r.grid.match(1-p.tone(), p.from, p.to)
		bits := float32(p.to-p.from) / stepsPerBit
		// A static crash counts for as little here as it does in the search.
		calm := min(1, p.heard.weight*worst[p.tone()]/bits, other.weight*worst[1-p.tone()]/bits)
		on.on.add(float64(dsp.Power(p.heard.gain())), float64(calm))
		off.off.add(float64(dsp.Power(other.gain())), float64(calm))
		off.peakOff = max(off.peakOff, calm*dsp.Power(other.gain()))
	}
}

// offPower is what the filter of the tone that is off holds during a segment.
func (r *reading) offPower(p segment) float32 {
	return dsp.Power(r.grid.match(1-p.tone(), p.from, p.to).gain())
}

// contrast is the ratio of on to off, and zero for a tone that was never both.
func (k keying) contrast() float64 {
	if k.off.count == 0 {
		return 0
	}
	return k.on.value() / (k.off.value() + quietestPower)
}

// evidence is the log-likelihood ratio of two Rayleigh levels, on and off,
// against one. A steady carrier earns nothing by it.
func (k keying) evidence() float64 {
	if k.contrast() <= 1 {
		return 0
	}
	// Digital silence proves no more than the 20 dB to which a real signal is known.
	k.off.sum += k.off.weight * k.on.value() / surestSNR
	logPower := func(m mean) float64 { return m.weight * math.Log(m.value()) }
	return logPower(k.on.plus(k.off)) - logPower(k.on) - logPower(k.off)
}

func (r *reading) keyingEvidence() float64 {
	return r.keying[mark].evidence() + r.keying[space].evidence()
}

// keysCleanly reports whether each tone that is not covered is so many times
// louder on than off, beyond what leaks in from the other.
func (r *reading) keysCleanly(contrast float64) bool {
	for tone := range tone(2) {
		own, other := r.keying[tone].on.value(), r.keying[1-tone].on.value()
		if r.covered(1 - tone) {
			other = 0
		}
		if !r.covered(tone) && (own <= weakestTone*other || own <= contrast*(r.keying[tone].off.value()-float64(r.leak())*other)) {
			return false
		}
	}
	return true
}
