package sequence

import "markspace/internal/dsp"

// levels are the powers of a sender's tones and of the noise.
type levels struct {
	power      [2]float32 // of each tone while it is on
	noise      [2]float32 // in the bandwidth of one bit
	usualTotal float32    // in both channels, signal and noise together

	// interference is what other stations put into a tone's filter. It is zero
	// for at least one tone.
	interference [2]float32

	// Noise is measured in two ways, and over more than one window.
	opposite, within [2]mean
	signal           mean // of both tones, for showing
}

const (
	// levelMemory is the share of its weight that a measurement keeps from one
	// decision to the next. Flat from 0.4 to 0.9.
	levelMemory = 0.75

	// The two tones are taken to be alike unless they differ by more than these
	// ratios, which chance explains.
	noiseChance, powerChance = 1.8, 1.5

	// overlapRatio is how much more the opposite filter must read than the tone's
	// own, to show that it hears the signal too.
	overlapRatio = 1.5

	// flutterRatio is how much less it may read. Beyond that, the tone itself
	// is too much like noise.
	flutterRatio = 6

	purestSNR   = 1e5  // in the bandwidth of one bit
	deepestFade = 0.05 // the least power expected of one tone, as a share of the other's
)

// guessedLevels suit a limited window. They are those of a weak signal,
// which is where a wrong guess would matter.
var guessedLevels = levels{power: [2]float32{0.3, 0.3}, noise: [2]float32{0.05, 0.05}, usualTotal: 1}

// noiseAt is the noise to assume while the channels hold a total power.
func (l *levels) noiseAt(tone tone, total float32) float32 {
	const crashShare = 0.25 // of a crash's power in the channels, that a bit's filter passes
	noise := l.noise[tone] + l.interference[tone] + total/surestSNR
	if excess := total - crashRatio*l.usualTotal; excess > 0 {
		noise += crashShare * excess
	}
	return noise
}

// snr is in dB, in 3 kHz.
func (s *sender) snr() float64 {
	return dsp.PowerToDB(s.signal.value() / float64(s.noise[mark]+s.noise[space]) * s.baud / dsp.SNRBandwidthHz)
}

// estimateLevels measures the levels along a path that was found without them.
// The measurements are weighed by the noise, so a rough round comes first.
func (r *reading) estimateLevels() {
	r.cutSegments()
	r.fitUsualTotal()
	for tone, share := range guessedLevels.noise {
		r.noise[tone] = share * r.usualTotal
	}
	for range 2 {
		r.levels = levels{noise: r.noise, usualTotal: r.usualTotal, interference: r.interference}
		r.tune()
		r.cutSegments()
		r.fitLevels()
	}
	for tone, old := range r.interference {
		r.interference[tone] = min(old, quietestPower) // known to be there, but not yet how loud
	}
	r.fitInterference()
}

// fitUsualTotal takes the median, which no crash can move.
func (r *reading) fitUsualTotal() {
	w := &r.window
	r.scratch = r.scratch[:0]
	for _, p := range r.segments {
		if sample := int((r.grid.timeOf((p.from+p.to)/2) - w.start) * w.rate); !r.covered(p.tone()) {
			r.scratch = append(r.scratch, w.power[min(sample, len(w.power)-1)])
		}
	}
	if len(r.scratch) > 0 {
		r.usualTotal = dsp.Median(r.scratch)
	}
}

// fitLevels leaves a covered tone unmeasured, so that it is taken to be like the other.
func (r *reading) fitLevels() {
	var measured [2]mean
	for _, p := range r.segments {
		if !r.covered(p.tone()) {
			measured[p.tone()].add(float64(min(dsp.Power(p.heard.gain()), crashRatio*r.usualTotal)), 1)
		}
	}
	if measured[mark].count+measured[space].count == 0 {
		return
	}
	power := pooled(measured, powerChance)
	loudest := max(power[mark], power[space], quietestPower)

	r.measureNoise()
	opposite, within := pooled(r.opposite, noiseChance), pooled(r.within, noiseChance)
	for tone := range r.noise {
		r.noise[tone] = max(clamp(opposite[tone], within[tone]/flutterRatio, overlapRatio*within[tone]), loudest/purestSNR)
		r.power[tone] = max(power[tone]-r.noise[tone], deepestFade*loudest, r.noise[tone])
	}
	r.signal.fade(levelMemory)
	r.signal.add(float64(r.power[mark]+r.power[space]), 1)
}

// measureNoise looks between two segments of the same tone, far from any edge.
// There the opposite tone's filter holds only noise, and so does the difference
// between two halves of the tone's own.
func (r *reading) measureNoise() {
	for tone := range r.noise {
		r.opposite[tone].fade(levelMemory)
		r.within[tone].fade(levelMemory)
	}
	for i := 1; i < len(r.segments); i++ {
		on, at := r.segments[i].tone(), r.segments[i].from
		if r.segments[i-1].tone() != on || at < halfBit || at+halfBit > r.grid.steps {
			continue
		}
		if off := r.grid.match(1-on, at-halfBit, at+halfBit); !r.covered(1 - on) {
			r.opposite[1-on].add(float64(dsp.Power(off.gain())), float64(off.weight))
		}
		if early, late := r.grid.match(on, at-halfBit, at), r.grid.match(on, at, at+halfBit); !r.covered(on) {
			r.within[on].add(float64(dsp.Power(early.gain()-late.gain()))/4, float64(early.weight+late.weight))
		}
	}
}

// pooled returns the mean of both tones for each, unless they differ by more
// than a ratio and both are well measured.
func pooled(measured [2]mean, chance float32) [2]float32 {
	const fewest = 8
	first, second := float32(measured[0].value()), float32(measured[1].value())
	if min(measured[0].count, measured[1].count) >= fewest && max(first, second) > chance*min(first, second) {
		return [2]float32{first, second}
	}
	both := float32(measured[0].plus(measured[1]).value())
	return [2]float32{both, both}
}
