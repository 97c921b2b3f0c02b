package iq

import (
	"math"
	"slices"
)

const (
	// usableShare of a dongle's band is clear of the slopes of its own filter.
	usableShare = 0.8
	// spikeClearanceHz keeps a channel off the spike and the noise around it.
	spikeClearanceHz = 50_000
)

// dongleRates, in Hz, are those at which an RTL2832 is commonly run without losing samples.
var dongleRates = []int{960_000, 1_440_000, 1_920_000, 2_400_000}

// DongleTakes reports whether an RTL2832 can be set to a rate. librtlsdr refuses the others.
func DongleTakes(rate int) bool {
	return rate > 225_000 && rate <= 300_000 || rate > 900_000 && rate <= 3_200_000
}

// PlanCenter returns where to tune a dongle: as near to the middle of the
// frequencies as leaves the spike clear of them all.
func PlanCenter(frequenciesHz []float64) float64 {
	const stepHz = 5000
	middle := math.Round((slices.Min(frequenciesHz) + slices.Max(frequenciesHz)) / 2)
	for away := 0.0; ; away += stepHz {
		for _, center := range []float64{middle + away, middle - away} {
			if !slices.ContainsFunc(frequenciesHz, func(hz float64) bool { return math.Abs(hz-center) < spikeClearanceHz }) {
				return center
			}
		}
	}
}

// PlanRate returns the lowest of a dongle's rates that holds the frequencies, or else its highest.
func PlanRate(centerHz float64, frequenciesHz []float64) int {
	var reachHz float64
	for _, hz := range frequenciesHz {
		reachHz = max(reachHz, math.Abs(hz-centerHz)+passHz)
	}
	for _, rate := range dongleRates {
		if 2*reachHz <= usableShare*float64(rate) {
			return rate
		}
	}
	return slices.Max(dongleRates)
}
