package cw

import (
	"math"

	"markspace/internal/dsp"
)

const (
	bandHz   = 100 // heard on each side of the given tone
	pullInHz = 60  // a signal is found this far from the given tone
	reachHz  = 80  // and followed this far as it drifts

	// tunerLeadTicks is how far the spectrum listens ahead while the pitch is in
	// doubt: to the middle of its frames.
	tunerLeadTicks = (framesKept*hopTicks + frameTicks) / 2
	// There is no doubt once a tone has kept lockProminence, which is that of a
	// signal at about 0 dB, and its pitch for lockFrames: a frame's own length.
	// Doubt returns when the tone has been absent for hangFrames, as another
	// station may answer. By then the last letter of 10 wpm has been decided.
	lockProminence = 60
	lockFrames     = frameTicks / hopTicks
	hangFrames     = 14
	// A tone is absent if it stays below this share of its peak's amplitude. The
	// shortest dot fills a frame that far.
	absentShare = 0.25

	// prominence is how far a keyed tone must stand above the noise to be
	// followed. At clearProminence it is no static crash either.
	prominence      = 6
	clearProminence = 14
	// A tone within nearHz of the pitch is taken for the same signal or its
	// sidebands. One farther off must be captureRatio times as strong to take over.
	nearHz       = 25
	captureRatio = 20
	// Readings within jitterHz of the pitch are averaged by a Kalman filter. A
	// reading's variance is its noise over its strength, and on that scale the
	// pitch drifts by driftVariance in each frame.
	jitterHz      = 4
	driftVariance = 8e-5

	// Tones within sameHz are not told apart: a carrier so near the pitch is
	// left alone, and a signal so near the given tone is the one that was meant.
	sameHz = 10

	// The channel is wide enough for the dots of 50 wpm.
	channelPassHz = 30
	channelStopHz = 65
	channelStopDB = 50
)

// A pitch is where the tuner has found a signal.
type pitch struct {
	prominent bool    // a keyed tone stands out
	offsetHz  float64 // from the given tone
}

// A tuning is what the tuner makes of a moment.
type tuning struct {
	pitch

	// What the spectrum's frames hold at that pitch.
	peakPower, steadyPower float32
	isCarrier              bool
}

// A tuner moves the signal to zero frequency and shuts out its neighbours.
type tuner struct {
	tickRate float64
	follows  bool
	taps     []float32

	spectrum   *spectrum
	neighbours neighbours
	frozen     bool // the input has ended, and its end must not pass for keying
	tuning     tuning
	variance   float64 // of the offset
	heldFrames int

	steadyFrames int  // for which a strong tone has kept its pitch, up to lockFrames
	locked       bool // and it is still there
	silence      silenceCounter

	notch   notch
	notchHz float64
	mixer   dsp.Oscillator
	mixed   dsp.History[complex64]
}

func newTuner(tickRate float64, follows bool) *tuner {
	taps := dsp.LowPassTaps(channelPassHz, channelStopHz, channelStopDB, tickRate)
	return &tuner{
		tickRate: tickRate,
		follows:  follows,
		taps:     taps,
		spectrum: newSpectrum(tickRate),
		variance: 1,
		mixer:    dsp.NewOscillator(0, tickRate),
		mixed:    dsp.NewHistory[complex64](len(taps)),
	}
}

// lag is the number of ticks by which tune's output follows its input.
func (t *tuner) lag() int { return len(t.taps) / 2 }

// observe takes the latest tick.
func (t *tuner) observe(tick complex64) {
	t.silence.count(tick)
	if t.frozen || !t.spectrum.update(tick) {
		return
	}
	beforeHz := t.tuning.offsetHz
	if !t.holdsPitch() {
		t.findPitch()
	}
	t.neighbours.update(t.spectrum, t.tuning.offsetHz)
	t.findCarrier()
	t.measurePitch(beforeHz)
}

// measurePitch notes what a new frame shows at the pitch, and whether that is beyond doubt.
func (t *tuner) measurePitch(beforeHz float64) {
	s, bin := t.spectrum, t.spectrum.binOf(t.tuning.offsetHz)
	strong := s.filled > framesKept/2 && t.tuning.prominent && s.keyed[bin] > lockProminence*s.noise
	t.steadyFrames = min(t.steadyFrames+1, lockFrames)
	if !strong || math.Abs(t.tuning.offsetHz-beforeHz) > jitterHz {
		t.steadyFrames = 0
	}
	peak := s.peak(bin, framesKept)
	t.locked = t.steadyFrames == lockFrames && s.peak(bin, hangFrames) > absentShare*peak
	t.tuning.peakPower, t.tuning.steadyPower = peak*peak, s.steady[bin]*s.steady[bin]
	t.tuning.isCarrier = s.isCarrier(bin)
}

// lead is how many ticks must be observed after one before that can be tuned.
// Digital silence has nothing to add.
func (t *tuner) lead() int {
	if t.locked || t.silence >= frameTicks {
		return hopTicks
	}
	return tunerLeadTicks
}

// tune takes a tick that has been observed, and returns it tuned and filtered.
func (t *tuner) tune(tick complex64) complex64 {
	t.mixed.Push(dsp.Mul(t.notch.filter(tick), t.mixer.Next()))
	return dsp.Weigh(t.mixed.Values(), t.taps)
}

// holdsPitch keeps the pitch for a while if the signal has come to look steady,
// as a group of figures at 50 wpm does.
func (t *tuner) holdsPitch() bool {
	if !t.tuning.prominent || !t.spectrum.isCarrier(t.spectrum.binOf(t.tuning.offsetHz)) {
		t.heldFrames = 0
		return false
	}
	t.heldFrames++
	return t.heldFrames < framesKept*2
}

// findPitch moves to the strongest keyed tone, if one stands out.
func (t *tuner) findPitch() {
	s := t.spectrum
	best, bestBin := float32(0), 0
	for bin := 1; bin < bins-1; bin++ {
		if !isPeak(&s.keyed, bin) || s.keyed[bin] < prominence*s.noise || s.isCarrier(bin) {
			continue
		}
		if score := s.keyed[bin] * t.favour(bin); score > best {
			best, bestBin = score, bin
		}
	}
	t.tuning.prominent = best > 0 && s.keyed[bestBin] > clearProminence*s.noise
	if best > 0 && t.follows {
		t.follow(s.peakNear(&s.keyed, bestBin), float64(s.noise/s.keyed[bestBin]))
	}
}

// follow moves towards a reading of the pitch, or jumps to one that is far off.
func (t *tuner) follow(readingHz, variance float64) {
	gain := 1.0
	if t.variance += driftVariance; math.Abs(readingHz-t.tuning.offsetHz) < jitterHz {
		gain = t.variance / (t.variance + variance)
	}
	t.tuning.offsetHz += gain * (readingHz - t.tuning.offsetHz)
	t.variance = gain * variance
	t.mixer.Tune(-t.tuning.offsetHz, t.tickRate)
}

// favour is the factor by which a tone in this bin is preferred.
func (t *tuner) favour(bin int) float32 {
	hz := t.spectrum.offsetOf(bin)
	fromGiven, fromPitch := math.Abs(hz), math.Abs(hz-t.tuning.offsetHz)
	switch {
	case fromGiven > reachHz:
		return 0
	case fromPitch <= jitterHz: // the signal in hand, which may drift
		return captureRatio
	case fromGiven <= sameHz: // it was meant, if it is a station at all
		return captureRatio / min(sidebandShare(fromPitch), 1)
	case fromGiven > pullInHz+t.spectrum.binHz/2, t.neighbours.hold(bin), t.spectrum.isSideband(bin):
		return 0
	case fromPitch <= nearHz:
		return captureRatio
	}
	return 1
}

// findCarrier puts the notch on the strongest steady tone, if there is one.
func (t *tuner) findCarrier() {
	s := t.spectrum
	best := float32(0)
	// A pitch that noise may have set must not lift the notch from the carrier that it is on.
	notchedHz, stays := t.notchHz, t.notch.turn != 0 && !t.tuning.prominent
	t.notch.turn = 0
	for bin := 1; bin < bins-1; bin++ {
		apart := math.Abs(s.offsetOf(bin)-t.tuning.offsetHz) >= sameHz
		held := stays && math.Abs(s.offsetOf(bin)-notchedHz) < jitterHz
		if (apart || held) && isPeak(&s.steady, bin) && s.isCarrier(bin) && s.steady[bin] > best {
			best, t.notchHz = s.steady[bin], s.peakNear(&s.steady, bin)
			t.notch.turn = complex64(dsp.Phasor(t.notchHz / t.tickRate))
		}
	}
}
