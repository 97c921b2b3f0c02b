package psk31

import (
	"math"
	"slices"
	"sync"

	"markspace/internal/dsp"
)

const (
	// windowTicks cover two bits, from the middle of one symbol to that of the next but one.
	windowTicks = 2*ticksPerSymbol + 1
	// flutterSlipCost, in nats, is about what one clean symbol earns.
	flutterSlipCost = 4
	// flutterLevelTicks is the time over which the power is averaged: several fades.
	flutterLevelTicks = 8 * ticksPerSymbol
	// flutterChoiceSymbols is the time over which the models are compared: a second.
	flutterChoiceSymbols = 32
	// mostFlutterLoss, in nats, keeps one crash of static from choosing the model.
	mostFlutterLoss = 20
	// Below fadedShare of the mean power a window counts for less. Any bit would
	// fit the quiet after a loud signal better than noise of that loudness does.
	fadedShare = 0.25
)

// flutterModels span the Doppler spreads that defeat the coherent detector, and
// go a little past CCIR 520's flutter, at signal-to-noise ratios of about -6, 0 and 7 dB.
var flutterModels = sync.OnceValue(func() (models []flutterModel) {
	for _, spreadHz := range [...]float64{2.5, 5, 9, 14} {
		for _, noise := range [...]float64{0.25, 0.08, 0.015} {
			// The trellis times symbols to a whole tick, which is too coarse for where a reversal crosses zero.
			models = append(models, newFlutterModel(spreadHz, noise, 0), newFlutterModel(spreadHz, noise, 0.5))
		}
	}
	return models
})

// A flutterModel says how a window of ticks is distributed on a Rayleigh path.
type flutterModel struct {
	keyed [binaryStates]gaussian // if it holds the two bits of a state
	// unkeyed is noise that has the spectrum of PSK31, but no symbols.
	unkeyed gaussian
}

// newFlutterModel takes the Doppler spread, the share of the power that is
// noise, and how far the ticks lag the symbols.
func newFlutterModel(spreadHz, noise, lateTicks float64) (model flutterModel) {
	through := func(sent func(i, j int) float64) gaussian {
		return newGaussian(func(i, j int) float64 {
			if i == j {
				return (1-noise)*sent(i, j) + noise
			}
			// Watterson's Gaussian spectrum, whose spread is two standard deviations.
			radians := math.Pi * spreadHz * float64(i-j) / tickRate
			return (1 - noise) * sent(i, j) * math.Exp(-radians*radians/2)
		})
	}
	for state := range uint8(binaryStates) {
		model.keyed[state] = through(func(i, j int) float64 { return envelopeCovariance(state, lateTicks, i, j) })
	}
	model.unkeyed = through(func(i, j int) float64 { return pulseCorrelation(i-j) / pulseCorrelation(0) })
	return model
}

// envelopeCovariance is the mean product of the amplitudes that are sent at two
// ticks, whose lag is known only to a quarter of a tick each way.
func envelopeCovariance(state uint8, lateTicks float64, i, j int) (mean float64) {
	offsets := [...]float64{lateTicks - 0.2, lateTicks, lateTicks + 0.2} // about as spread as that
	for _, offset := range offsets {
		mean += envelope(state, float64(i)+offset) * envelope(state, float64(j)+offset) / float64(len(offsets))
	}
	return mean / dataPower
}

// envelope is the amplitude that is sent at a time in the window, in ticks.
func envelope(state uint8, tick float64) float64 {
	level := 1.0
	for bit := range 2 {
		if isOne := state>>(1-bit)&1 == 1; !isOne {
			level *= math.Cos(math.Pi * min(max(tick/ticksPerSymbol-float64(bit), 0), 1))
		}
	}
	return level
}

func pulseCorrelation(lag int) (sum float64) {
	for i := lag; i < len(pulse); i++ {
		sum += float64(pulse[i] * pulse[i-lag])
	}
	return sum
}

// A flutterDetector copies where the phase does not last from one symbol to the
// next. It goes by the shape of the signal within a symbol: a reversal passes
// straight through zero at a fixed time, which fading seldom does. It scores a
// trellis by the log-likelihood ratio of each bit against unkeyed noise.
type flutterDetector struct {
	*trellis
	window   dsp.History[complex64]
	products dsp.History[float32] // of the window
	level    float32              // mean power of the ticks
	turn     complex64            // their mean autocorrelation from one to the next

	models []flutterModel
	losses []float32 // each model's mean negative log-likelihood
	chosen int
}

func newFlutterDetector() *flutterDetector {
	models := flutterModels()
	return &flutterDetector{
		trellis:  newTrellis(binaryCode),
		products: dsp.NewHistory[float32](windowProducts),
		window:   dsp.NewHistory[complex64](windowTicks),
		models:   models,
		losses:   make([]float32, len(models)),
	}
}

// advance takes the next tick, and returns as trellis.decide does.
func (d *flutterDetector) advance(tick complex64, silent bool, tracebackTicks int) []symbol {
	d.window.Push(tick)
	for _, earlier := range slices.Backward(d.window.Values()) {
		d.products.Push(real(dsp.MulConj(tick, earlier)))
	}
	d.level += (dsp.Power(tick) + tinyPower - d.level) / flutterLevelTicks
	turn := dsp.Scale(dsp.MulConj(tick, d.window.Ago(1)), 1/d.level)
	d.turn += dsp.Scale(turn+tinyAmplitude-d.turn, 1.0/(flutterChoiceSymbols*ticksPerSymbol))
	model := &d.models[d.chosen]
	unkeyed, _ := negLogProbs(d.products.Values(), d.level, &model.unkeyed, &model.unkeyed)
	weight := min(1, d.windowPower()/(fadedShare*d.level))
	if !d.isCentred() { // the reversals of a neighbour would fit too
		weight = 0
	}
	paths, keyed := d.open(tick, silent), d.keyedLosses(model)
	for _, step := range steps {
		for stateBefore, from := range d.ago(step.ticks).paths {
			for register := 2 * stateBefore; register < 2*stateBefore+2; register++ {
				state := register % binaryStates
				gain := weight*(unkeyed-keyed[state]) - flutterSlipCost*step.slips
				if score := from.score + float64(gain); score > paths[state].score {
					paths[state] = path{score, gain, uint8(step.ticks), uint8(stateBefore), binaryCode[register]}
				}
			}
		}
	}
	symbols := d.decide(tracebackTicks)
	if (d.now-d.decided)%ticksPerSymbol == 0 {
		d.chooseModel()
	}
	return symbols
}

// isCentred reports whether the spectrum's centre of gravity lies between the two tones of idling.
func (d *flutterDetector) isCentred() bool {
	const mostRadians = 2 * math.Pi * baud / 2 / tickRate
	return dsp.Fabs(dsp.Angle(d.turn)) < mostRadians
}

func (d *flutterDetector) windowPower() (mean float32) {
	for _, tick := range d.window.Values() {
		mean += dsp.Power(tick) / windowTicks
	}
	return mean
}

// keyedLosses are the window's negative log-likelihoods in each state.
func (d *flutterDetector) keyedLosses(model *flutterModel) (losses [binaryStates]float32) {
	for state := 0; state < binaryStates; state += 2 {
		losses[state], losses[state+1] = negLogProbs(d.products.Values(), d.level, &model.keyed[state], &model.keyed[state+1])
	}
	return losses
}

// chooseModel weighs the models by the window, which ends on a symbol.
func (d *flutterDetector) chooseModel() {
	for i := range d.models {
		keyed := d.keyedLosses(&d.models[i])
		d.losses[i] += (min(slices.Min(keyed[:]), mostFlutterLoss) - d.losses[i]) / flutterChoiceSymbols
	}
	d.chosen = slices.Index(d.losses, slices.Min(d.losses))
}
