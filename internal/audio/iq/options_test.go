package iq

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestFrequenciesAsPeopleWriteThem(t *testing.T) {
	for written, want := range map[string]float64{
		"144800000": 144.8e6, "144.8M": 144.8e6, "144.8 MHz": 144.8e6, "14070k": 14.07e6, "1.2965g": 1296.5e6, "-12.5K": -12_500, "1.448e+08": 144.8e6,
	} {
		hz, err := ParseHz(written)
		if again, _ := ParseHz(FormatHz(hz)); hz != want || again != want || err != nil {
			t.Errorf("%q is %v, then %v; %v", written, hz, again, err)
		}
	}
	for _, written := range []string{"", "M", "144,8M", "144.800.000", "NaN", "inf", "1e30"} {
		if hz, err := ParseHz(written); err == nil {
			t.Errorf("%q is %v", written, hz)
		}
	}
}

func TestADongleIsTunedClearOfItsSpikeAndEdges(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		var o Options
		for range 1 + random.IntN(6) {
			o.FrequenciesHz = append(o.FrequenciesHz, 144e6+12_500*float64(random.IntN(100)))
		}
		dongle, _, err := o.Dongle("", 0)
		if err != nil || slices.ContainsFunc(o.FrequenciesHz, func(hz float64) bool {
			away := math.Abs(hz - float64(dongle.CenterHz))
			return away < spikeClearanceHz || away > usableShare*float64(dongle.Rate)/2
		}) {
			t.Fatalf("%v gives %+v, %v", o.FrequenciesHz, dongle, err)
		}
	}
}

func TestTheDongleCorrectsWholePPMAndTheTunerTheRest(t *testing.T) {
	dongle, rest, _ := Options{CenterHz: new(400e6), PPM: 3.25}.Dongle("", 0)
	if tuning, _ := rest.Tuning(dongle.Band()); dongle.PPM != 3 || math.Round(tuning.OffsetsHz[0]) != -100 {
		t.Errorf("the dongle gets %d ppm, and the tuner %v", dongle.PPM, tuning.OffsetsHz)
	}
}

func TestWhatNoDongleCanDoIsRefused(t *testing.T) {
	for want, o := range map[string]Options{
		"cannot tune to 5000 MHz": {CenterHz: new(5e9)},
		"with its unit":           {FrequenciesHz: []float64{144.8}},
		"outside the I/Q":         {CenterHz: new(144e6), FrequenciesHz: []float64{146e6}},
	} {
		if _, _, err := o.Dongle("", 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
