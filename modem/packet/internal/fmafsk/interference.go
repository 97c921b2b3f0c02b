package fmafsk

import (
	"slices"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

// The parts of the channel, by their distance from its middle.
const (
	// coreHz hold the wanted carrier, and no neighbour's sidebands.
	coreHz = 3500
	// From skirtHz to skirtEndHz the channel's filter falls, and a neighbour shows first.
	skirtHz, skirtEndHz = 7000, 9000
)

// None of these is critical, in sweeps over voice and packet neighbours and birdies up to 30 dB.
const (
	// keepPower is the share of a bin's power that outlasts a frame: a memory of 35 ms.
	keepPower = 0.85
	// A neighbour is there if a skirt is so much stronger than the core. The wanted signal
	// makes it half that at most, when it is wide and far off.
	neighbourRatio = 4
	// It reaches as far in as the spectrum stays so much stronger than the core.
	splatterRatio = 1.5
	// A birdie's bins stand above the core by birdieRatio, until they fall to goneRatio.
	birdieRatio, goneRatio = 3, 1.2
	// birdieSightings take 0.7 s, longer than a sender holds its carrier before its flags.
	birdieSightings = 25
)

// An interference knows which bins of the excisor are spoilt: by the sidebands of a
// station on the next channel, or by a birdie, which is a carrier that stays in the
// channel, as computers and the radio itself make them.
type interference struct {
	core, skirt, skirtEnd int // bins

	power     [excisorSize]float32
	corePower float32          // the mean of the core's bins that are not spoilt
	sightings [excisorSize]int // of a birdie, since the bin was last like the others
	spoilt    [excisorSize]bool
}

func newInterference(rate float64) interference {
	bins := func(hz float64) int { return int(hz / rate * excisorSize) }
	return interference{core: bins(coreHz), skirt: bins(skirtHz), skirtEnd: bins(skirtEndHz)}
}

// binAt is the index of the bin that lies so many above zero frequency, or below it.
func binAt(away int) int { return away & (excisorSize - 1) }

// update takes the spectrum of one more frame, and reports whether any of it is spoilt.
func (n *interference) update(bins *[excisorSize]complex128) bool {
	for bin, value := range bins {
		n.power[bin] = keepPower*n.power[bin] + (dsp.Power(complex64(value)) + fit.Tiny)
		if n.power[bin] < goneRatio*n.corePower {
			n.sightings[bin] = 0
		}
		n.spoilt[bin] = n.sightings[bin] == birdieSightings
	}
	var core fit.Mean
	for away := -n.core; away <= n.core; away++ {
		if !n.spoilt[binAt(away)] {
			core.Add(fit.Real(n.power[binAt(away)]))
		}
	}
	n.corePower = real(core.Value())
	for _, side := range [...]int{-1, 1} {
		for away := n.clearUpTo(side); away < excisorHop; away++ {
			n.spoilt[binAt(side*away)] = true
		}
	}
	return slices.Contains(n.spoilt[:], true)
}

// clearUpTo is how far out the spectrum is free of a neighbour on one side, in bins.
func (n *interference) clearUpTo(side int) int {
	var skirtPower float32
	for away := n.skirt; away < n.skirtEnd; away++ {
		skirtPower += n.power[binAt(side*away)] / float32(n.skirtEnd-n.skirt)
	}
	if skirtPower < neighbourRatio*n.corePower {
		return excisorHop
	}
	// The greatest running sum bridges the gaps between the lines of a neighbour's tones.
	edge := n.skirt
	var sum, most float32
	for away := n.skirt - 1; away > n.core; away-- {
		if sum += n.power[binAt(side*away)] - splatterRatio*n.corePower; sum > most {
			most, edge = sum, away
		}
	}
	return edge
}

// noteBirdies is called when the channel holds bare carriers and nothing else.
func (n *interference) noteBirdies() {
	before := n.sightings
	for bin, power := range &n.power {
		if power > birdieRatio*n.corePower {
			// One that wanders is still the same.
			n.sightings[bin] = min(max(before[binAt(bin-1)], before[bin], before[binAt(bin+1)])+1, birdieSightings)
		}
	}
}

// noteSender is called when the channel holds AFSK, whose own carrier is no birdie.
func (n *interference) noteSender() {
	for bin, sightings := range &n.sightings {
		if sightings < birdieSightings {
			n.sightings[bin] = 0
		}
	}
}

// gain brings a spoilt bin down to the core. To silence it would leave a hole in the
// spectrum, which the acquirer would take for a signal's edge.
func (n *interference) gain(bin int) float32 {
	if !n.spoilt[bin] {
		return 1
	}
	return dsp.Sqrt(min(1, n.corePower/n.power[bin]))
}
