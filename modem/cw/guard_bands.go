package cw

import (
	"math"

	"markspace/internal/dsp"
)

const (
	// The guard bands lie edge to edge, so many below the given tone and as many above.
	guardBandsEach = 3
	firstGuardHz   = 140 // from the tone to the middle of the nearest
	guardBandHz    = 120
	guardPassHz    = 20
	guardStopDB    = 50

	// A tone that is keyed hard leaves a click of B / 2πf times its amplitude in
	// a band B wide and f away. clickSlack allows for a pitch off the given
	// tone, and for the channel's filter, which softens the edge.
	clickSlack = 2

	// keptTicks covers the longest letter at 5 wpm and the wait for its decision.
	keptTicks = 4096

	// Static is measured in the nearest bands, which a radio's filter is likeliest
	// to pass. A band holds 0.4 of a tick's noise, and the quietest about half of that.
	staticBands       = 4
	staticTicks       = 3
	staticPerQuietest = 5
)

// The guardBands lie beside the channel. A Morse station is heard in the channel
// alone, while speech, music and static come and go in many bands at once, and
// key clicks come at the edges of a neighbour's marks.
type guardBands struct {
	bands  []guardBand
	levels dsp.History[float32]  // the channel's amplitudes, in step with the search
	raw    dsp.History[rawLevel] // and the same without static

	scratch [keptTicks]float32
}

type guardBand struct {
	converter *dsp.Downconverter
	click     float32              // what an edge of the channel's own leaves here, beside its height
	ticks     []complex64          // of the latest audio
	waiting   dsp.History[float32] // for the channel to catch up
	last      float32              // the level that left it last
	levels    dsp.History[float32]
	edges     dsp.History[float32] // how fast the level changes
}

// newGuardBands makes those of a channel that lags the audio by so many seconds.
func newGuardBands(toneHz, rate, lag float64) *guardBands {
	g := &guardBands{levels: dsp.NewHistory[float32](keptTicks), raw: dsp.NewHistory[rawLevel](keptTicks)}
	for i := range guardBandsEach {
		offsetHz := float64(firstGuardHz + i*guardBandHz)
		for _, hz := range []float64{toneHz - offsetHz, toneHz + offsetHz} {
			if hz > guardBandHz/2 && hz < rate/2-guardBandHz/2 {
				g.bands = append(g.bands, newGuardBand(hz, offsetHz, rate, lag))
			}
		}
	}
	return g
}

func newGuardBand(hz, offsetHz, rate, lag float64) guardBand {
	band := dsp.Band{CentreHz: hz, PassHz: guardPassHz, StopHz: guardBandHz - guardPassHz, StopDB: guardStopDB}
	converter := dsp.NewDownconverter(band, rate, dsp.DecimationFactor(rate, leastTickRate))
	return guardBand{
		converter: converter,
		click:     float32(clickSlack * guardBandHz / (2 * math.Pi * offsetHz)),
		waiting:   dsp.NewHistory[float32](int(math.Round((lag - converter.Delay()) * converter.Rate()))),
		levels:    dsp.NewHistory[float32](keptTicks),
		edges:     dsp.NewHistory[float32](keptTicks),
	}
}

// convert takes a block of audio.
func (g *guardBands) convert(samples []float32) {
	for i := range g.bands {
		g.bands[i].ticks = g.bands[i].converter.Convert(samples)
	}
}

// guardLevels are the amplitudes in the guard bands at one tick.
type guardLevels [2 * guardBandsEach]float32

// levelsAt returns those of the block's tick of that index.
func (g *guardBands) levelsAt(index int) (levels guardLevels) {
	for i := range g.bands {
		levels[i] = dsp.Abs(g.bands[i].ticks[index])
	}
	return levels
}

// keep notes what the channel holds, and the guard bands' levels less the clicks
// that an edge of this height in the channel may have left there.
func (g *guardBands) keep(beside *guardLevels, level, edge float32, raw rawLevel) {
	g.levels.Push(level)
	g.raw.Push(raw)
	for i := range g.bands {
		band := &g.bands[i]
		waited := band.waiting.Push(beside[i])
		band.levels.Push(max(0, waited-band.click*edge))
		change := band.waiting.Values()[0] - band.last
		band.last = waited
		band.edges.Push(max(change, -change))
	}
}

// static is the noise that has struck all the nearest bands at once, on the
// noise estimator's scale, staticLagTicks before the gain control's next tick.
func (g *guardBands) static() float32 {
	quietest := float32(math.MaxFloat32)
	for i := range min(staticBands, len(g.bands)) {
		var power float32
		for _, level := range g.bands[i].waiting.Values()[agcLeadTicks-staticLagTicks-staticTicks/2:][:staticTicks] {
			power += level * level / staticTicks
		}
		quietest = min(quietest, power)
	}
	return staticPerQuietest * quietest
}
