package dsp

import "math"

// downconverterChunk is how many input samples are filtered in one go: few
// enough to stay in the processor's first cache.
const downconverterChunk = 2048

// A Band says which slice of the audio a Downconverter keeps.
type Band struct {
	CentreHz float64 // moves to zero
	PassHz   float64 // kept, on each side of the centre
	StopHz   float64 // rejected from here on, on each side
	StopDB   float64 // by this much
}

// A Downconverter moves a band of real audio to zero frequency and keeps one
// complex sample in every so many. A tone of amplitude A comes out with
// magnitude A.
//
// Mixing first would cost a multiplication for each input sample. Instead the
// low-pass taps are moved up to the band, only the kept samples are computed,
// and those few are turned down.
type Downconverter struct {
	factor int
	rate   float64 // of the output, Hz
	delay  float64 // seconds
	bandPassTaps

	window []float32 // the samples that the next outputs need, oldest first
	mixer  Oscillator
	output []complex64
}

// NewDownconverter makes a Downconverter for audio at rate Hz that keeps one
// sample in factor.
func NewDownconverter(band Band, rate float64, factor int) *Downconverter {
	taps := LowPassTaps(band.PassHz, band.StopHz, band.StopDB, rate)
	length := padded(max(len(taps), factor))
	return &Downconverter{
		factor:       factor,
		rate:         rate / float64(factor),
		delay:        float64(len(taps)/2) / rate,
		bandPassTaps: newBandPassTaps(taps, band.CentreHz/rate, length),
		window:       make([]float32, length-1, length+downconverterChunk),
		mixer:        NewOscillator(-band.CentreHz, rate/float64(factor)),
	}
}

// bandPassTaps are low-pass taps that have been moved up to a band, for the oldest sample first.
type bandPassTaps struct{ cosine, sine []float32 }

func newBandPassTaps(lowPass []float32, turnsPerSample float64, length int) bandPassTaps {
	t := bandPassTaps{make([]float32, length), make([]float32, length)}
	for age, tap := range lowPass {
		// Twice the tap, as half of a real tone lies at the negative frequency.
		turned := Scale(complex64(Phasor(turnsPerSample*float64(age))), 2*tap)
		t.cosine[length-1-age], t.sine[length-1-age] = real(turned), imag(turned)
	}
	return t
}

// Rate is the output's sample rate in Hz.
func (d *Downconverter) Rate() float64 { return d.rate }

// Delay is the time in seconds by which the output lags the input.
func (d *Downconverter) Delay() float64 { return d.delay }

// Convert takes more audio and returns the output that it completes, which is
// valid until the next call. Bad input, such as NaN, comes out as silence.
func (d *Downconverter) Convert(samples []float32) []complex64 {
	d.output = d.output[:0]
	length := len(d.cosine)
	for len(samples) > 0 {
		taken := min(len(samples), cap(d.window)-len(d.window))
		d.window = append(d.window, samples[:taken]...)
		samples = samples[taken:]

		start := 0
		for ; start+length <= len(d.window); start += d.factor {
			re, im := DotPair(d.window[start:start+length], d.cosine, d.sine)
			d.output = append(d.output, Mul(complex(Tame(re), Tame(im)), d.mixer.Next()))
		}
		if start > 0 {
			d.window = d.window[:copy(d.window, d.window[start:])]
		}
	}
	return d.output
}

// DecimationFactor is the greatest factor that leaves at least leastRate Hz.
func DecimationFactor(rate, leastRate float64) int {
	return max(1, int(math.Floor(rate/leastRate)))
}
