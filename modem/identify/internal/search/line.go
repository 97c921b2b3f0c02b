package search

const (
	// fskPassHz passes the keying of the fastest rate.
	fskPassHz = 280
	// The demodulator's output is sampled roughly while the rate is sought, then finely.
	roughStepsPerBit, stepsPerBit = 4, 8
	// mostTiltRatio is how much weaker one tone may be. Beyond that it may be
	// no more than the other one's sideband.
	mostTiltRatio = 4
	// leastContrast is the least swing of the level, as a share of a tone's
	// amplitude. Two steady tones, as in a chord, give only a ripple.
	leastContrast = 0.2
	// edgeMargin is how far the level must swing to make an edge.
	edgeMargin = 0.35
)

// A keying is the output of one tone's matched filter.
type keying struct {
	amplitudes []float32
	step       float64 // seconds
	on         float32 // the amplitude while the tone is on
}

// An fskLine is the output of a matched-filter demodulator: about +1 on the
// higher tone and -1 on the lower.
type fskLine struct {
	levels []float32
	step   float64 // seconds
	power  float64
}

func (c clip) demodulate(low, high *tone, baud float64) fskLine {
	return compare(c.keying(low, baud, stepsPerBit), c.keying(high, baud, stepsPerBit))
}

func (c clip) keying(t *tone, baud, steps float64) keying {
	step := 1 / baud / steps
	amplitudes := t.amplitudes(1/baud, step, c.seconds())
	return keying{amplitudes: amplitudes, step: step, on: plateau(amplitudes)}
}

// plateau is a tone's amplitude while it is on. The plain mean of the higher
// values would take in the slopes, and so depend on how long the runs are.
func plateau(amplitudes []float32) float32 {
	_, high := twoLevels(amplitudes)
	sum, count := high, float32(1)
	for _, amplitude := range amplitudes {
		if amplitude > high {
			sum, count = sum+amplitude, count+1
		}
	}
	return sum / count
}

// compare weighs each tone against its own strength, and subtracts. Where they
// do not take turns, the line has no levels.
func compare(low, high keying) fskLine {
	strongest := max(low.on, high.on)
	if min(low.on, high.on)*mostTiltRatio <= strongest {
		return fskLine{}
	}
	levels := make([]float32, len(low.amplitudes))
	for i := range levels {
		levels[i] = high.amplitudes[i]/high.on - low.amplitudes[i]/low.on
	}
	_, swing := twoLevels(levels)
	if swing < leastContrast {
		return fskLine{}
	}
	for i := range levels {
		levels[i] /= swing
	}
	return fskLine{levels: levels, step: low.step, power: float64(strongest * strongest)}
}

// roughKeyings remembers what it has worked out, as each peak of the spectrum
// is paired with several others.
type roughKeyings struct {
	clip    clip
	tones   map[float64]*tone
	keyings map[[2]float64]keying
}

func newRoughKeyings(c clip) *roughKeyings {
	return &roughKeyings{clip: c, tones: map[float64]*tone{}, keyings: map[[2]float64]keying{}}
}

func (r *roughKeyings) tone(hz float64) *tone {
	if r.tones[hz] == nil {
		r.tones[hz] = r.clip.tone(hz, fskPassHz)
	}
	return r.tones[hz]
}

func (r *roughKeyings) keying(hz, baud float64) keying {
	key := [2]float64{hz, baud}
	if _, known := r.keyings[key]; !known {
		r.keyings[key] = r.clip.keying(r.tone(hz), baud, roughStepsPerBit)
	}
	return r.keyings[key]
}
