package search

import (
	"math"
	"slices"

	"markspace/internal/dsp"
)

// These limits tell Morse from a note that has its rhythm by chance.
const (
	// mostOvertoneShare limits the power elsewhere in the band that comes with the
	// tone, as a share of the tone's own. Hard clipping adds 0.23, and bad hum on top of
	// it up to 0.44; a sawtooth, which is like a voice or a string, has 0.64.
	mostOvertoneShare = 0.5
	// mostCorrelatedShare limits that of the other peaks which come or go with it.
	mostCorrelatedShare = 0.35
	// mostFilledShare of the gaps may hold another sound that the elements lack.
	mostFilledShare = 0.06
	// wordGapDots is the longest gap in which that is measured.
	wordGapDots = 9
	// mostDroopRatio limits how much the second half of a dash may die away, as a struck note does.
	mostDroopRatio = 1.15
)

// isFlat reports whether the dashes end as loud as they are in the middle. Their
// beginnings say nothing, as a radio's gain control is still settling there.
func isFlat(carrier *tone, elements []run, dot float64) bool {
	var middle, late float32
	for _, element := range elements {
		if element.length() > 2*dot {
			centre := (element.from + element.to) / 2
			middle += dsp.Abs(carrier.mean(centre-dot/4, centre+dot/4))
			late += dsp.Abs(carrier.mean(element.to-0.75*dot, element.to-dot/4))
		}
	}
	return middle <= mostDroopRatio*late
}

// isAlone reports whether the rest of the band ignores the keying at hz. A voice
// or an instrument brings overtones; in a melody or in FSK another tone fills
// the gaps. Noise may fill them, as it does under a radio's gain control.
func (c clip) isAlone(hz float64, elements []run, dot, tonePower float64) bool {
	var gaps []run
	for i := 1; i < len(elements); i++ {
		gaps = append(gaps, run{elements[i-1].to, min(elements[i].from, elements[i-1].to+wordGapDots*dot)})
	}
	down, up := piecesOf(elements, dot/2), piecesOf(gaps, dot/2)
	if len(down) == 0 || len(up) == 0 {
		return false
	}
	if c.bandPower(down)-c.bandPower(up) > (1+mostOvertoneShare)*tonePower {
		return false
	}
	// Unlike another station, the other notes of a tune sound in the gaps alone.
	others := c.otherTonesPower(hz, slices.Concat(down, up))
	whileDown, whileUp := others[:len(down)], others[len(down):]
	loud := dsp.Median(whileDown) + tonePower/2
	return math.Abs(dsp.Mean(whileUp)-dsp.Mean(whileDown)) < mostCorrelatedShare*tonePower &&
		shareAbove(whileUp, loud) <= mostFilledShare+2*shareAbove(whileDown, loud)
}

// piecesOf cuts runs into pieces of one length, clear of their edges.
func piecesOf(runs []run, length float64) (pieces []run) {
	for _, r := range runs {
		for at := r.from + length/3; at+length+length/3 <= r.to; at += length {
			pieces = append(pieces, run{at, at + length})
		}
	}
	return pieces
}

// bandPower is the mean power of all the audio within the pieces.
func (c clip) bandPower(pieces []run) float64 {
	var sum, count float64
	for _, piece := range pieces {
		for _, sample := range c.audio[int(piece.from*c.rate):int(piece.to*c.rate)] {
			sum, count = sum+float64(sample*sample), count+1
		}
	}
	return 2 * sum / count
}

// otherTonesPower adds up, for each piece, the spectrum's peaks but the one at hz.
func (c clip) otherTonesPower(hz float64, pieces []run) []float64 {
	powers := make([]float64, len(pieces))
	for _, p := range c.peaks {
		if math.Abs(p.hz-hz) < stopPerPass*narrowPassHz {
			continue
		}
		other := c.tone(p.hz, c.narrow)
		for i, piece := range pieces {
			powers[i] += float64(dsp.Power(other.mean(piece.from, piece.to)))
		}
	}
	return powers
}

func shareAbove(values []float64, limit float64) (share float64) {
	for _, value := range values {
		if value > limit {
			share += 1 / float64(len(values))
		}
	}
	return share
}
