package channel

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"markspace/internal/dsp"
)

const (
	usualDeviationHz = 3000
	emphasisHz       = 300 // above this corner, emphasis tilts by 6 dB an octave
	ctcssHz          = 100 // the tone that APRS stations send with their packets
)

func emphasisPole(rate int) float32 {
	return float32(math.Exp(-2 * math.Pi * emphasisHz / float64(rate)))
}

// An FMSender is a narrow-band FM transmitter.
type FMSender struct {
	DeviationHz float64 // at the audio's peak; 3 kHz if zero
	PreEmphasis bool    // it lifts high tones
	Overdrive   float64 // dB by which the audio then exceeds its limiter
	CTCSSHz     float64 // the deviation of a sub-audible tone
	OffsetHz    float64 // of the carrier, at the start
	DriftHz     float64 // each second
}

// Modulate returns the I/Q of a carrier of unit power.
func (s FMSender) Modulate(audio []float32, rate int) []complex64 {
	if s.PreEmphasis {
		audio = slices.Clone(audio)
		for i, pole := len(audio)-1, emphasisPole(rate); i >= 0; i-- {
			audio[i] -= pole * audio[max(i-1, 0)] // a step at the start would pass for the peak
		}
	}
	iq, turns := make([]complex64, len(audio)), 0.0
	for i, sample := range Normalize(audio, float32(math.Sqrt(dsp.DBToPower(s.Overdrive)))) {
		seconds := float64(i) / float64(rate)
		hz := float64(max(-1, min(sample, 1)))*cmp.Or(s.DeviationHz, usualDeviationHz) + s.OffsetHz + s.DriftHz*seconds
		turns += (hz + s.CTCSSHz*math.Sin(2*math.Pi*ctcssHz*seconds)) / float64(rate)
		iq[i] = complex64(dsp.Phasor(turns))
	}
	return iq
}

// FadeIQ gives I/Q the flat Rayleigh fading of a moving station. The mean power stays the same.
func FadeIQ(random *rand.Rand, iq []complex64, rate int, spreadHz float64) []complex64 {
	faded, gain := make([]complex64, len(iq)), newRayleigh(random, spreadHz, rate)
	for i, sample := range iq {
		faded[i] = dsp.Mul(sample, gain.next())
	}
	return faded
}

// AddIQNoise adds white noise that lies cnr dB below a carrier of unit power, counted in 12 kHz.
func AddIQNoise(random *rand.Rand, iq []complex64, rate int, cnr float64) []complex64 {
	sigma := math.Sqrt(float64(rate) / dsp.CNRBandwidthHz / 2 / dsp.DBToPower(cnr))
	noisy := make([]complex64, len(iq))
	for i, sample := range iq {
		noisy[i] = sample + complex64(complex(sigma*random.NormFloat64(), sigma*random.NormFloat64()))
	}
	return noisy
}

// AddImpulses adds the pulses of ignition noise, at random times and so many a second.
// Each has a power so many dB above a carrier of unit power, and lasts three samples.
func AddImpulses(random *rand.Rand, iq []complex64, rate int, perSecond, decibels float64) []complex64 {
	noisy, size := slices.Clone(iq), float32(math.Sqrt(dsp.DBToPower(decibels)))
	for range int(perSecond * float64(len(iq)) / float64(rate)) {
		at, peak := random.IntN(len(iq)-2), dsp.Scale(complex64(dsp.Phasor(random.Float64())), size)
		for i, share := range [...]float32{0.2, 1, 0.2} {
			noisy[at+i] += dsp.Scale(peak, share)
		}
	}
	return noisy
}

// AddStation adds the I/Q of another station, made so many dB stronger. It must last as long.
func AddStation(iq, other []complex64, decibels float64) []complex64 {
	sum, gain := slices.Clone(iq), float32(math.Sqrt(dsp.DBToPower(decibels)))
	for i := range sum {
		sum[i] += dsp.Scale(other[i], gain)
	}
	return sum
}

// KeyedTones is phase-continuous FSK of random symbols, with no frames in it.
func KeyedTones(random *rand.Rand, seconds float64, rate int, baud float64, tonesHz ...float64) []float32 {
	audio, tone := Silence(seconds, rate), dsp.NewOscillator(tonesHz[0], float64(rate))
	for i := range audio {
		if math.Mod(float64(i), float64(rate)/baud) < 1 {
			tone.Tune(tonesHz[random.IntN(len(tonesHz))], float64(rate))
		}
		audio[i] = real(tone.Next())
	}
	return audio
}

// An FMLink is a narrow-band FM transmitter and a receiver with its squelch
// open. Near the threshold its noise comes as clicks.
type FMLink struct {
	CNR         float64 // dB, carrier over noise in the 12 kHz filter
	PreEmphasis bool    // the sender lifts high tones
	DeEmphasis  bool    // the receiver lowers them
}

// Send carries one transmission, then gap seconds without a carrier. The
// rate must be well above the filter's width; 48 kHz is.
func (l FMLink) Send(random *rand.Rand, audio []float32, gap float64, rate int) []float32 {
	iq := append(FMSender{PreEmphasis: l.PreEmphasis}.Modulate(audio, rate), make([]complex64, int(gap*float64(rate)))...)
	heard := Discriminate(AddIQNoise(random, iq, rate, l.CNR), rate)
	if l.DeEmphasis {
		for i, pole := 1, emphasisPole(rate); i < len(heard); i++ {
			heard[i] += pole * heard[i-1]
		}
	}
	return heard
}

// Discriminate filters I/Q to 12 kHz and returns its phase steps, in radians.
func Discriminate(radio []complex64, rate int) []float32 {
	const slopeHz = 1200 // either side of the filter's edge
	taps := dsp.LowPassTaps(dsp.CNRBandwidthHz/2-slopeHz, dsp.CNRBandwidthHz/2+slopeHz, 50, float64(rate))
	heard := make([]float32, len(radio))
	var before complex64
	for i := range radio {
		var now complex64
		for age, tap := range taps[:min(len(taps), i+1)] {
			now += dsp.Scale(radio[i-age], tap)
		}
		step := dsp.MulConj(now, before)
		heard[i] = float32(math.Atan2(float64(imag(step)), float64(real(step))))
		before = now
	}
	return heard
}
