package channel

import (
	"math"
	"math/rand/v2"

	"markspace/internal/dsp"
)

// A SkyPath is Watterson's model of the ionosphere: two rays of equal mean
// strength, each fading by itself.
type SkyPath struct {
	Delay    float64 // seconds between the rays
	SpreadHz float64 // Doppler spread, two standard deviations
}

// The test paths of CCIR Recommendation 520.
var (
	Good     = SkyPath{Delay: 0.0005, SpreadHz: 0.1}
	Moderate = SkyPath{Delay: 0.001, SpreadHz: 0.5}
	Poor     = SkyPath{Delay: 0.002, SpreadHz: 1}
	Flutter  = SkyPath{Delay: 0.0005, SpreadHz: 10}
)

// Fade sends audio over the path. The mean power stays the same.
func (p SkyPath) Fade(random *rand.Rand, audio []float32, rate int) []float32 {
	signal := Analytic(audio, rate)
	late := int(math.Round(p.Delay * float64(rate)))
	faded := make([]float32, len(audio))
	for _, delay := range []int{0, late} {
		gain := newRayleigh(random, p.SpreadHz, rate)
		for i := delay; i < len(faded); i++ {
			faded[i] += real(dsp.Mul(signal[i-delay], gain.next())) / math.Sqrt2
		}
	}
	return faded
}

// Mistune shifts audio as a sideband receiver does that is offsetHz off at
// the start and drifts by driftHz each second.
func Mistune(audio []float32, rate int, offsetHz, driftHz float64) []float32 {
	shifted := make([]float32, len(audio))
	for i, sample := range Analytic(audio, rate) {
		seconds := float64(i) / float64(rate)
		shifted[i] = real(dsp.Mul(sample, complex64(dsp.Phasor((offsetHz+driftHz*seconds/2)*seconds))))
	}
	return shifted
}

// Analytic drops the negative frequencies, so that a complex gain can act on
// the signal. The result is not delayed.
func Analytic(audio []float32, rate int) []complex64 {
	const edgeHz = 100 // the filter's slopes lie this far either side of 0 and half the rate
	quarter := float64(rate) / 4
	band := dsp.Band{CentreHz: quarter, PassHz: quarter - edgeHz, StopHz: quarter + edgeHz, StopDB: 60}
	converter := dsp.NewDownconverter(band, float64(rate), 1)
	delay := int(math.Round(converter.Delay() * float64(rate)))
	signal := converter.Convert(append(audio[:len(audio):len(audio)], make([]float32, delay)...))
	backUp := dsp.NewOscillator(quarter, float64(rate))
	for i := range signal {
		signal[i] = dsp.Mul(signal[i], backUp.Next())
	}
	return signal[delay:]
}

// A rayleigh is a fading gain of unit mean power: the sum of many scatterers,
// each with its own Doppler shift. It changes slowly, so it is held between
// updates.
type rayleigh struct {
	scatterers [32]dsp.Oscillator
	phases     [32]complex64
	hold, held int // samples
	gain       complex64
}

func newRayleigh(random *rand.Rand, spreadHz float64, rate int) *rayleigh {
	const updatesHz = 4000
	r := &rayleigh{hold: dsp.DecimationFactor(float64(rate), updatesHz)}
	share := float32(1 / math.Sqrt(float64(len(r.scatterers))))
	for i := range r.scatterers {
		r.scatterers[i] = dsp.NewOscillator(random.NormFloat64()*spreadHz/2, float64(rate)/float64(r.hold))
		r.phases[i] = dsp.Scale(complex64(dsp.Phasor(random.Float64())), share)
	}
	return r
}

func (r *rayleigh) next() complex64 {
	if r.held == 0 {
		r.gain, r.held = 0, r.hold
		for i := range r.scatterers {
			r.gain += dsp.Mul(r.scatterers[i].Next(), r.phases[i])
		}
	}
	r.held--
	return r.gain
}
