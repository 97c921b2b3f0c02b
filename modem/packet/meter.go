package packet

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem"
	"markspace/modem/packet/internal/fit"
)

// moments gather the mean and the variance of some values.
type moments struct{ count, sum, squares float64 }

func (m *moments) add(value float64) {
	m.count, m.sum, m.squares = m.count+1, m.sum+value, m.squares+value*value
}

func (m moments) mean() float64     { return m.sum / max(m.count, 1) }
func (m moments) variance() float64 { return m.squares/max(m.count, 1) - m.mean()*m.mean() }

// A meter measures a frame by the power in the two filters.
type meter struct {
	bit    [2]moments // the space's and the mark's power in this bit
	last   [2]moments // and in the one before
	tones  [2]moments // each tone's power in the bits that it filled, since the last flag
	recent decisions

	usualLevel float32 // the magnitude of the demodulator's output
}

func (m *meter) add(markPower, spacePower float64) {
	m.bit[0].add(spacePower)
	m.bit[1].add(markPower)
}

func (m *meter) endBit(level byte, mean float64) {
	m.usualLevel += levelLoopGain * (float32(math.Abs(mean)) + fit.Tiny - m.usualLevel)
	// The filters run about a bit ahead of the decisions, and need another to
	// settle. So a tone has filled them in the middle of a run of three.
	if m.recent.add(level); m.recent&0b111 == 0b111*decisions(level) {
		m.tones[level].add(m.last[level].mean())
	}
	m.last, m.bit = m.bit, [2]moments{}
}

// quality takes the noise from how much a tone's power varies: by twice the
// product of the two.
func (m *meter) quality(s modem.Settings) fit.Quality {
	space, mark := m.tones[0].mean()+fit.Tiny, m.tones[1].mean()+fit.Tiny
	signal := (space + mark) / 2
	noise := (m.tones[0].variance()/space+m.tones[1].variance()/mark)/4 + fit.Tiny
	return fit.Quality{
		Level: dsp.PowerToDB(signal),
		Tilt:  dsp.PowerToDB(space/mark) * math.Copysign(1, s.SpaceHz-s.MarkHz),
		SNR:   dsp.PowerToDB(signal / noise * s.Baud / dsp.SNRBandwidthHz),
	}
}
