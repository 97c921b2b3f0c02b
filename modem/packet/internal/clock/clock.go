// Package clock finds the bit clock of a demodulated signal without deciding
// any bit, after Oerder and Meyr, "Digital Filter and Square Timing Recovery"
// (1988). The level changes only between bits, so the square of its slope
// ripples at the bit rate. The strength of that ripple says whether a signal is
// there, and its phase says where the bits are.
//
// Time is counted in samples of the level.
package clock

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

// fullRipple is the correlation with the bit rate from which a block counts in
// full. Less may be mere leakage from a steady tone.
const fullRipple = 0.1

// A Design suits a Clock to a waveform.
type Design struct {
	// blockBits sets the range of rates: a sender may gain or lose 0.4 bits in a block.
	blockBits int
	// differences is how often the slope is taken. An odd number peaks between bits.
	differences int
}

var (
	// ForTones takes the rate of AFSK senders, which may be 5 % out.
	ForTones = Design{blockBits: 8, differences: 1}
	// ForFaintTones gives up a fifth of that range, and finds a weaker clock.
	ForFaintTones = Design{blockBits: 10, differences: 1}
	// ForPulses suits G3RUH, whose rate comes from a crystal but whose ripple is
	// faint. It stems from the top of the band alone, which each difference lifts.
	ForPulses = Design{blockBits: 16, differences: 3}
)

// A Clock measures the ripple block by block, and remembers it.
type Clock struct {
	samplesPerBit float64
	blockSamples  int
	carrier       []complex64 // one block of the nominal bit rate, less its mean
	differences   int
	lag           int // samples over which each is taken

	levels []float32   // what the first slope needs, then the block being gathered
	blocks []complex64 // a ring of each block's ripple, at most 1 long
	count  int64       // of blocks

	live      bank
	agreement float32

	// Room to work in.
	slopes []float32
	replay bank
	phases []fit.Mean
	edges  []float64
}

// New makes a Clock that remembers so many bits.
func New(design Design, samplesPerBit float64, memoryBits int) *Clock {
	c := &Clock{
		samplesPerBit: samplesPerBit,
		blockSamples:  int(math.Round(samplesPerBit * float64(design.blockBits))),
		edges:         make([]float64, 0, fit.UsualRoom),
		differences:   design.differences,
		lag:           int(math.Round(samplesPerBit / 2)),
	}
	blocks := int(float64(memoryBits)*samplesPerBit)/c.blockSamples + 2
	c.blocks, c.phases = make([]complex64, blocks), make([]fit.Mean, blocks)
	span := c.differences * c.lag
	c.levels, c.slopes = make([]float32, span, span+c.blockSamples), make([]float32, span+c.blockSamples)

	var mean fit.Mean
	for i := range c.blockSamples {
		// A slope belongs to the middle of the time over which it is taken.
		c.carrier = append(c.carrier, complex64(dsp.Phasor(-(float64(i)-float64(span)/2)/samplesPerBit)))
		mean.Add(fit.Mean{Sum: c.carrier[i], Weight: 1})
	}
	for i := range c.carrier {
		c.carrier[i] -= mean.Value()
	}
	return c
}

// BlockSamples is the length of a block.
func (c *Clock) BlockSamples() int { return c.blockSamples }

// Missing is the number of samples that would complete this block.
func (c *Clock) Missing() int { return cap(c.levels) - len(c.levels) }

// Add takes no more samples than are Missing, and reports whether they
// completed the block.
func (c *Clock) Add(levels []float32) bool {
	if c.levels = append(c.levels, levels...); c.Missing() > 0 {
		return false
	}
	_, late := math.Modf(float64(c.count) * float64(c.blockSamples) / c.samplesPerBit)
	ripple := dsp.Mul(c.ripple(), complex64(dsp.Phasor(-late)))
	c.blocks[c.count%int64(len(c.blocks))] = ripple
	c.count++
	c.levels = c.levels[:copy(c.levels, c.levels[c.blockSamples:])]

	c.agreement = real(dsp.MulConj(ripple, c.live.expected()))
	c.live.add(ripple)
	return true
}

// ripple correlates the block's squared slope with the bit rate. The result is
// limited to a length of 1, so that loudness counts for nothing.
func (c *Clock) ripple() complex64 {
	slopes := c.levels
	for range c.differences {
		for i, later := range slopes[c.lag:] {
			c.slopes[i] = later - slopes[i]
		}
		slopes = c.slopes[:len(slopes)-c.lag]
	}

	var ripple complex64
	var squares float64
	for i, carrier := range c.carrier {
		steepness := slopes[i] * slopes[i]
		ripple += dsp.Scale(carrier, steepness)
		squares += float64(steepness) * float64(steepness)
	}
	most := float32(math.Sqrt(squares * float64(c.blockSamples)))
	return dsp.Scale(ripple, 1/max(dsp.Abs(ripple), fullRipple*most, fit.Tiny))
}

// Strength says how steady the ripple has lately been, from 0 to 1.
func (c *Clock) Strength() float32 { return c.live.strength() }

// Agreement says how well the last block kept to the rhythm of those before
// it, from -1 to 1. On noise it averages zero.
func (c *Clock) Agreement() float32 { return c.agreement }
