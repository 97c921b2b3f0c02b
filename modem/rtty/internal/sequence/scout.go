package sequence

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	// scanSpacing, as a share of the rate, loses at most 0.2 dB between trials.
	scanSpacing = 0.22

	// hintEvidence makes a first reading worth a closer look.
	hintEvidence = 10
)

// A scout finds a sender in an excerpt, knowing only the settings.
type scout struct {
	settings modem.Settings
	offsets  []float64
	energies [2][][]float32 // by tone, offset and half bit
}

func newScout(s modem.Settings) scout {
	sc := scout{settings: s}
	each := int(math.Round(pullInHz(s) / (scanSpacing * s.Baud)))
	for i := -each; i <= each; i++ {
		sc.offsets = append(sc.offsets, float64(i)*scanSpacing*s.Baud)
	}
	for tone := range sc.energies {
		sc.energies[tone] = make([][]float32, len(sc.offsets))
	}
	return sc
}

// find leaves in r a sender that is fitted to the source, if there is a hint of one.
func (sc *scout) find(r *reading, s *source) bool {
	r.excerpt.cut(s, nil)
	r.excerpt.level()
	r.sender = sender{tuning: sc.scanTones(&r.excerpt), phasing: cautiousPhasing, levels: guessedLevels}
	r.cut(s)
	r.excerpt.level()
	if !sc.scanRates(r) {
		return false
	}

	r.cut(s)
	r.discoverLevels()
	r.fitTiming()
	r.discoverPhasing()
	r.read()
	r.fit()
	return r.path.found
}

// scanRates leaves the path of the best of a few rates.
func (sc *scout) scanRates(r *reading) bool {
	const oddRateCost = 2
	try := func(factor float64) float32 {
		r.timing = newTiming(sc.settings, r.stopIndex, factor*sc.settings.Baud)
		r.tune()
		r.search.run(r, hasty)
		return r.path.score
	}
	best, bestScore := 1.0, try(1)
	if !sc.settings.NoSquelch && r.path.evidence < hintEvidence {
		return false
	}
	for _, factor := range [...]float64{0.965, 1.035} {
		if score := try(factor) - oddRateCost; score > bestScore {
			best, bestScore = factor, score
		}
	}
	try(best)
	return r.path.found && r.path.end > r.path.begin
}

// scanTones returns the pair of offsets at which the louder of the two tones
// holds the most energy.
func (sc *scout) scanTones(e *excerpt) (found tuning) {
	for tone, channel := range e.channels {
		for i, hz := range sc.offsets {
			sc.energies[tone][i] = bitEnergies(sc.energies[tone][i], channel, hz, e.rate)
		}
	}
	// A receiver's mistuning moves both tones alike, so another shift must earn its place.
	const mismatchPerShift, mismatchCost = 0.2, 0.015
	widestMismatch := int(mismatchPerShift * math.Abs(sc.settings.SpaceHz-sc.settings.MarkHz) / (scanSpacing * sc.settings.Baud))
	best := impossible
	for m, marks := range sc.energies[mark] {
		for s := max(0, m-widestMismatch); s < min(len(sc.offsets), m+widestMismatch+1); s++ {
			var total float32
			for i, energy := range sc.energies[space][s][:len(marks)] {
				total += square(max(energy, marks[i]))
			}
			if total *= 1 - mismatchCost*float32(math.Abs(float64(m-s))); total > best {
				best, found.offsetHz = total, [2]float64{space: e.centreHz + sc.offsets[s], mark: e.centreHz + sc.offsets[m]}
			}
		}
	}
	return found
}

// bitEnergies matches about a bit of a tone at every half bit.
func bitEnergies(dst []float32, channel []complex64, hz, rate float64) []float32 {
	const half = stepsPerBit / 2
	var taps [half]complex64
	for i := range taps {
		taps[i] = complex64(dsp.Phasor(-hz / rate * float64(i)))
	}
	onward := complex64(dsp.Phasor(hz / rate * half))
	dst = dst[:0]
	var earlier complex64
	for ; len(channel) >= half; channel = channel[half:] {
		var sum complex64
		for i, tap := range &taps {
			sum += dsp.Mul(channel[i], tap)
		}
		dst = append(dst, dsp.Power(earlier+sum))
		earlier = dsp.Mul(sum, onward)
	}
	return dst
}
