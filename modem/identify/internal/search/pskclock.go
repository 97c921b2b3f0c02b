package search

import (
	"math"
	"math/cmplx"
	"slices"

	"markspace/internal/dsp"
)

const (
	// pskPassPerBaud takes in the two tones of idling, and shuts out a station two rates away.
	pskPassPerBaud = 0.7

	// leastClockDepth is the share of the power that pulses at the symbol rate,
	// because each reversal passes through nothing.
	leastClockDepth = 0.07
	// Echoes fill the dips. With candidateClockDepth a tone is still worth a trial decoding,
	candidateClockDepth = 0.03
	// if the pulsing is so many times as strong as chance would make it.
	leastClockProminence = 8

	// mostClockError allows for a sender's sound card and ours.
	mostClockError = 0.006
	// Over clockBlockSymbols that error turns the clock by only a tenth.
	clockBlockSymbols = 16
)

// A pskClock is how the power of a tone pulses at about a symbol rate.
type pskClock struct {
	first, period float64 // seconds: the middle of the first symbol, and from one to the next
	strength      float64
	depth         float64 // that as a share of the power
	prominence    float64 // its square, over what unrelated pulses would leave
}

func (k pskClock) pulses() bool {
	return k.depth > candidateClockDepth && k.prominence > leastClockProminence
}

// pulsingCarrier finds the middle of a signal that has a peak at hz, if it pulses at the rate.
func (c clip) pulsingCarrier(hz, baud float64) (carrier *tone, clock pskClock, pulses bool) {
	filter := c.psk[slices.Index(pskBauds, baud)]
	// The peak may be either tone of idling. Only with both in the filter does the power pulse.
	for _, centreHz := range [...]float64{hz, hz - baud/2, hz + baud/2} {
		carrier = c.tone(centreHz, filter)
		if pulses = c.pskClock(carrier, baud).pulses(); pulses {
			break
		}
	}
	if !pulses {
		return nil, clock, false
	}
	for range 2 {
		carrier = c.tone(carrier.measureHz([]run{{0, c.seconds()}}, 0.25/baud), filter)
	}
	clock = c.pskClock(carrier, baud)
	return carrier, clock, clock.pulses()
}

// pskClock is Oerder and Meyr's: the line at the symbol rate in the spectrum of the power.
func (c clip) pskClock(carrier *tone, baud float64) (clock pskClock) {
	defer c.release(c.mark())
	const stepsPerSymbol = 4
	amplitudes := c.amplitudes(carrier, 0.5/baud, 1/baud/stepsPerSymbol)
	symbols := len(amplitudes) / stepsPerSymbol
	blocks := c.sums.take((symbols + clockBlockSymbols - 1) / clockBlockSymbols)
	var total, chance float64
	for symbol := range symbols {
		var power [stepsPerSymbol]float32
		for i, amplitude := range amplitudes[symbol*stepsPerSymbol:][:stepsPerSymbol] {
			power[i] = amplitude * amplitude
		}
		pulse := complex(power[0]-power[2], power[1]-power[3])
		blocks[symbol/clockBlockSymbols] += pulse
		total, chance = total+float64(dsp.Sum(power[:])), chance+float64(dsp.Power(pulse))
	}

	// The rates that are tried drift apart by a quarter of a symbol over the clip.
	const triesPerSymbol = 4
	reach := int(mostClockError * triesPerSymbol * float64(symbols))
	for try := -reach; try <= reach; try++ {
		slow := float64(try) / triesPerSymbol / float64(symbols)
		var line complex128
		turn, step := dsp.Phasor(-slow*clockBlockSymbols/2), dsp.Phasor(-slow*clockBlockSymbols)
		for _, block := range blocks {
			line, turn = line+complex128(block)*turn, turn*step
		}
		if strength := cmplx.Abs(line); strength > clock.strength {
			period := 1 / (baud * (1 - slow))
			clock = pskClock{(1 + cmplx.Phase(line)/(2*math.Pi)) * period, period, strength, strength / total, strength * strength / chance}
		}
	}
	return clock
}
