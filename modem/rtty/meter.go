package rtty

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	// meterSidebandPerBaud is wide enough that keying hardly ripples the envelope.
	meterSidebandPerBaud = 1
	meterStopDB          = 40
	// meterMemoryBits is how long the meter averages.
	meterMemoryBits = 40
	// onsetRatio is a jump in power that noise seldom makes: a signal has begun.
	onsetRatio = 7
)

// A meter measures the signal-to-noise ratio for the published designs, which
// do not. FSK has a steady envelope and noise has not, so the mean of the power
// and the mean of its square are enough to part the two.
type meter struct {
	band    *dsp.Downconverter
	widthHz float64
	weight  float64

	count               float64 // samples since the onset
	power, squaredPower float64
}

func newMeter(s modem.Settings, rate float64) meter {
	passHz := math.Abs(s.MarkHz-s.SpaceHz)/2 + meterSidebandPerBaud*s.Baud
	band := dsp.Band{CentreHz: (s.MarkHz + s.SpaceHz) / 2, PassHz: passHz, StopHz: 2 * passHz, StopDB: meterStopDB}
	// Aliasing changes no sample's power, so one for each bit will do.
	converter := dsp.NewDownconverter(band, rate, dsp.DecimationFactor(rate, s.Baud))
	return meter{band: converter, widthHz: band.PassHz + band.StopHz, weight: s.Baud / meterMemoryBits / converter.Rate()}
}

func (m *meter) listen(samples []float32) {
	for _, sample := range m.band.Convert(samples) {
		power := float64(dsp.Power(sample)) + silence*silence
		if power > onsetRatio*m.power {
			m.count = -1
		}
		// The mean starts afresh with the sample after an onset, which is the first whole one.
		m.count++
		weight := max(1/max(m.count, 1), m.weight)
		m.power += (power - m.power) * weight
		m.squaredPower += (power*power - m.squaredPower) * weight
	}
}

// snr is in dB, in 3 kHz.
func (m *meter) snr() float64 {
	const leastShare = 1e-3 // of the power, for either part
	if m.power == 0 {
		return 0
	}
	signal := math.Sqrt(max(2-m.squaredPower/(m.power*m.power), 0))
	return dsp.PowerToDB(max(signal, leastShare) / max(1-signal, leastShare) * m.widthHz / dsp.SNRBandwidthHz)
}
