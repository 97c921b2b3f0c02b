package bpsk

import "math"

const (
	// peak is the most that overlapping pulses add up to.
	peak = 1.46
	// Straight lines between pulseSteps points a symbol err by less than -60 dB.
	pulseSteps = 32
)

var pulse = func() (points [2*pulseReach*pulseSteps + 1]float64) {
	for i := range points {
		points[i] = rootRaisedCosine(float64(i)/pulseSteps-pulseReach, rollOff)
	}
	return points
}()

// A Modulator is the waveform of BPSK. A symbol comes out pulseReach symbols after its bit went in.
type Modulator struct {
	turnsPerSymbol float64
	start          float64                 // the carrier's phase at the start of this symbol, in turns
	signs          [2 * pulseReach]float64 // the newest first
}

// NewModulator makes a Modulator.
func NewModulator(toneHz, baud float64) *Modulator {
	return &Modulator{turnsPerSymbol: toneHz / baud}
}

// Key begins the next symbol.
func (m *Modulator) Key(bit byte) {
	m.start = math.Mod(m.start+m.turnsPerSymbol, 1)
	copy(m.signs[1:], m.signs[:])
	m.signs[0] = math.Copysign(1, m.signs[1]) * (2*float64(bit) - 1)
}

// Sample returns the audio at a position in the symbol, from 0 to 1.
func (m *Modulator) Sample(position float64) float64 {
	step, between := math.Modf(position * pulseSteps)
	var envelope float64
	for age, sign := range m.signs {
		near := pulse[age*pulseSteps+int(step):]
		envelope += sign * (near[0] + between*(near[1]-near[0]))
	}
	return envelope / peak * math.Sin(2*math.Pi*(m.start+m.turnsPerSymbol*position))
}
