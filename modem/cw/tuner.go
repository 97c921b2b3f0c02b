package cw

import (
	"math"

	"markspace/internal/dsp"
)

const (
	bandHz   = 100 // heard on each side of the given tone
	pullInHz = 60  // a signal is found this far from the given tone
	reachHz  = 80  // and followed this far as it drifts

	// tunerLeadTicks is how far the spectrum listens ahead: to the middle of its frames.
	tunerLeadTicks = (framesKept*hopTicks + frameTicks) / 2

	// prominence is how far a keyed tone must stand above the noise to be believed.
	prominence = 6
	// A tone within nearHz of the pitch is taken for the same signal or its
	// sidebands. One farther off must be loyalty times as strong to take over.
	nearHz  = 25
	loyalty = 20
	// Readings within jitterHz of the pitch are averaged by a Kalman filter. A
	// reading's variance is its noise over its strength, and on that scale the
	// pitch drifts by driftVariance in each frame.
	jitterHz      = 4
	driftVariance = 8e-5

	// A carrier is removed if it lies at least clearanceHz from the pitch.
	clearanceHz  = 10
	notchWidthHz = 3

	// The channel is wide enough for the dots of 50 wpm.
	channelPassHz = 30
	channelStopHz = 65
	channelStopDB = 50
)

// A tuning is what the tuner makes of a moment.
type tuning struct {
	hearsTone bool    // a keyed one stands out
	offsetHz  float64 // of the pitch from the given tone
}

// A tuner moves the signal to zero frequency and shuts out its neighbours.
type tuner struct {
	tickRate float64
	follows  bool
	taps     []float32

	frozen   bool // the input has ended, and only silence follows
	spectrum *spectrum
	waiting  dsp.History[complex64] // ticks that only the spectrum has heard
	notch    notch
	tuning
	variance float64 // of that offset
	mixer    dsp.Oscillator
	mixed    dsp.History[complex64]
}

func newTuner(tickRate float64, follows bool) *tuner {
	taps := dsp.LowPassTaps(channelPassHz, channelStopHz, channelStopDB, tickRate)
	return &tuner{
		tickRate: tickRate,
		follows:  follows,
		taps:     taps,
		spectrum: newSpectrum(tickRate),
		waiting:  dsp.NewHistory[complex64](tunerLeadTicks),
		variance: 1,
		mixer:    dsp.NewOscillator(0, tickRate),
		mixed:    dsp.NewHistory[complex64](len(taps)),
	}
}

// lag is the number of ticks by which the output follows the input.
func (t *tuner) lag() int { return tunerLeadTicks + len(t.taps)/2 }

func (t *tuner) tune(tick complex64) complex64 {
	if !t.frozen && t.spectrum.hear(tick) {
		t.findPitch()
		t.findCarrier()
	}
	tick = t.notch.filter(t.waiting.Push(tick))
	t.mixed.Push(dsp.Mul(tick, t.mixer.Next()))
	return dsp.Weigh(t.mixed.Values(), t.taps)
}

// findPitch moves to the strongest keyed tone, if one stands out.
func (t *tuner) findPitch() {
	s := t.spectrum
	best, bestBin := float32(0), 0
	for bin := 1; bin < bins-1; bin++ {
		if !isPeak(&s.keyed, bin) || s.keyed[bin] < prominence*s.noise || s.isCarrier(bin) {
			continue
		}
		if score := s.keyed[bin] * t.favour(offsetOf(bin)); score > best {
			best, bestBin = score, bin
		}
	}
	t.hearsTone = best > 0
	if t.hearsTone && t.follows {
		t.follow(peakNear(&s.keyed, bestBin), float64(s.noise/s.keyed[bestBin]))
	}
}

func (t *tuner) follow(readingHz, variance float64) {
	gain := 1.0
	if t.variance += driftVariance; math.Abs(readingHz-t.offsetHz) < jitterHz {
		gain = t.variance / (t.variance + variance)
	}
	t.offsetHz += gain * (readingHz - t.offsetHz)
	t.variance = gain * variance
	t.mixer.Tune(-t.offsetHz, t.tickRate)
}

func (t *tuner) favour(hz float64) float32 {
	switch {
	case math.Abs(hz-t.offsetHz) <= nearHz && math.Abs(hz) <= reachHz:
		return loyalty
	case math.Abs(hz) <= clearanceHz:
		return 2 * loyalty
	case math.Abs(hz) <= pullInHz:
		return 1
	}
	return 0
}

func (s *spectrum) isCarrier(bin int) bool {
	return s.steady[bin]*s.steady[bin] > s.keyed[bin]/2
}

// findCarrier puts the notch on the strongest steady tone, if there is one.
func (t *tuner) findCarrier() {
	s := t.spectrum
	best := float32(0)
	t.notch.pole = 0
	for bin := 1; bin < bins-1; bin++ {
		clear := math.Abs(offsetOf(bin)-t.offsetHz) >= clearanceHz
		if clear && isPeak(&s.steady, bin) && s.isCarrier(bin) && s.steady[bin] > best {
			best = s.steady[bin]
			t.notch.pole = complex64(dsp.Phasor(peakNear(&s.steady, bin) / t.tickRate))
		}
	}
}

// A notch follows one steady tone and subtracts it.
type notch struct {
	pole complex64 // the tone's turn in one tick; zero turns the notch off
	tone complex64 // as expected in the next tick
}

func (n *notch) filter(tick complex64) complex64 {
	const gain = math.Pi * notchWidthHz / leastTickRate
	rest := tick - n.tone
	n.tone = dsp.Mul(n.tone+dsp.Scale(rest, gain), n.pole)
	return rest
}
