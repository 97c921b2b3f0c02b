package channel

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/dsp/fourier"

	"markspace/internal/dsp"
)

// BandAudioRate is the sample rate of the audio that a Band takes, in Hz.
const BandAudioRate = 6000

// A Band is I/Q with any number of upper-sideband stations in it. They are added
// as spectra, so that hundreds cost little, and the end joins the start without a seam.
type Band struct {
	rate     int
	spectrum []complex128
	station  []complex128
}

// NewBand makes an empty Band that lasts at least so many seconds. Its rate must
// be BandAudioRate times a power of two.
func NewBand(rate int, seconds float64) *Band {
	length := 1 << int(math.Ceil(math.Log2(seconds*BandAudioRate)))
	return &Band{rate: rate, spectrum: make([]complex128, length*(rate/BandAudioRate)), station: make([]complex128, length)}
}

// Seconds is how long the Band lasts.
func (b *Band) Seconds() float64 { return float64(len(b.station)) / BandAudioRate }

// Add puts in a station whose dial is so far from the centre, and whose full-scale
// tone is snr dB above the noise in 3 kHz. Audio that is too long is cut short.
func (b *Band) Add(audio []float32, dialHz, snr float64) {
	clear(b.station)
	for i, sample := range audio[:min(len(audio), len(b.station))] {
		b.station[i] = complex(float64(sample), 0)
	}
	gain, dial := 2*math.Sqrt(dsp.DBToPower(snr))/float64(len(b.station)), int(math.Round(dialHz*b.Seconds()))
	for bin, z := range fourier.CoefficientsRadix2(b.station)[:len(b.station)/2] {
		b.spectrum[(dial+bin)&(len(b.spectrum)-1)] += z * complex(gain, 0)
	}
}

// IQ adds the noise, and returns I and Q in turn. It uses the Band up.
func (b *Band) IQ(random *rand.Rand) []float32 {
	deviation := math.Sqrt(float64(b.rate) / dsp.SNRBandwidthHz / 2)
	values := make([]float32, 0, 2*len(b.spectrum))
	for _, z := range fourier.SequenceRadix2(b.spectrum) {
		values = append(values, float32(real(z)+deviation*random.NormFloat64()), float32(imag(z)+deviation*random.NormFloat64()))
	}
	return Normalize(values, 0.9)
}
