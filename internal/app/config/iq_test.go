package config

import (
	"slices"
	"strings"
	"testing"
)

func TestWhatIsMeantForADongleIsNotInheritedByACard(t *testing.T) {
	file, err := parse("in = 'rtl_tcp:attic'\nrate = 2400000\ngain = 40\n[[radio]]\nfrequency = 144.8e6\n[[radio]]\nin = 'device:USB'\n")
	if err != nil {
		t.Fatal(err)
	}
	var dongle, card Radio
	flagged := Radio{Input: Input{In: "a.wav"}}
	if file.Fill(0, &dongle, nil) != nil || file.Fill(1, &card, nil) != nil || file.Fill(0, &flagged, []string{"in"}) != nil {
		t.Fatal("it does not fill")
	}
	if tuning, err := dongle.Tuning(dongle.In); err != nil || dongle.Rate != 2_400_000 || *tuning.GainDB != 40 || !slices.Equal(tuning.FrequenciesHz, []float64{144.8e6}) {
		t.Errorf("the dongle has %+v, %v", dongle, err)
	}
	for _, other := range []Radio{card, flagged} {
		if other.Rate != 0 || other.Gain != "" || other.Frequency != nil {
			t.Errorf("%s has %d Hz and %+v", other.In, other.Rate, other.SDR)
		}
	}
}

func TestABadSettingOfIQIsNamed(t *testing.T) {
	for want, sdr := range map[string]SDR{
		`--iq "s16" is unknown`:     {IQ: "S16"},
		`--center "2m band" is not`: {Center: "2m band"},
		`--gain is "loud"`:          {Gain: "loud"},
		`--ppm is "5000"`:           {PPM: "5000"},
		"over the limit of 16":      {IQ: "auto", Frequency: slices.Repeat([]string{"1k"}, 17)},
		"audio has only one":        {IQ: "off", Frequency: []string{"1k", "2k"}},
	} {
		if _, err := sdr.Tuning("-"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
