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

	// keptTicks covers the longest letter at 5 wpm, and a dot on each side.
	keptTicks = 1536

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
	meter  *dsp.BandMeter
	clicks []float32 // what an edge of the channel's own leaves in each band, beside its height
	latest []float32 // the meter's readings of the latest audio

	waiting dsp.History[guardLevels] // for the channel to catch up
	kept    []surroundings           // a ring, in step with the search
	now     int64                    // the latest tick in it
}

// A level is an amplitude that is kept for long: the upper half of a float32,
// which has all of its range, and is right to one per cent.
type level uint16

func levelOf(amplitude float32) level { return level(math.Float32bits(amplitude) >> 16) }

func (l level) amplitude() float32 { return math.Float32frombits(uint32(l) << 16) }

// guardLevels are the amplitudes in the guard bands at one tick.
type guardLevels [2 * guardBandsEach]level

// surroundings are what the channel and the guard bands held at one tick.
type surroundings struct {
	own    level    // the channel's
	edge   level    // how fast that changed
	raw    rawLevel // the channel without static
	beside guardLevels
}

// newGuardBands makes those of a channel that lags the audio by so many seconds.
func newGuardBands(toneHz, rate, lag float64) *guardBands {
	g := &guardBands{kept: make([]surroundings, keptTicks), now: -1}
	var offsetsHz []float64
	for i := range guardBandsEach {
		distanceHz := float64(firstGuardHz + i*guardBandHz)
		for _, offsetHz := range []float64{-distanceHz, distanceHz} {
			if hz := toneHz + offsetHz; hz > guardBandHz/2 && hz < rate/2-guardBandHz/2 {
				offsetsHz = append(offsetsHz, offsetHz)
				g.clicks = append(g.clicks, float32(clickSlack*guardBandHz/(2*math.Pi*distanceHz)))
			}
		}
	}
	band := dsp.Band{CentreHz: toneHz, PassHz: guardPassHz, StopHz: guardBandHz - guardPassHz, StopDB: guardStopDB}
	factor := dsp.DecimationFactor(rate, leastTickRate)
	g.meter = dsp.NewBandMeter(band, offsetsHz, rate, factor)
	g.waiting = dsp.NewHistory[guardLevels](int(math.Round((lag - g.meter.Delay()) * rate / float64(factor))))
	return g
}

// measure takes a block of audio.
func (g *guardBands) measure(samples []float32) { g.latest = g.meter.Measure(samples) }

// levelsAt returns those of the block's tick of that index.
func (g *guardBands) levelsAt(index int) (levels guardLevels) {
	for band, amplitude := range g.latest[index*len(g.clicks):][:len(g.clicks)] {
		levels[band] = levelOf(amplitude)
	}
	return levels
}

// keep takes the guard bands' latest levels, and notes what the channel holds.
func (g *guardBands) keep(beside *guardLevels, own, edge float32, raw rawLevel) {
	g.now++
	*g.at(g.now) = surroundings{levelOf(own), levelOf(edge), raw, g.waiting.Push(*beside)}
}

// at returns what was kept of a tick.
func (g *guardBands) at(tick int64) *surroundings { return &g.kept[uint64(tick+keptTicks)%keptTicks] }

// between narrows the ticks after start, up to end, to the first and last that
// are kept, along with the tick before.
func (g *guardBands) between(start, end int64) (first, last int64) {
	return max(start+1, g.now-keptTicks+2), min(end, g.now)
}

// static is the noise that has struck all the nearest bands at once, on the
// noise estimator's scale, staticLagTicks before the gain control's next tick.
func (g *guardBands) static() float32 {
	quietest := float32(math.MaxFloat32)
	around := g.waiting.Values()[agcLeadTicks-staticLagTicks-staticTicks/2:][:staticTicks]
	for band := range min(staticBands, len(g.clicks)) {
		var power float32
		for i := range around {
			amplitude := around[i][band].amplitude()
			power += amplitude * amplitude
		}
		quietest = min(quietest, power/staticTicks)
	}
	return staticPerQuietest * quietest
}
