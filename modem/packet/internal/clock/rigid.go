package clock

import (
	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

// fitRigid fills phases with those of a clock that keeps one rate, near a rough drift, and
// returns its drift. It is the one at which all the blocks add up best, moved as timing says.
func (c *Clock) fitRigid(phases []fit.Mean, first int64, rough float64, timing Timing) (drift float64) {
	const stepsEachWay, bitsPerStep = 48, 1.0 / 8 // gained over all the blocks
	blocks := float64(len(phases) + 1)
	var best complex64
	for step := -stepsEachWay; step <= stepsEachWay; step++ {
		trial := rough + float64(step)*bitsPerStep/blocks
		back := dsp.NewOscillator(-trial, 1)
		var sum complex64
		for j := range phases {
			sum += dsp.Mul(c.block(first+int64(j)), back.Next())
		}
		if dsp.Power(sum) >= dsp.Power(best) {
			best, drift = sum, trial
		}
	}
	best = dsp.Mul(best, complex64(dsp.Phasor(timing.Early-timing.Gained/2)))
	for j := range phases {
		phases[j] = fit.Mean{Sum: best, Weight: 1}
	}
	return drift + timing.Gained/blocks
}
