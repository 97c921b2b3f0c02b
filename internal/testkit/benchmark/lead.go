package main

import (
	"fmt"
	"math"
	"strings"

	"markspace/modem"
)

// Receivers are compared by the signal that each needs to lose only this per cent.
const (
	frameLossLimit = 50
	charLossLimit  = 5
)

// threshold is the ratio, in dB, above which a curve of losses stays within the
// limit. It is NaN if the curve does not cross the limit for good.
func threshold(points [][2]float64, limit float64) float64 {
	for i := len(points) - 1; i > 0 && points[i][1] <= limit; i-- {
		if weak, strong := points[i-1], points[i]; weak[1] > limit {
			return weak[0] + (strong[0]-weak[0])*(weak[1]-limit)/(weak[1]-strong[1])
		}
	}
	return math.NaN()
}

// lead says in a sentence how far the first curve lies from that of the best peer.
func lead(mode modem.Mode, contenders []contender, curves []curve) string {
	limit, loss := float64(charLossLimit), "characters are wrong"
	if mode.IsPacket() {
		limit, loss = frameLossLimit, "frames are lost"
	}
	ours, theirs, best := threshold(curves[0].points, limit), math.Inf(1), ""
	for i, c := range contenders {
		if needed := threshold(curves[i].points, limit); c.isPeer() && needed < theirs {
			theirs, best = needed, strings.Replace(c.name, ",", " with", 1)
		}
	}
	if best == "" || math.IsNaN(ours) {
		return ""
	}
	return fmt.Sprintf("%g %% of %s at %.1f dB, and at %.1f dB by %s: a lead of **%.1f dB**.\n\n", limit, loss, ours, theirs, best, theirs-ours)
}
