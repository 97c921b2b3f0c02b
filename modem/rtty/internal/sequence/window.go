package sequence

import (
	"math"
	"slices"

	"markspace/internal/dsp"
)

// A windowStart is where reading begins.
type windowStart struct {
	from   float64 // seconds
	joined bool    // a transmission is known to be between characters there
}

// A source is the baseband from a windowStart on, and the means to clean it.
type source struct {
	windowStart
	baseband baseband
	excisor  excisor

	isOneOfMany bool
}

// A window is a copy of the source, cleaned for one sender.
type window struct {
	windowStart
	channels [2][]complex64
	power    []float32  // in the channels that are not covered, smoothed
	energy   [2]float32 // in each channel
	rate     float64    // Hz
	centreHz float64    // how far the channels are tuned from the settings
	start    float64    // seconds at which the first sample begins

	powerSums []float64
}

func newWindow(room int) window {
	return window{
		channels: [2][]complex64{make([]complex64, 0, room), make([]complex64, 0, room)},
		power:    make([]float32, 0, room), powerSums: make([]float64, 0, room),
	}
}

// cut fills the window. The sender's tuning may be nil.
func (w *window) cut(s *source, own *tuning, l *levels) {
	b := &s.baseband
	length := clamp(int(math.Ceil((b.now()-s.from)*b.rate)), 1, b.length())
	w.rate, w.centreHz, w.start = b.rate, b.centreHz, b.now()-float64(length)/b.rate
	w.windowStart = windowStart{max(s.from, w.start), s.joined}
	for tone, all := range s.excisor.channels {
		w.channels[tone] = append(w.channels[tone][:0], all[len(all)-length:]...)
	}
	if lone, found := l.loneTone(); found {
		hz := s.excisor.otherToneHz(lone)
		if own != nil {
			hz += own.offsetHz[lone] - w.centreHz
		}
		notch(w.channels[lone], hz/w.rate)
	}
	s.excisor.removeCarriers(w, own)
	w.measurePower(l)
}

func (w *window) end() float64 { return w.start + float64(len(w.power))/w.rate }

// measurePower averages over about a bit and a half: long enough to see both
// tones at an edge, and short enough to follow a static crash.
func (w *window) measurePower(l *levels) {
	const reach = stepsPerBit * 3 / 4 // samples on each side
	length := len(w.channels[mark])
	w.powerSums, w.power = sized(w.powerSums, length+1), sized(w.power, length)
	counts := [2]float32{1, 1}
	if lone, found := l.loneTone(); found {
		counts[1-lone] = 0
	}
	var markEnergy, spaceEnergy float32
	for i := range length {
		marks, spaces := dsp.Power(w.channels[mark][i]), dsp.Power(w.channels[space][i])
		markEnergy, spaceEnergy = markEnergy+marks, spaceEnergy+spaces
		w.powerSums[i+1] = w.powerSums[i] + float64(counts[mark]*marks+counts[space]*spaces)
	}
	w.energy = [2]float32{mark: markEnergy, space: spaceEnergy}
	for i := range length {
		first, last := max(0, i-reach), min(length, i+reach+1)
		w.power[i] = float32(w.powerSums[last]-w.powerSums[first])/float32(last-first) + quietestPower
	}
}

// sustainedPower is the greatest that lasts for longer than a static crash.
func (w *window) sustainedPower() (greatest float32) {
	const crashSeconds = 0.1
	length := int(crashSeconds * w.rate)
	for rest := w.power; len(rest) >= length; rest = rest[length:] {
		greatest = max(greatest, slices.Min(rest[:length]))
	}
	return greatest
}

// limit holds the power at one, as a limiter would. Then one guess at the
// levels suits any signal, and no crash can outweigh it.
func (w *window) limit(l *levels) {
	if lone, found := l.loneTone(); found {
		w.isolate(lone)
		return
	}
	// Lifted all the way, the hiss or whistle before a strong signal would be
	// found first, and the signal then be taken for a static crash.
	const mostLift = 30 // 15 dB, which leaves most of a fade
	floor := w.sustainedPower() / mostLift
	for i, power := range w.power {
		gain := 1 / dsp.Sqrt(max(power, floor))
		w.channels[mark][i] = dsp.Scale(w.channels[mark][i], gain)
		w.channels[space][i] = dsp.Scale(w.channels[space][i], gain)
		w.power[i] = 1
	}
}
