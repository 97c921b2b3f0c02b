package cw

import (
	"math"

	"markspace/internal/dsp"
)

const (
	// The side bands lie edge to edge, so many below the given tone and as many above.
	sideBandsEach = 3
	firstSideHz   = 140 // from the tone to the middle of the nearest
	sideBandHz    = 120
	sidePassHz    = 20
	sideStopDB    = 50

	// keptTicks covers the longest letter at 5 wpm and the wait for its decision.
	keptTicks = 4096

	// Static is measured in the nearest bands, which a radio's filter is likeliest
	// to pass. A band holds 0.4 of a tick's noise, and the quietest about half of that.
	staticBands       = 4
	staticTicks       = 3
	staticPerQuietest = 5
)

// A lookout watches the bands beside the channel. A Morse station is heard in
// the channel alone, while speech, music and static come and go in many bands
// at once, and key clicks come at the edges of a neighbour's marks.
type lookout struct {
	sides  []sideBand
	levels dsp.History[float32] // the channel's amplitudes, as the meter has weighed them
	powers dsp.History[float32] // and its raw powers, less those of static

	scratch [keptTicks]float32
}

type sideBand struct {
	converter *dsp.Downconverter
	ticks     []complex64          // of the latest audio
	waiting   dsp.History[float32] // for the channel to catch up
	levels    dsp.History[float32]
	edges     dsp.History[float32] // how fast the level changes
}

// newLookout makes a lookout for a channel that lags the audio by so many seconds.
func newLookout(toneHz, rate, lag float64) *lookout {
	o := &lookout{levels: dsp.NewHistory[float32](keptTicks), powers: dsp.NewHistory[float32](keptTicks)}
	for i := range sideBandsEach {
		offsetHz := float64(firstSideHz + i*sideBandHz)
		for _, hz := range []float64{toneHz - offsetHz, toneHz + offsetHz} {
			if hz > sideBandHz/2 && hz < rate/2-sideBandHz/2 {
				o.sides = append(o.sides, newSideBand(hz, rate, lag))
			}
		}
	}
	return o
}

func newSideBand(hz, rate, lag float64) sideBand {
	band := dsp.Band{CentreHz: hz, PassHz: sidePassHz, StopHz: sideBandHz - sidePassHz, StopDB: sideStopDB}
	converter := dsp.NewDownconverter(band, rate, dsp.DecimationFactor(rate, leastTickRate))
	return sideBand{
		converter: converter,
		waiting:   dsp.NewHistory[float32](int(math.Round((lag - converter.Delay()) * converter.Rate()))),
		levels:    dsp.NewHistory[float32](keptTicks),
		edges:     dsp.NewHistory[float32](keptTicks),
	}
}

// listen takes a block of audio. Each of the block's ticks must then be kept.
func (o *lookout) listen(samples []float32) {
	for i := range o.sides {
		o.sides[i].ticks = o.sides[i].converter.Convert(samples)
	}
}

// keep notes the block's tick of that index, and what the channel holds meanwhile.
func (o *lookout) keep(index int, level, power float32) {
	o.levels.Push(level)
	o.powers.Push(power)
	for i := range o.sides {
		side := &o.sides[i]
		before := side.levels.Ago(0)
		side.levels.Push(side.waiting.Push(dsp.Abs(side.ticks[index])))
		change := side.waiting.Values()[0] - before
		side.edges.Push(max(change, -change))
	}
}

// static is the noise that has struck all the nearest bands at once, on the
// noise gauge's scale, staticLagTicks before the meter's next tick.
func (o *lookout) static() float32 {
	quietest := float32(math.MaxFloat32)
	for i := range min(staticBands, len(o.sides)) {
		var power float32
		for _, level := range o.sides[i].waiting.Values()[meterLeadTicks-staticLagTicks-staticTicks/2:][:staticTicks] {
			power += level * level / staticTicks
		}
		quietest = min(quietest, power)
	}
	return staticPerQuietest * quietest
}
