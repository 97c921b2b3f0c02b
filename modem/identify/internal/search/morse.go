package search

import (
	"cmp"
	"math"
	"slices"

	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	// narrowPassHz passes PSK31, and Morse at 60 wpm, whose dots come at 25 Hz.
	narrowPassHz = 45
	// Morse is heard through filters from shortestWindow seconds up, each twice
	// as long as the last. One of them is near the length of a dot.
	shortestWindow, windowCount = 0.016, 4
	stepsPerWindow              = 4
	// leastKeyingRatio is key-down over key-up amplitude. Noise alone gives 2.4.
	leastKeyingRatio = 3
	// Fading is followed in stretches of peakHoldWindows, down to deepestMorseFade
	// of the usual amplitude or leastFadedRatio times the noise.
	peakHoldWindows, deepestMorseFade, leastFadedRatio = 6, 0.3, 5
	// keyingMargin is the hysteresis, as a share of the distance between the two.
	keyingMargin = 0.12

	// Dots last from 60 down to 4 words a minute.
	shortestDot, longestDot = 0.02, 0.3
	// A dash is three dots and a gap within a letter one, give or take a human fist.
	leastDashRatio, mostDashRatio = 2.2, 4.8
	leastGapRatio, mostGapRatio   = 0.5, 1.7
	// fistSpread is by what factor an element may differ from the others of its kind.
	fistSpread = 1.45
	// mostMisfitShare of the elements and gaps may be outside that.
	mostMisfitShare = 0.1
	// So many elements must be heard, and leastOfKind dots and dashes among them.
	usualElements, leastElements = 13, 8
	leastOfKind                  = 3
	// Weighting makes a dot longer or shorter by up to mostWeighting of a unit: keyers
	// offer 25 to 75 %. Allowing for it takes weightElements more.
	mostWeighting, weightElements = 0.6, 8
	// leastInnerShare of the gaps lie within letters; in text it is two thirds.
	leastInnerShare = 0.45
	// longestLetter is the error sign.
	longestLetter = 8
)

// findMorse looks for a tone that is keyed in dots and dashes.
func (c clip) findMorse(hz float64) (Signal, bool) {
	carrier := c.tone(hz, c.narrow)
	for i := range windowCount {
		window := math.Ldexp(shortestWindow, i)
		step := window / stepsPerWindow
		amplitudes := c.amplitudes(carrier, window, step)
		up, down := twoMeans(amplitudes)
		if down <= leastKeyingRatio*up {
			continue
		}
		c.undoFading(amplitudes, up, down)
		elements, _ := c.runsOf(amplitudes, step, (up+down)/2, keyingMargin*(down-up))
		enough := c.enough(usualElements, leastElements)
		dot, ok := morseRhythm(elements, enough)
		if !ok { // that fits one thing more, and so takes more evidence
			dot, ok = weightedMorseRhythm(elements, enough+weightElements)
		}
		power := float64(down * down)
		if ok && dot > window && isFlat(carrier, elements, dot) && (c.given.ToneHz != 0 || c.isAlone(hz, elements, dot, power)) {
			s := c.given
			s.Mode, s.ToneHz = modem.CW, cmp.Or(s.ToneHz, math.Round(carrier.measureHz(elements, shortestWindow)))
			return Signal{Settings: s, Power: power}, true
		}
	}
	return Signal{}, false
}

// undoFading brings the elements to the usual key-down amplitude, as far as
// that leaves the noise, whose amplitude is up, well below the threshold.
func (c clip) undoFading(amplitudes []float32, up, down float32) {
	faintest := max(deepestMorseFade*down, leastFadedRatio*up)
	if faintest > down {
		return
	}
	peakEnvelope := c.peakEnvelope(amplitudes, peakHoldWindows*stepsPerWindow)
	for i := range amplitudes {
		amplitudes[i] *= down / max(peakEnvelope.heights[i/peakEnvelope.steps], faintest)
	}
}

// weightedMorseRhythm is morseRhythm for heavy or light keying, which a keyer's
// weight control, slow edges or a room's echoes make. It moves every edge alike,
// until a dash is three dots. The dot that it returns is as it was sent.
func weightedMorseRhythm(elements []run, enough int) (dot float64, ok bool) {
	if len(elements) < enough {
		return 0, false
	}
	dot, dash := dotAndDash(elements)
	unit := (dash - dot) / 2
	if !(math.Abs(dot-unit) < mostWeighting*unit) {
		return 0, false
	}
	even := slices.Clone(elements)
	for i := range even {
		even[i].to += unit - dot
	}
	_, ok = morseRhythm(even, enough)
	return dot, ok
}

// morseRhythm reports whether the elements are dots and dashes that make
// letters, and how long a dot is.
func morseRhythm(elements []run, enough int) (dot float64, ok bool) {
	if len(elements) < enough {
		return 0, false
	}
	dot, dash := dotAndDash(elements)
	if dash <= leastDashRatio*dot || dash >= mostDashRatio*dot {
		return 0, false
	}
	// Heavy or light keying moves every edge alike, which the difference undoes.
	unit := (dash - dot) / 2
	letterGap := math.Sqrt(3) * min(unit, dot*mostGapRatio)

	var inner []float64
	var misfits int
	letters, letter := map[string]bool{}, ""
	for i, element := range elements {
		usual, sign := dot, "."
		if element.length() > math.Sqrt(dot*dash) {
			usual, sign = dash, "-"
		}
		if letter += sign; !alike(element.length(), usual) || len(letter) > longestLetter {
			misfits++
		}
		if i+1 < len(elements) && elements[i+1].from-element.to < letterGap {
			inner = append(inner, elements[i+1].from-element.to)
		} else if i+1 < len(elements) {
			letters[letter], letter = true, ""
		}
	}
	if len(letters) < 2 || float64(len(inner)) < leastInnerShare*float64(len(elements)-1) {
		return 0, false
	}
	gap := dsp.Median(inner)
	for _, length := range inner {
		if !alike(length, gap) {
			misfits++
		}
	}
	return dot, gap > leastGapRatio*dot && gap < mostGapRatio*dot && dot > shortestDot && dot < longestDot &&
		float64(misfits) <= mostMisfitShare*float64(len(elements)+len(inner))
}

// dotAndDash returns the usual length of the short and of the long elements,
// or zeros if there are too few of either.
func dotAndDash(elements []run) (dot, dash float64) {
	// The lengths are parted where the most elements lie half a dash ratio from the border.
	var border, bestVotes float64
	for tried := shortestDot; tried < longestDot*2; tried *= 1.1 {
		var short, long float64
		for _, element := range elements {
			if alike(element.length(), tried/math.Sqrt(3)) {
				short++
			} else if alike(element.length(), tried*math.Sqrt(3)) {
				long++
			}
		}
		if short*long > bestVotes {
			border, bestVotes = tried, short*long
		}
	}
	var dots, dashes []float64
	for _, element := range elements {
		if element.length() < border {
			dots = append(dots, element.length())
		} else {
			dashes = append(dashes, element.length())
		}
	}
	if min(len(dots), len(dashes)) < leastOfKind {
		return 0, 0
	}
	return dsp.Median(dots), dsp.Median(dashes)
}

func alike(a, b float64) bool { return a < b*fistSpread && b < a*fistSpread }
