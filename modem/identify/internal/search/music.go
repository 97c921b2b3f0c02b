package search

import (
	"math"

	"markspace/internal/dsp"
)

// These limits tell Morse from a note that has its rhythm by chance.
const (
	// mostCompanyShare limits the power elsewhere in the band that comes or goes
	// with the tone, as a share of the tone's own.
	mostCompanyShare = 0.35
	// mostFilledShare of the gaps may hold another sound that the elements lack.
	mostFilledShare = 0.06
	// wordGapDots is the longest gap in which that is measured.
	wordGapDots = 9
	// mostDroopRatio limits how much an element may die away, as a struck note does.
	mostDroopRatio = 1.3
)

// isFlat reports whether the elements end as loud as they begin.
func isFlat(carrier *tone, elements []run, window float64) bool {
	var early, late float32
	for _, element := range elements {
		for offset := window / 2; offset+window < element.length()/2; offset += window {
			early += dsp.Abs(carrier.mean(element.from+offset, element.from+offset+window))
			late += dsp.Abs(carrier.mean(element.to-offset-window, element.to-offset))
		}
	}
	return early <= mostDroopRatio*late
}

// isAlone reports whether the rest of the band ignores the keying. In a melody
// or in FSK another tone fills the gaps; a voice or an instrument brings overtones.
func (c clip) isAlone(elements []run, dot, tonePower float64) bool {
	var gaps []run
	for i := 1; i < len(elements); i++ {
		gaps = append(gaps, run{elements[i-1].to, min(elements[i].from, elements[i-1].to+wordGapDots*dot)})
	}
	down, up := c.powersIn(elements, dot), c.powersIn(gaps, dot)
	if len(down) == 0 || len(up) == 0 {
		return false
	}
	company := mean(down) - mean(up) - tonePower
	// Overtones can hide other notes in that sum. Unlike another station, or
	// noise, the notes of a tune sound in the gaps alone.
	usual := median(down)
	filled, joined := shareAbove(up, usual-tonePower/2), shareAbove(down, usual+tonePower/2)
	return math.Abs(company) < mostCompanyShare*tonePower && filled <= mostFilledShare+2*joined
}

// powersIn measures the whole band's power in each half of a dot that lies
// within the runs, clear of their edges.
func (c clip) powersIn(runs []run, dot float64) (powers []float64) {
	piece := int(dot / 2 * c.rate)
	for _, r := range runs {
		for at := int(r.from*c.rate) + piece/3; at+piece+piece/3 <= int(r.to*c.rate); at += piece {
			var sum float64
			for _, sample := range c.audio[at : at+piece] {
				sum += float64(sample * sample)
			}
			powers = append(powers, 2*sum/float64(piece))
		}
	}
	return powers
}

func mean(values []float64) (average float64) {
	for _, value := range values {
		average += value / float64(len(values))
	}
	return average
}

func shareAbove(values []float64, limit float64) (share float64) {
	for _, value := range values {
		if value > limit {
			share += 1 / float64(len(values))
		}
	}
	return share
}
