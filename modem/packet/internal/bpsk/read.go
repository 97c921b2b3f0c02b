package bpsk

import (
	"iter"
	"slices"

	"markspace/modem/packet/internal/trellis"
)

// An attempt is one set of assumptions under which a burst is read.
type attempt struct {
	excise    bool
	timing    timing
	model     *model
	pace      pace
	backwards bool
}

// attempts are those of 34 that together copied most over paths like those of TestBPSKPaths. Any six more
// add 3 %.
var attempts = []attempt{
	{timing: wandering, model: shortEchoes, pace: ordinary},
	{timing: wandering, model: shortEchoes, pace: flutter},
	{timing: steady, model: longEchoes, pace: ordinary, backwards: true},
	{timing: crystal, model: shortEchoes, pace: flutter, backwards: true},
	{timing: crystal, model: shortEchoes, pace: brisk},
	{timing: wandering, model: shortEchoes, pace: ordinary, backwards: true, excise: true},
}

// maskedAttempts are for a burst under a narrow signal. In selective fading BPSK
// itself can seem narrow, so the others still follow.
var maskedAttempts = slices.Concat([]attempt{
	{timing: wandering, model: shortEchoes, pace: ordinary, excise: true},
	{timing: steady, model: longEchoes, pace: ordinary, backwards: true, excise: true},
}, attempts)

// rounds of estimating and detecting. More add next to nothing.
const rounds = 2

// Readings reads the signal between two instants in one way after another, for as long as the
// caller wants more. Each sequence is valid until the next.
func (d *Demodulator) Readings(from, to float64, masked bool) iter.Seq[trellis.Sequence] {
	return func(yield func(trellis.Sequence) bool) {
		order := attempts
		if masked {
			order = maskedAttempts
		}
		for i, a := range order {
			if i == 0 || a.excise != order[i-1].excise {
				d.prepare(from, to, a.excise)
			}
			d.read(a)
			if !yield(d.decode(a.pace != ordinary)) {
				return
			}
		}
	}
}

func (d *Demodulator) prepare(from, to float64, excise bool) {
	d.load(from, to)
	if excise {
		d.excise()
	}
	d.level()
	d.findCarrier()
	d.removeCarrier()
}

func (d *Demodulator) read(a attempt) {
	d.model = a.model
	d.findClock(a.timing)
	d.acquire(a.pace, a.backwards)
	d.estimatePath(a.pace) // the first fit of each shape suffers from the others' lack
	for range rounds {
		d.estimatePath(a.pace)
		d.estimateNoise()
		d.detect()
	}
}
