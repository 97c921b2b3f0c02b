package fsk

// nudge is the share of a bit by which one change of level moves the clock:
// little enough to ride over noise, enough to lock within a few flags.
const nudge = 1.0 / 32

// A Clock is a digital phase-locked loop that cuts a demodulator's output into
// bits. The level should change only where one bit ends and the next begins,
// so each change pulls that boundary a little towards itself.
type Clock struct {
	step float64 // bits a sample

	phase   float64 // bits since the boundary
	sum     float64 // of the level since the boundary
	wasMark bool
}

// NewClock makes a Clock for a level that is sampled at rate Hz.
func NewClock(baud, rate float64) Clock { return Clock{step: baud / rate} }

// Restart puts a boundary here, as the edge of a start bit does.
func (c *Clock) Restart() { c.phase, c.sum = 0, 0 }

// Next takes one sample of the level. When that ends a bit, it returns the
// level's mean over the bit, which is positive for a mark.
func (c *Clock) Next(level float64) (mean float64, ended bool) {
	if isMark := level > 0; isMark != c.wasMark {
		c.wasMark = isMark
		if c.phase < 0.5 {
			c.phase -= nudge // the change came after our boundary: wait for it
		} else {
			c.phase += nudge
		}
	}
	c.sum += level
	if c.phase += c.step; c.phase < 1 {
		return 0, false
	}
	mean = c.sum * c.step
	c.phase, c.sum = c.phase-1, 0
	return mean, true
}
