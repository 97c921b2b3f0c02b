package channel

import (
	"math"
	"slices"
	"testing"

	"markspace/internal/dsp"
)

const rigRate = 8000

func TestBandPassIsAsWideAsAsked(t *testing.T) {
	for hz, want := range map[float64]float64{1000: 1, 950: math.Sqrt2 / 2, 1050: math.Sqrt2 / 2} {
		near(t, "the amplitude", amplitudeAt(hz, BandPass(tone(hz, 2, rigRate), rigRate, 1000, 100), rigRate), want, 0.1)
	}
}

func TestGainControlLiftsWhatFollowsALoudSignal(t *testing.T) {
	faint := Normalize(tone(1000, 1, rigRate), 0.01)
	levelled := GainControl(slices.Concat(tone(1000, 1, rigRate), faint), rigRate, 0.05)[rigRate:]
	near(t, "the amplitude a time constant later", amplitudeAt(1000, levelled[360:440], rigRate), 0.01*math.E, 0.15)
	near(t, "the amplitude in the end", amplitudeAt(1000, levelled[rigRate/2:rigRate*3/4], rigRate), 1, 0.02)
}

func TestHumMakesSidebands(t *testing.T) {
	hummed := Hum(tone(1000, 2, rigRate), rigRate, 60)
	for _, hz := range []float64{880, 940, 1060, 1120} {
		if level := 2 * dsp.PowerToDB(amplitudeAt(hz, hummed, rigRate)); level < -20 || level > -10 {
			t.Errorf("the sideband at %g Hz is at %.1f dB", hz, level)
		}
	}
}

func TestBackwaveFillsTheGaps(t *testing.T) {
	near(t, "the amplitude", amplitudeAt(700, Backwave(Silence(1, rigRate), rigRate, 700, -40), rigRate), 0.01, 0.01)
}

func TestReverberationHasItsEnergyAndDiesAway(t *testing.T) {
	click := Silence(1, rigRate)
	click[0] = 1
	heard := Reverberate(Seeded(1), click, rigRate, -6, 0.3)
	near(t, "the echoes' energy", MeanPower(heard[1:])*rigRate, 0.25, 0.15)
	if late := MeanPower(heard[rigRate/4:]) * rigRate; late > 1e-4 {
		t.Errorf("energy %g is left after 0.25 s", late)
	}
}

func TestCodecNoiseComesJustBeforeTheSignalAndHidesUnderIt(t *testing.T) {
	clean := slices.Concat(Silence(1, rigRate), tone(1000, 4, rigRate))
	residue := Codec(Seeded(1), clean, rigRate, 1000, -20)
	for i := range residue {
		residue[i] -= clean[i]
	}
	near(t, "the noise", MeanPower(residue[rigRate:]), TonePower/100, 0.15)
	if early, preEcho := MeanPower(residue[:rigRate/2]), MeanPower(residue[rigRate/2:rigRate]); early != 0 || preEcho == 0 {
		t.Errorf("the power is %g long before the signal, and %g just before it", early, preEcho)
	}
}

func TestClippingSquaresATone(t *testing.T) {
	near(t, "the amplitude", amplitudeAt(130, Clip(tone(130, 1, rigRate), 40), rigRate), 4/math.Pi, 0.01)
}

func TestLoseSamplesLosesItsShare(t *testing.T) {
	near(t, "the seconds left", float64(len(LoseSamples(Seeded(1), Silence(110, rigRate), rigRate, 0.1, 1)))/rigRate, 100, 0.01)
}

func TestEachEffectIsSeededAndUnlikeTheOthers(t *testing.T) {
	rig := Rig{Rate: rigRate, CentreHz: 1000, WidthHz: 100, Power: TonePower, SNR: 20}
	var seen [][]float32
	for _, effect := range Effects {
		heard := effect.Apply(Seeded(1), tone(1000, 0.2, rigRate), rig)
		if !slices.Equal(heard, effect.Apply(Seeded(1), tone(1000, 0.2, rigRate), rig)) {
			t.Errorf("%s gives other audio from the same seed", effect.Name)
		}
		if slices.ContainsFunc(seen, func(other []float32) bool { return slices.Equal(heard, other) }) {
			t.Errorf("%s gives the same audio as an earlier effect", effect.Name)
		}
		seen = append(seen, heard)
	}
}
