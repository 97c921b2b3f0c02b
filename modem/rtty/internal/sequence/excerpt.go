package sequence

import (
	"math"

	"markspace/internal/dsp"
)

// A bookmark is where reading begins.
type bookmark struct {
	from   float64 // seconds
	joined bool    // a transmission is known to be between characters there
}

// A source is the tape from a bookmark on, and the means to clean it.
type source struct {
	bookmark
	tape  tape
	sieve sieve
}

// An excerpt is a copy of the source, cleaned for one sender.
type excerpt struct {
	bookmark
	channels [2][]complex64
	power    []float32 // in the channels that are not covered, smoothed
	energy   [2]float32
	rate     float64 // Hz
	centreHz float64 // how far the channels are tuned from the settings
	start    float64 // seconds at which the first sample begins

	powerSums []float64
}

func newExcerpt(room int) excerpt {
	return excerpt{
		channels: [2][]complex64{make([]complex64, 0, room), make([]complex64, 0, room)},
		power:    make([]float32, 0, room), powerSums: make([]float64, 0, room),
	}
}

// cut fills the excerpt. The sender's tuning may be nil.
func (e *excerpt) cut(s *source, own *tuning, l *levels) {
	t := &s.tape
	length := clamp(int(math.Ceil((t.now()-s.from)*t.rate)), 1, t.length())
	e.rate, e.centreHz, e.start = t.rate, t.centreHz, t.now()-float64(length)/t.rate
	e.bookmark = bookmark{max(s.from, e.start), s.joined}
	for tone, all := range s.sieve.channels {
		e.channels[tone] = append(e.channels[tone][:0], all[len(all)-length:]...)
	}
	if lone, found := l.loneTone(); found {
		hz := s.sieve.otherToneHz(lone)
		if own != nil {
			hz += own.offsetHz[lone] - e.centreHz
		}
		notch(e.channels[lone], hz/e.rate)
	}
	s.sieve.removeCarriers(e, own)
	e.measurePower(l)
}

func (e *excerpt) end() float64 { return e.start + float64(len(e.power))/e.rate }

// measurePower averages over about a bit and a half: long enough to see both
// tones at an edge, and short enough to follow a static crash.
func (e *excerpt) measurePower(l *levels) {
	const reach = stepsPerBit * 3 / 4 // samples on each side
	length := len(e.channels[mark])
	e.powerSums, e.power = sized(e.powerSums, length+1), sized(e.power, length)
	counts := [2]float32{1, 1}
	if lone, found := l.loneTone(); found {
		counts[1-lone] = 0
	}
	var markEnergy, spaceEnergy float32
	for i := range length {
		marks, spaces := dsp.Power(e.channels[mark][i]), dsp.Power(e.channels[space][i])
		markEnergy, spaceEnergy = markEnergy+marks, spaceEnergy+spaces
		e.powerSums[i+1] = e.powerSums[i] + float64(counts[mark]*marks+counts[space]*spaces)
	}
	e.energy = [2]float32{mark: markEnergy, space: spaceEnergy}
	for i := range length {
		first, last := max(0, i-reach), min(length, i+reach+1)
		e.power[i] = float32(e.powerSums[last]-e.powerSums[first])/float32(last-first) + quietestPower
	}
}

// level holds the power at one, as a limiter would. Then one guess at the
// levels suits any signal, and no crash can outweigh it.
func (e *excerpt) level(l *levels) {
	if lone, found := l.loneTone(); found {
		e.isolate(lone)
		return
	}
	for i, power := range e.power {
		gain := 1 / sqrt(power)
		e.channels[mark][i] = dsp.Scale(e.channels[mark][i], gain)
		e.channels[space][i] = dsp.Scale(e.channels[space][i], gain)
		e.power[i] = 1
	}
}
