package skim

import (
	"fmt"

	"markspace/internal/base/notice"
	"markspace/modem/identify"
)

const (
	// roomyTicks, a minute, must pass before a band that was full is said to have room.
	roomyTicks = 60 * ticksPerSecond

	fullFault, slowFault = "too many signals", "slow processor"
)

// watchLimit passes on the governor's limit, and tells the operator when signals are left out.
func (r *Receiver) watchLimit() {
	if r.governor != nil {
		r.govern()
	}
	switch {
	case r.skimmer.IsFull() && len(r.listed) >= identify.MaxSignals:
		if r.fullUntil == 0 {
			notice.Raise(r.log, fullFault, fmt.Sprintf(
				"there are more signals than the limit of %d, so only the strongest are copied; name a --mode, or take a narrower band", identify.MaxSignals))
		}
		r.fullUntil = r.ticks + roomyTicks
	case r.fullUntil != 0 && r.ticks >= r.fullUntil:
		r.fullUntil = 0
		notice.Clear(r.log, fullFault, fmt.Sprintf("the signals are within the limit of %d again", identify.MaxSignals))
	}
}

func (r *Receiver) govern() {
	before := r.governor.limit
	r.governor.judge(len(r.listed), r.skimmer.IsFull())
	switch limit := r.governor.limit; {
	case limit == before:
		return
	case before == identify.MaxSignals:
		notice.Raise(r.log, slowFault,
			"the processor cannot keep up, so the weakest signals are dropped; name a --mode, take a narrower band, or close other programs")
	case limit == identify.MaxSignals:
		notice.Clear(r.log, slowFault, "the processor keeps up with all signals again")
	}
	r.skimmer.SetLimit(r.governor.limit)
}
