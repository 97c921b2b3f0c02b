package skim

// A clock tells the input's time from a Skimmer's. They differ by when the
// Skimmer was made, and by the silence that it has been given in pauses.
type clock struct {
	rate   int   // values a second; of I/Q, each I and each Q counts
	values int64 // of the input
	fed    int64 // to this Skimmer

	gapStart, gapEnd float64 // the last silence, on the Skimmer's clock
}

func (c *clock) seconds() float64    { return float64(c.values) / float64(c.rate) }
func (c *clock) fedSeconds() float64 { return float64(c.fed) / float64(c.rate) }

// restart is for a new Skimmer.
func (c *clock) restart() { c.fed, c.gapStart, c.gapEnd = 0, 0, 0 }

// inputTime converts a Skimmer's time, and says whether it fell into the silence.
func (c *clock) inputTime(time float64) (seconds float64, inGap bool) {
	const jitter = 0.015 // seconds by which a receiver may misplace a character's end
	offset := float64(c.values-c.fed) / float64(c.rate)
	gapEnd := min(c.gapEnd, c.fedSeconds())
	if time >= gapEnd {
		return time + offset, false
	}
	return min(time, c.gapStart) + offset + gapEnd - c.gapStart, time > c.gapStart+jitter
}
