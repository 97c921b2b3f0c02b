package packet

import (
	"math/bits"

	"markspace/internal/ax25"
	"markspace/modem/packet/internal/clock"
	"markspace/modem/packet/internal/hdlc"
)

const (
	// carrierStrength is a steadiness of the bit clock that noise hardly reaches.
	carrierStrength = 0.62
	// carrierFlags in a row come from noise once in hours.
	carrierFlags = 3
	// fairAgreement lies between what a weak signal and noise give in a block.
	fairAgreement = 0.3
	// mostDoubt takes noise about seven blocks to build up.
	mostDoubt = 2.0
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

// A carrier says whether a packet signal is on the air. Flags turn it on at
// once, and a steady bit clock a little later. It goes off by Page's cumulative
// sum test: each block that misses the rhythm adds doubt, and each that keeps
// it takes some away.
type carrier struct {
	on    bool
	doubt float32
}

// update takes in the clock's last block. A level that is stuck
// is silence, a tone or a slower signal, whatever the clock may think.
func (c *carrier) update(clock *clock.Clock, stuck bool) {
	c.doubt = max(0, c.doubt+fairAgreement-clock.Agreement())
	switch {
	case stuck || c.doubt >= mostDoubt:
		c.on, c.doubt = false, mostDoubt
	case c.doubt == 0 && clock.Strength() > carrierStrength:
		c.on = true
	}
}

// vouches takes in a flag from a detector that never rests, and reports
// whether it closed a frame that can be believed. Noise passes the check
// sequence about once a day, but then has neither a carrier nor call signs.
func (c *carrier) vouches(event hdlc.Event, deframer *hdlc.Deframer) bool {
	if deframer.Idling(carrierFlags) {
		c.on, c.doubt = true, 0
	}
	return event == hdlc.GoodFrame && (c.on || ax25.Plausible(deframer.Frame()))
}
