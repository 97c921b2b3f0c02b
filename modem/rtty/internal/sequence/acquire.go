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
	levelled excerpt
	offsets  []float64
	energies [2][][]float32 // by tone, offset and half bit
}

func newScout(s modem.Settings) scout {
	sc := scout{settings: s}
	each := int(math.Ceil(pullInHz(s) / (scanSpacing * s.Baud)))
	for i := -each; i <= each; i++ {
		sc.offsets = append(sc.offsets, float64(i)*scanSpacing*s.Baud)
	}
	for tone := range sc.energies {
		sc.energies[tone] = make([][]float32, len(sc.offsets))
	}
	return sc
}

// find leaves in r a sender that is fitted to the excerpt, if it finds a hint of one.
func (sc *scout) find(r *reading, e *excerpt) bool {
	sc.levelled.level(e)
	guess := sender{tuning: tuning{offsetHz: sc.scanTones()}, phasing: cautiousPhasing, levels: guessedLevels()}
	try := func(baud float64) float32 {
		r.sender = guess
		r.timing = newTiming(sc.settings, baud, 0.6)
		r.read(&sc.levelled)
		return r.path.score
	}
	best, bestScore := sc.settings.Baud, try(sc.settings.Baud)
	if !r.path.found || r.path.evidence < hintEvidence {
		return false
	}
	for _, factor := range [...]float64{0.965, 1.035} {
		if score := try(factor*sc.settings.Baud) - 2; score > bestScore {
			best, bestScore = factor*sc.settings.Baud, score
		}
	}
	try(best)
	if len(r.pieces) == 0 {
		return false
	}

	r.fitUsualTotal(e)
	for tone := range r.noise {
		r.noise[tone] *= r.usualTotal
	}
	for range 2 {
		r.tune(e)
		r.cutPieces()
		r.fitLevels()
	}
	r.fitTiming()
	r.discoverPhasing()
	r.read(e)
	r.signalMeter, r.noiseMeter = mean{}, mean{}
	r.fit(e)
	return r.path.found
}

// scanTones returns the pair of offsets at which the louder of the two tones
// holds the most energy.
func (sc *scout) scanTones() (offsetHz [2]float64) {
	for tone, channel := range sc.levelled.channels {
		for i, hz := range sc.offsets {
			sc.energies[tone][i] = bitEnergies(sc.energies[tone][i], channel, hz, sc.levelled.rate)
		}
	}
	// A receiver's mistuning moves both tones alike, so another shift must earn its place.
	const widestMismatch, mismatchCost = 3, 0.02
	best := impossible
	for m, marks := range sc.energies[mark] {
		for s := max(0, m-widestMismatch); s < min(len(sc.offsets), m+widestMismatch+1); s++ {
			var total float32
			for i, energy := range sc.energies[space][s][:len(marks)] {
				total += square(energy - marks[i])
			}
			if total *= 1 - mismatchCost*float32(math.Abs(float64(m-s))); total > best {
				best, offsetHz = total, [2]float64{space: sc.offsets[s], mark: sc.offsets[m]}
			}
		}
	}
	return offsetHz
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
