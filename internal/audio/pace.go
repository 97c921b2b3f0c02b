package audio

import (
	"fmt"
	"math"
	"time"
)

const (
	// A stream is judged once it has lasted paceWindow, or when it ends
	// after at least leastPaceWindow.
	paceWindow      = 2 * time.Second
	leastPaceWindow = 700 * time.Millisecond

	// usualTolerance is under half of the 8 % between 44,100 and 48,000 Hz.
	usualTolerance = 0.03
	// A pace that is no usual rate may be a network's jitter, so it must be
	// further off, for longer.
	oddTolerance = 0.1
	oddWindow    = 10 * time.Second
)

// usualRates, in Hz, are those that software radios offer.
var usualRates = []int{8000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 64_000, 88_200, 96_000, 192_000}

// A paceMeter measures the true rate of a stream that has no header. It fits a
// line to samples against arrival time, by least squares, to average out jitter.
type paceMeter struct {
	first, last time.Time
	samples     float64

	count, sumT, sumS, sumTT, sumTS float64 // T is seconds since first, and S samples
}

func (m *paceMeter) add(now time.Time, samples int) {
	if m.count == 0 {
		m.first = now
	}
	m.last, m.samples = now, m.samples+float64(samples)
	seconds := now.Sub(m.first).Seconds()
	m.count++
	m.sumT += seconds
	m.sumS += m.samples
	m.sumTT += seconds * seconds
	m.sumTS += seconds * m.samples
}

func (m *paceMeter) lasted() time.Duration { return m.last.Sub(m.first) }

func (m *paceMeter) hz() float64 {
	return (m.count*m.sumTS - m.sumT*m.sumS) / (m.count*m.sumTT - m.sumT*m.sumT)
}

// complaint says what is wrong if the stream does not come at rate Hz.
func (m *paceMeter) complaint(rate int) string {
	near := func(hz int, tolerance float64) bool { return math.Abs(m.hz()/float64(hz)-1) < tolerance }
	if near(rate, usualTolerance) {
		return ""
	}
	if near(2*rate, usualTolerance) {
		return fmt.Sprintf("brings twice the samples of mono at %d Hz, so it is probably stereo; "+
			"set the sender to 16-bit mono, or if it is that already, give --rate %d", rate, 2*rate)
	}
	for _, usual := range usualRates {
		if near(usual, usualTolerance) {
			return fmt.Sprintf("brings %d samples a second, not %d; give --rate %[1]d, and set the sender to 16-bit mono", usual, rate)
		}
	}
	if m.lasted() >= oddWindow && !near(rate, oddTolerance) {
		return fmt.Sprintf("brings about %.0f samples a second, not %d; give the sender's --rate, and set it to 16-bit mono", m.hz(), rate)
	}
	return ""
}
