package sequence

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	// scanSpacing, as a share of the rate, loses at most 0.2 dB between trials.
	scanSpacing = 0.22

	// Mistuning moves both tones alike, so another shift must earn its place: it
	// loses mismatchShare of its score for each trial that it is out, and may be
	// out by mostMismatch of the shift.
	mismatchShare, mostMismatch = 0.015, 0.2

	// markFavour makes a steady tone count as mark, which is where a line rests.
	markFavour = 1.1
)

// A scanner finds the two tones roughly, with no regard to timing.
type scanner struct {
	offsets        []float64      // the trials, Hz
	widestMismatch int            // trials
	energies       [2][][]float32 // by tone, trial and half bit
}

func newScanner(s modem.Settings, room int) scanner {
	spacingHz := scanSpacing * s.Baud
	sc := scanner{widestMismatch: int(mostMismatch * math.Abs(s.SpaceHz-s.MarkHz) / spacingHz)}
	eachWay := math.Round(pullInHz(s) / spacingHz)
	for i := -eachWay; i <= eachWay; i++ {
		sc.offsets = append(sc.offsets, i*spacingHz)
	}
	for tone := range sc.energies {
		for range sc.offsets {
			sc.energies[tone] = append(sc.energies[tone], make([]float32, 0, room/halfBit))
		}
	}
	return sc
}

// scan returns the pair of offsets at which the louder tone is loudest.
func (sc *scanner) scan(w *window) (found tuning) {
	for tone, channel := range w.channels {
		for i, hz := range sc.offsets {
			sc.energies[tone][i] = bitEnergies(sc.energies[tone][i][:0], channel, hz/w.rate)
		}
	}
	best := impossible
	for m, marks := range sc.energies[mark] {
		for s, spaces := range sc.energies[space] {
			mismatch := max(m-s, s-m)
			if mismatch > sc.widestMismatch {
				continue
			}
			if score := loudness(marks, spaces) * (1 - mismatchShare*float32(mismatch)); score > best {
				best, found.offsetHz = score, [2]float64{space: w.centreHz + sc.offsets[s], mark: w.centreHz + sc.offsets[m]}
			}
		}
	}
	return found
}

// loudness squares the energies, so that a short call counts for more than the
// noise around it.
func loudness(marks, spaces []float32) (total float32) {
	for i, energy := range marks {
		total += square(max(markFavour*energy, spaces[i]))
	}
	return total
}

// bitEnergies appends the energy of a tone in about one bit, at every half bit.
func bitEnergies(dst []float32, channel []complex64, turnsPerSample float64) []float32 {
	var taps [halfBit]complex64
	for i := range taps {
		taps[i] = quickPhasor(-turnsPerSample * float64(i))
	}
	onward := quickPhasor(turnsPerSample * halfBit)
	var earlier complex64
	for ; len(channel) >= halfBit; channel = channel[halfBit:] {
		var sum complex64
		for i, tap := range &taps {
			sum += dsp.Mul(channel[i], tap)
		}
		dst = append(dst, dsp.Power(earlier+sum))
		earlier = dsp.Mul(sum, onward)
	}
	return dst
}
