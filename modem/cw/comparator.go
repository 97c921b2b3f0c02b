package cw

import "markspace/internal/dsp"

const (
	// averageTicks is the time over which the levels of marks and gaps are taken.
	averageTicks = 400
	// hysteresis is a share of the distance between those levels.
	hysteresis = 0.08
	// quietest is the least amplitude of a mark, so that silence is a gap.
	quietest = 1e-7
)

// A comparator keys on a threshold midway between the amplitudes of marks and
// gaps. It looks ahead, to know a mark's height when it meets its edge.
type comparator struct {
	ahead     dsp.History[float64]
	high, low float64
	lowTicks  float64 // that low is the mean of, up to averageTicks
	keyed     bool
}

func newComparator(leadTicks int) comparator {
	return comparator{ahead: dsp.NewHistory[float64](leadTicks), lowTicks: -float64(leadTicks)}
}

// compare takes an amplitude and judges an earlier one, which it returns on a
// scale from -1, a gap, to +1, a mark.
func (c *comparator) compare(latest float64) (level float64) {
	amplitude := c.ahead.Push(latest)
	c.high = max(latest, c.high+(c.low-c.high)/averageTicks, quietest)
	level = 2*(amplitude-c.low)/(c.high-c.low+faint) - 1
	if level > hysteresis || level < -hysteresis {
		c.keyed = level > 0
	}
	if !c.keyed {
		c.lowTicks = min(c.lowTicks+1, averageTicks)
		c.low += (amplitude + faint - c.low) / max(c.lowTicks, 1)
	}
	return level
}

// contrast is the amplitude of marks over that of gaps.
func (c *comparator) contrast() float64 { return c.high / (c.low + faint) }
