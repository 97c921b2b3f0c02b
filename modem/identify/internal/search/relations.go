package search

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	// Envelopes are taken over about a bit of RTTY. They are compared by their changes over
	// one symbol of PSK31, or any two stations of that mode would pulse together.
	envelopeSeconds, changeSeconds, changeSteps = 0.02, 1 / modem.PSK31Baud, 3
	// A product of a tone is at least leastSpurRatio weaker, 5 dB, even in audio that is clipped square.
	leastSpurRatio = 3
	// One that is faintSpurRatio weaker, 25 dB, is half noise, and follows its source less closely.
	faintSpurRatio, faintSpurCorrelation = 300, 0.3
	// The tones of FSK take turns by at least this correlation. Strangers give 0, give or
	// take 0.08 in three seconds.
	leastTurnTaking = 0.25
)

// relations tell how the peaks of a crowded band move with each other. Two
// stations do not; the tones of one, its products and the notes of a tune do.
type relations struct {
	clip
	envelopes map[float64][]float32 // by frequency, made when first needed
}

func (r relations) envelope(hz float64) []float32 {
	if r.envelopes[hz] == nil {
		sumsUsed := r.sums.used
		r.envelopes[hz] = r.amplitudes(r.tone(hz, r.narrow), envelopeSeconds, changeSeconds/changeSteps)
		r.sums.used = sumsUsed // the envelope is kept, but not the tone
	}
	return r.envelopes[hz]
}

// kin is what the other peaks say about one.
type kin struct {
	isSpur    bool    // it is a harmonic, a sideband or the clicks of a far stronger one
	overtones float64 // the power that comes and goes with it, beside its own
	partner   peak    // the one that sounds when it does not; zero if none does
}

func (r relations) of(own peak) (k kin) {
	turnTaking := leastTurnTaking
	for _, other := range r.peaks {
		apartHz := math.Abs(other.hz - own.hz)
		if apartHz < samePeakHz {
			continue
		}
		mine, theirs := r.envelope(own.hz), r.envelope(other.hz)
		correlation := r.correlation(mine, theirs)
		switch ratio, follows := other.power/own.power, max(correlation, clickCorrelation(mine, theirs)); {
		case ratio > leastSpurRatio && follows > leastSpurCorrelation, ratio > faintSpurRatio && follows > faintSpurCorrelation:
			k.isSpur = true
		case correlation > leastSpurCorrelation && apartHz > stopPerPass*narrowPassHz:
			k.overtones += ratio
		case -correlation > turnTaking && isShift(apartHz) && min(ratio, 1/ratio) > leastPairShare:
			k.partner, turnTaking = other, -correlation
		}
	}
	return k
}

// correlation is that of two envelopes' changes. Through a rig's gain control the strongest
// station pushes all others down together, which is left out: a partial correlation.
func (r relations) correlation(a, b []float32) float64 {
	plain, strongest := changeCorrelation(a, b, changeSteps), r.envelope(r.peaks[0].hz)
	aPumped, bPumped := changeCorrelation(a, strongest, changeSteps), changeCorrelation(b, strongest, changeSteps)
	if aPumped >= 0 || bPumped >= 0 {
		return plain
	}
	return (plain - aPumped*bPumped) / math.Sqrt((1-aPumped*aPumped)*(1-bPumped*bPumped))
}

// clickCorrelation is that of an amplitude with the steepness of another's edges.
func clickCorrelation(clicks, keying []float32) float64 {
	var a, b, ab, aa, bb float32
	count := float32(len(clicks) - 2)
	for i := 1; i < len(clicks)-1; i++ {
		edge := dsp.Fabs(keying[i+1] - keying[i-1])
		a, b, ab, aa, bb = a+clicks[i], b+edge, ab+clicks[i]*edge, aa+clicks[i]*clicks[i], bb+edge*edge
	}
	return float64(ab-a*b/count) / math.Sqrt(float64(aa-a*a/count)*float64(bb-b*b/count))
}

// hasGaps reports whether an envelope is empty as often as that of Morse. The quietest quarter
// of noise or of a fluttering carrier stays under 0.29 of its mean power, and that of the
// weakest Morse that can be copied under 0.2.
func hasGaps(envelope []float32) bool {
	const gapShare, quietShare = 0.235, 0.25
	var mean, quiet float32
	for _, amplitude := range envelope {
		mean += amplitude * amplitude / float32(len(envelope))
	}
	for _, amplitude := range envelope {
		if amplitude*amplitude < gapShare*mean {
			quiet++
		}
	}
	return quiet > quietShare*float32(len(envelope))
}
