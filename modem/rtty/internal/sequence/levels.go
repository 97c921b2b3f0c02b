package sequence

import "markspace/internal/dsp"

// levels are the powers of a sender's tones and of the noise.
type levels struct {
	power      [2]float32
	noise      [2]float32 // in the bandwidth of one bit
	usualTotal float32    // in both channels, signal and noise together

	signalMeter, noiseMeter mean // the same over a longer time, for showing
}

// meterMemory is the share of its weight that a measurement keeps from one
// decision to the next.
const meterMemory = 0.8

// snr is in dB, in 3 kHz.
func (s *sender) snr() float64 {
	return dsp.PowerToDB(s.signalMeter.value() / s.noiseMeter.value() * s.baud / dsp.SNRBandwidthHz)
}

// noiseAt is the noise to assume while the channels hold a total power.
func (l *levels) noiseAt(tone tone, total float32) float32 {
	noise := l.noise[tone] + total/surestSNR
	if excess := total - crashRatio*l.usualTotal; excess > 0 {
		noise += excess / stepsPerBit * 2
	}
	return noise
}

// guessedLevels suit a levelled excerpt. They are those of a weak signal,
// which is where a wrong guess would matter.
func guessedLevels() levels {
	const power, noise = 0.3, 0.05
	return levels{power: [2]float32{power, power}, noise: [2]float32{noise, noise}, usualTotal: 1}
}

// fitUsualTotal takes the median, which no crash can move.
func (r *reading) fitUsualTotal(e *excerpt) {
	r.scratch = r.scratch[:0]
	for step := r.path.begin; step <= r.path.end; step += stepsPerBit {
		r.scratch = append(r.scratch, e.power[min(int((r.grid.timeOf(step)-e.start)*e.rate), len(e.power)-1)])
	}
	r.usualTotal = median(r.scratch)
}

// fitLevels measures each tone where it is on, and the noise away from edges.
func (r *reading) fitLevels() {
	var power, opposite, within [2]mean
	for i, p := range r.pieces {
		on := p.tone()
		power[on].add(float64(min(dsp.Power(p.heard.gain()), 2*crashRatio*r.usualTotal)), 1)
		if i == 0 || r.pieces[i-1].tone() != on || p.from+stepsPerBit/2 > r.grid.steps-stepsPerBit/2 || p.from < stepsPerBit/2 {
			continue
		}
		// Between two pieces of one tone, that tone is steady and the other is off.
		from, to := p.from-stepsPerBit/2, p.from+stepsPerBit/2
		off := r.grid.match(1-on, from, to)
		opposite[1-on].add(float64(dsp.Power(off.gain())), float64(off.weight))
		early, late := r.grid.match(on, from, p.from), r.grid.match(on, p.from, to)
		within[on].add(float64(dsp.Power(early.gain()-late.gain()))/4, float64(early.weight+late.weight))
	}

	const purestSNR = 1e5
	loudest := max(power[mark].value(), power[space].value(), quietestPower)
	noise := pooled(opposite, 2)
	for tone, other := range pooled(within, 2) {
		// Where the tones overlap, the opposite filter hears the signal too.
		noise[tone] = min(noise[tone], 1.5*other)
		if within[0].weight+within[1].weight == 0 {
			noise[tone] = loudest / surestSNR
		}
		r.noise[tone] = float32(max(noise[tone], loudest/purestSNR))
	}
	const deepestFade = 0.05
	for tone, measured := range pooled(power, 1.5) {
		r.power[tone] = max(float32(measured)-r.noise[tone], float32(deepestFade*loudest), r.noise[tone])
	}
	r.signalMeter.fade(meterMemory)
	r.noiseMeter.fade(meterMemory)
	r.signalMeter.add(float64(r.power[mark]+r.power[space]), 1)
	r.noiseMeter.add(float64(r.noise[mark]+r.noise[space]), 1)
}

// pooled returns the mean of both tones for each, unless they differ by more
// than chance, given as a ratio, explains.
func pooled(measured [2]mean, chance float64) [2]float64 {
	both := mean{measured[0].sum + measured[1].sum, measured[0].weight + measured[1].weight}
	first, second := measured[0].value(), measured[1].value()
	if min(measured[0].weight, measured[1].weight) == 0 || max(first, second) < chance*min(first, second) {
		return [2]float64{both.value(), both.value()}
	}
	return [2]float64{first, second}
}
