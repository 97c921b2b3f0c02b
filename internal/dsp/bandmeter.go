package dsp

// A BandMeter measures the amplitude in several bands of one shape. It gives the
// magnitudes that a Downconverter for each would, but keeps the audio only once.
type BandMeter struct {
	factor int
	delay  float64 // seconds
	bands  []bandPassTaps

	window []float32 // the samples that the next reading needs, oldest first
	levels []float32
}

// NewBandMeter makes a BandMeter for audio at rate Hz that takes a reading at one sample
// in factor. Its bands are the given one, moved by each of the offsets.
func NewBandMeter(band Band, offsetsHz []float64, rate float64, factor int) *BandMeter {
	taps := LowPassTaps(band.PassHz, band.StopHz, band.StopDB, rate)
	length := padded(max(len(taps), factor))
	m := &BandMeter{factor: factor, delay: float64(len(taps)/2) / rate, window: make([]float32, length-1, length)}
	for _, offsetHz := range offsetsHz {
		m.bands = append(m.bands, newBandPassTaps(taps, (band.CentreHz+offsetHz)/rate, length))
	}
	return m
}

// Delay is the time in seconds by which the readings lag the input.
func (m *BandMeter) Delay() float64 { return m.delay }

// Measure takes more audio and returns the readings that it completes, each an amplitude
// for every band in turn. They are valid until the next call. Bad input reads as silence.
func (m *BandMeter) Measure(samples []float32) []float32 {
	m.levels = m.levels[:0]
	for len(samples) > 0 {
		taken := min(len(samples), cap(m.window)-len(m.window))
		m.window, samples = append(m.window, samples[:taken]...), samples[taken:]
		if len(m.window) < cap(m.window) {
			break
		}
		for _, band := range m.bands {
			re, im := DotPair(m.window, band.cosine, band.sine)
			m.levels = append(m.levels, Abs(complex(Tame(re), Tame(im))))
		}
		m.window = m.window[:copy(m.window, m.window[m.factor:])]
	}
	return m.levels
}
