package afsk

import (
	"cmp"
	"math"
	"slices"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/trellis"
)

// The tones' gains are averaged over so many bits each way. At 300 Bd the second is
// 50 ms, short beside the fades of the CCIR paths.
const (
	steadyReach = 100
	fadingReach = 16
)

// A round is one turn of estimating and detecting again.
type round struct {
	memory float32 // the share of a phase reference that outlasts a bit
	reach  float32
	// clickPower is the power, over that of the noise, from which a sample is
	// taken for the click of an FM receiver near its threshold. Zero expects none.
	clickPower float32
	stage      trellis.Stage
}

// rounds trust the phase ever longer as the tones become better known. Then they
// allow for the two things that most often spoil a signal that is strong enough:
// clicks and fading. The values are empirical, and TestSensitivity holds them.
var rounds = [...]round{
	{memory: 0.75, reach: steadyReach, stage: trellis.Rough},
	{memory: 0.87, reach: steadyReach, stage: trellis.Rough},
	{memory: 0.95, reach: steadyReach, stage: trellis.Final},
	{memory: 0.92, reach: steadyReach, stage: trellis.Final, clickPower: 4},
	{memory: 0.92, reach: steadyReach, stage: trellis.Final, clickPower: 2.2},
	{memory: 0.75, reach: fadingReach, stage: trellis.Final},
	{memory: 0.6, reach: fadingReach / 2, stage: trellis.Rough},
}

// Refine estimates the signal from the last sequence and detects again. It reports
// false when the rounds are used up.
func (d *Demodulator) Refine(number int) (trellis.Sequence, bool) {
	if number >= len(rounds) {
		return trellis.Sequence{}, false
	}
	round := rounds[number]
	d.estimate(round, number == 0)
	d.detect(round.memory, round.clickPower)
	d.sequence.Stage = round.stage
	return d.sequence, true
}

// Measure describes the signal of some bits of the last sequence.
func (d *Demodulator) Measure(first, end int) fit.Quality {
	// Silence beside the frame has no noise, and would outweigh it.
	heaviest := slices.MaxFunc(d.bits[first:end], func(a, b bit) int { return cmp.Compare(a.weight, b.weight) }).weight
	for k := range d.bits {
		d.bits[k].weight = min(d.bits[k].weight, heaviest)
	}
	d.estimate(rounds[0], true)
	d.subtract(&d.model.received, d.received)
	var signal, noise fit.Mean
	var tones [contexts]fit.Mean
	for k := first; k < end; k++ {
		bit := &d.bits[k]
		power := fit.Real(dsp.Power(bit.expected()) * fit.Energy(d.model.received[bit.context]))
		signal.Add(power)
		tones[bit.context].Add(power)
		noise.Add(fit.Real(fit.Energy(d.at(d.residual, k))))
	}

	decibels := func(energy fit.Mean) float64 { return dsp.PowerToDB(float64(real(energy.Value())) / float64(d.perBit)) }
	quality := fit.Quality{
		Level:   decibels(signal),
		SNR:     decibels(signal) - decibels(noise) + dsp.PowerToDB(float64(d.perBit)*d.settings.Baud/dsp.SNRBandwidthHz),
		SpaceHz: d.toneHz(0),
		MarkHz:  d.toneHz(1),
	}
	// Only in the middle of a run is a tone unmixed with the other.
	if space, mark := tones[0b000], tones[0b111]; space.Weight > 0 && mark.Weight > 0 {
		quality.Tilt = (decibels(space) - decibels(mark)) * math.Copysign(1, d.settings.SpaceHz-d.settings.MarkHz)
	}
	return quality
}

// toneHz is the frequency of the space or the mark, as estimated.
func (d *Demodulator) toneHz(tone int) float64 {
	return d.centreHz + d.model.advance[tone]*d.bitsPerSample*d.Rate()
}
