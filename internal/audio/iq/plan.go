package iq

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

const (
	// usableShare of a dongle's band is clear of the slopes of its own filter.
	usableShare = 0.8
	// spikeClearanceHz keeps a channel off the spike and the noise around it.
	spikeClearanceHz = 50_000
	// lowestDongleHz lies under the long waves, and over any number that was meant as megahertz.
	lowestDongleHz = 10_000
)

// dongleRates, in Hz, are those at which an RTL2832 is commonly run without losing samples.
var dongleRates = []int{960_000, 1_440_000, 1_920_000, 2_400_000}

// Dongle chooses whatever the user has left open of a dongle's settings, the rate if it is
// zero. It also returns the options without the whole ppm, which the dongle corrects itself.
func (o Options) Dongle(address string, rate int) (Dongle, Options, error) {
	d := Dongle{Address: address, Rate: rate, PPM: int(math.Round(o.PPM)), GainDB: o.GainDB}
	o.PPM -= float64(d.PPM)
	var centerHz float64
	switch {
	case o.CenterHz != nil:
		centerHz = *o.CenterHz
	case len(o.FrequenciesHz) > 0:
		centerHz = planCenter(o.FrequenciesHz)
	default:
		return d, o, errors.New("rtl_tcp must be told where to listen; give a --frequency, such as 144.8M")
	}
	if rate == 0 {
		d.Rate = planRate(centerHz, o.FrequenciesHz)
	}
	switch lowestHz := slices.Min(append([]float64{centerHz}, o.FrequenciesHz...)); {
	case lowestHz < lowestDongleHz:
		return d, o, fmt.Errorf("a dongle cannot tune to %s; write a frequency with its unit, such as 144.8M", FormatHz(lowestHz))
	case centerHz > math.MaxUint32:
		return d, o, fmt.Errorf("rtl_tcp cannot tune to %s; its limit is %s", FormatHz(centerHz), FormatHz(math.MaxUint32))
	case !dongleTakes(d.Rate):
		return d, o, fmt.Errorf("a dongle cannot run at --rate %d; leave it out, or give 225001 to 300000 or 900001 to 3200000", rate)
	}
	d.CenterHz = uint32(math.Round(centerHz))
	_, err := o.Tuning(d.Band())
	if err != nil && o.CenterHz == nil {
		err = fmt.Errorf("%s and %s are too far apart for one dongle, which covers %s; use a second dongle",
			FormatHz(slices.Min(o.FrequenciesHz)), FormatHz(slices.Max(o.FrequenciesHz)), FormatHz(float64(d.Rate)))
	}
	return d, o, err
}

// dongleTakes reports whether an RTL2832 can be set to a rate. librtlsdr refuses the others.
func dongleTakes(rate int) bool {
	return rate > 225_000 && rate <= 300_000 || rate > 900_000 && rate <= 3_200_000
}

// planCenter returns where to tune a dongle: as near to the middle of the
// frequencies as leaves the spike clear of them all.
func planCenter(frequenciesHz []float64) float64 {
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

// planRate returns the lowest of a dongle's rates that holds the frequencies, or else its highest.
func planRate(centerHz float64, frequenciesHz []float64) int {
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
