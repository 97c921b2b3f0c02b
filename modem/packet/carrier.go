package packet

import (
	"math/bits"

	"markspace/internal/ax25"
	"markspace/modem/packet/internal/clock"
	"markspace/modem/packet/internal/framing"
)

const (
	// carrierStrength is a steadiness of the bit clock that noise hardly reaches:
	// 3.3 times a resonator's RMS, which it passes once in 40,000 looks.
	carrierStrength = 0.62
	// agreementBias lies between what a weak signal and noise, at zero, give in a block.
	agreementBias = 0.3
	// lossThreshold takes noise about seven blocks to build up.
	lossThreshold = 2.0
)

// decisions are the last 32 line levels, the newest in the lowest bit.
type decisions uint32

func (d *decisions) add(level byte) { *d = *d<<1 | decisions(level) }

// stuck reports fewer changes of level than HDLC can have, which is one in seven
// bits. It tells a teleprinter whose rate divides ours from a packet.
func (d decisions) stuck() bool {
	const fewestChanges = 4
	return bits.OnesCount32(uint32(d^d>>1)<<1) < fewestChanges
}

// A carrierDetector (DCD) says whether a packet signal is on the air. Flags or a preamble turn it on at
// once, and a steady bit clock a little later. It goes off by Page's cumulative
// sum test: each block that misses the rhythm adds to the sum, and each that
// keeps it takes some away.
type carrierDetector struct {
	on    bool
	cusum float32 // the evidence that the signal has gone
}

// update takes in the clock's last block. A level that is stuck
// is silence, a tone or a slower signal, whatever the clock may think.
func (c *carrierDetector) update(clock *clock.Clock, stuck bool) {
	c.cusum = max(0, c.cusum+agreementBias-clock.Agreement())
	switch {
	case stuck || c.cusum >= lossThreshold:
		c.on, c.cusum = false, lossThreshold
	case c.cusum == 0 && clock.Strength() > carrierStrength:
		c.on = true
	}
}

// notice takes in what a detector that never rests has just heard.
func (c *carrierDetector) notice(event framing.Event) {
	if event&(framing.Idle|framing.Preamble) != 0 {
		c.on, c.cusum = true, 0
	}
}

// admits reports whether a frame from such a detector can be believed. Noise passes the
// check sequence about once a day, but then has neither a carrier nor call signs.
func (c *carrierDetector) admits(frame framing.Frame) bool {
	return frame.Coded || c.on || ax25.Plausible(frame.Data)
}
