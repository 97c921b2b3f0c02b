package channel

import (
	"math"
	"math/rand/v2"
	"slices"

	"markspace/internal/dsp"
)

// BandPass is a receiver's crystal filter: four tuned circuits in a row, which
// together are widthHz wide at half power. It rings, as narrow filters do.
func BandPass(audio []float32, rate int, centreHz, widthHz float64) []float32 {
	const circuits = 4
	shrinkage := math.Sqrt(math.Pow(2, 1.0/circuits) - 1) // of the width, when equal circuits are cascaded
	filtered := slices.Clone(audio)
	for range circuits {
		circuit := dsp.BandPass(centreHz, centreHz/widthHz*shrinkage, float64(rate))
		for i, sample := range filtered {
			filtered[i] = float32(circuit.Filter(float64(sample)))
		}
	}
	return filtered
}

// GainControl is a receiver's AGC. The gain falls at once to hold a peak at full
// scale, and returns with a time constant of decaySeconds, lifting the noise with it.
func GainControl(audio []float32, rate int, decaySeconds float64) []float32 {
	const mostGain = 1e4 // 80 dB, the range of a usual IF strip
	decay := math.Exp(-1 / (decaySeconds * float64(rate)))
	levelled, peak := make([]float32, len(audio)), 0.0
	for i, sample := range Analytic(audio, rate) {
		peak = max(float64(dsp.Abs(sample)), peak*decay, 1/mostGain)
		levelled[i] = audio[i] / float32(peak)
	}
	return levelled
}

// Hum is a transmitter's poor power supply: its ripple, at twice the frequency
// of the mains, moves the amplitude, and the mains themselves move the phase.
func Hum(audio []float32, rate int, mainsHz float64) []float32 {
	const depth, swingTurns = 0.3, 0.08 // both give sidebands some 15 dB down, a note that earns a T5
	hummed := make([]float32, len(audio))
	for i, sample := range Analytic(audio, rate) {
		mains := dsp.Phasor(mainsHz * float64(i) / float64(rate))
		ripple := 1 + depth*real(mains*mains)
		hummed[i] = float32(ripple * real(complex128(sample)*dsp.Phasor(swingTurns*imag(mains))))
	}
	return hummed
}

// Backwave adds the carrier that leaks from a transmitter while its key is up,
// level dB from a full-scale tone.
func Backwave(audio []float32, rate int, hz, level float64) []float32 {
	carrier, oscillator := make([]float32, len(audio)), dsp.NewOscillator(hz, float64(rate))
	for i := range carrier {
		carrier[i] = imag(oscillator.Next())
	}
	return Mix(audio, carrier, level)
}

// Reverberate is a microphone near the loudspeaker. The room's echoes are
// together level dB from the direct sound, and fall by 60 dB in the given seconds.
func Reverberate(random *rand.Rand, audio []float32, rate int, level, seconds float64) []float32 {
	const echoes = 200 // enough that several overlap within the shortest bit
	tail, energy := make([]float32, len(audio)), 0.0
	for range echoes {
		lateness := random.Float64()
		strength := random.NormFloat64() * math.Sqrt(dsp.DBToPower(-60*lateness))
		energy += strength * strength
		late := min(len(audio), 1+int(lateness*seconds*float64(rate)))
		for i, sample := range audio[:len(audio)-late] {
			tail[late+i] += float32(strength) * sample
		}
	}
	return Mix(audio, tail, level-dsp.PowerToDB(energy))
}

// Codec is what a perceptual coder such as MP3 leaves behind: noise that hides
// under the signal, level dB from it and near it in pitch. It is spread over the
// coder's whole window, so it comes before each edge as well as after.
func Codec(random *rand.Rand, audio []float32, rate int, centreHz, level float64) []float32 {
	const (
		hopSeconds     = 0.072 // 576 samples at 8 kHz; the window is two hops long
		criticalBandHz = 200   // the ear's, around 1 kHz
	)
	hop := int(hopSeconds * float64(rate))
	noise := BandPass(AddNoise(random, make([]float32, len(audio)), rate, 1, 0), rate, centreHz, criticalBandHz)
	share := dsp.DBToPower(level) / MeanPower(noise)
	coded := slices.Clone(audio)
	for start := -hop; start < len(audio); start += hop {
		from, to := max(start, 0), min(start+2*hop, len(audio))
		amplitude := math.Sqrt(share * MeanPower(audio[from:to]))
		for i := from; i < to; i++ {
			window := math.Sin(math.Pi * float64(i-start) / float64(2*hop))
			coded[i] += float32(amplitude*window*window) * noise[i]
		}
	}
	return coded
}

// Clip overdrives a sound card, so that the loudest sample would be excess dB
// above full scale.
func Clip(audio []float32, excess float64) []float32 {
	clipped := Normalize(audio, float32(math.Sqrt(dsp.DBToPower(excess))))
	for i, sample := range clipped {
		clipped[i] = max(-1, min(sample, 1))
	}
	return clipped
}

// LoseSamples is a busy computer, which drops lostSeconds of audio at random
// times, everySeconds apart on average.
func LoseSamples(random *rand.Rand, audio []float32, rate int, lostSeconds, everySeconds float64) []float32 {
	var kept []float32
	for len(audio) > 0 {
		run := min(len(audio), int((0.5+random.Float64())*everySeconds*float64(rate)))
		kept = append(kept, audio[:run]...)
		audio = audio[min(len(audio), run+int(lostSeconds*float64(rate))):]
	}
	return kept
}
