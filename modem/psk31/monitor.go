package psk31

import (
	"math"

	"markspace/internal/dsp"
)

const (
	// choiceSymbols is the time over which the fading models are compared. The sweep was flat.
	choiceSymbols = 50
	// snrSymbols is the time over which signal and noise are measured: a second.
	snrSymbols = 32
	// matchedBandwidthHz is the noise that the matched filter passes for a pulse
	// of unit height, whose energy is three quarters of a symbol's.
	matchedBandwidthHz = baud / 0.75
	// A strong neighbour's idling leaks through the matched filter as a tone, which
	// fits as reversals do. It lies beyond mostPitchHz, and is heard within pitchSymbols.
	mostPitchHz, pitchSymbols = 0.65 * baud, 4
	// dataPower is the mean power of random data beside that of the bare carrier.
	dataPower = 0.75
)

// A decision is a decided bit and how well the signal bore it out.
type decision struct {
	tick        int64
	one         bool
	misfit      float32 // 0 for a perfect symbol, about a half for noise
	unmodulated bool    // it continues a run of ones too long for any character
	silent      bool    // as its symbol is
}

// A onesRun counts ones in a row.
type onesRun int

// isUnmodulated takes a bit, and reports whether the run is too long for any character.
func (r *onesRun) isUnmodulated(one bool) bool {
	if *r = min(*r+1, maxCodeBits); !one {
		*r = 0
	}
	return *r == maxCodeBits
}

// A monitor predicts each decided symbol from those before it. The errors tell
// the noise, whether there is a signal at all, and which fading model suits the path.
type monitor struct {
	held       symbol // it waits for the next, which overlaps it
	predictors [len(fadingModels)]predictor
	chosen     int
	ones       onesRun
	turn       complex64 // the mean, of the matched filter's output from tick to tick

	signal, noise  float32 // mean powers
	across, height float32 // of the last miss, and of its symbol
}

type predictor struct {
	channel channelEstimate
	misfit  float32 // mean
}

// judge takes a symbol and returns the decision on the one before it.
func (m *monitor) judge(next symbol) decision {
	current := m.held
	m.held = next
	turn, neighbours := current.shift.phasor(), dsp.MulConj(1, current.shift.phasor())+next.shift.phasor()
	height := 1 + dsp.Scale(neighbours, overlap)
	// In QPSK the neighbours also twist a symbol, which is undone.
	sample := dsp.Scale(dsp.MulConj(current.sample, height), real(height)/dsp.Power(height))

	result := decision{tick: current.tick, one: current.one, silent: current.silent, unmodulated: m.ones.isUnmodulated(current.one)}
	for i := range m.predictors {
		p := &m.predictors[i]
		predicted := p.channel.carrier(fadingModels[i])
		expected := dsp.Scale(dsp.Mul(predicted, turn), real(height))
		miss := sample - expected
		misfit := (dsp.Power(miss) + tinyPower) / (dsp.Power(sample) + dsp.Power(expected) + tinyPower)
		p.misfit += (misfit - p.misfit) / choiceSymbols
		if i == m.chosen {
			result.misfit = misfit
			m.measure(dsp.Mul(predicted, turn), miss, real(height), imag(turn) == 0 && imag(neighbours) == 0)
		}
		p.channel = p.channel.update(sample, turn, overlap).predict(fadingModels[i])
	}
	m.turn += dsp.Scale(dsp.MulConj(current.sample, current.before)+tinyPower-m.turn, 1.0/pitchSymbols)
	if math.Abs(turnHz(m.turn, tickRate)) > mostPitchHz {
		result.misfit = max(result.misfit, noiseMisfit)
	}
	for i, p := range m.predictors {
		if p.misfit < m.predictors[m.chosen].misfit {
			m.chosen = i
		}
	}
	return result
}

func (m *monitor) measure(predicted, miss complex64, height float32, isInLine bool) {
	if !isInLine { // beside a quarter turn, errors of timing would pass for noise
		return
	}
	// Errors of timing lie in phase with the carrier, so only the half of the
	// miss that lies across it is taken. That holds the prediction's own
	// noise too, the more the shorter its memory.
	signal := dsp.Power(predicted)
	across := imag(dsp.MulConj(miss, predicted)) / (dsp.Abs(predicted) + tinyPower)
	// What is left of the tuning's error twists one symbol as it does the next, and is no noise.
	change := across/height - m.across/max(m.height, tinyAmplitude)
	noise := 2 * change * change / (1/(height*height) + 1/max(m.height*m.height, tinyPower)) * m.fadingModel().memory
	m.across, m.height = across, height
	m.signal += (signal + tinyPower - m.signal) / snrSymbols
	m.noise += (noise + tinyPower - m.noise) / snrSymbols
}

func (m *monitor) fadingModel() fadingModel { return fadingModels[m.chosen] }

// snr is in dB, in 3 kHz, for a signal so many times as fast as PSK31.
func (m *monitor) snr(speed float64) float64 {
	return dsp.PowerToDB(float64(dataPower*m.signal/m.noise) * speed * matchedBandwidthHz / dsp.SNRBandwidthHz)
}
