package modemtest

import (
	"math"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/modem"
)

// A Sweep is a transmission of text, and the receivers that must copy it.
type Sweep struct {
	New      func(modem.Settings, int) (modem.Receiver, error)
	Settings modem.Settings
	Plain    []modem.Design // the floor that the best design must reach

	Signal []float32 // clean
	Text   string    // what it says

	Rig      channel.Rig // its SNR is swept
	LimitSNR float64     // dB in 3 kHz, where the best design makes some errors
}

// TestSweep raises the signal from the mode's limit until there is no noise at
// all, through each of the rig's effects. The best receiver's errors must never
// rise on the way, never exceed a plain receiver's, and end at none. With -short
// it takes fewer steps.
func TestSweep(t *testing.T, s Sweep) {
	aboveLimit := []float64{0, 4, 10, 20, 35, 60, channel.NoNoise} // dB
	if testing.Short() {
		aboveLimit = []float64{10, channel.NoNoise}
	}
	for _, effect := range channel.Effects {
		t.Run(effect.Name, func(t *testing.T) {
			t.Parallel()
			rig, fewest := s.Rig, math.Inf(1)
			for _, step := range aboveLimit {
				rig.SNR = s.LimitSNR + step
				// The same seed gives the same noise at each step, only weaker.
				audio := channel.Normalize(effect.Apply(channel.Seeded(1), s.Signal, rig), 0.5)
				copied, errors := s.copy(modem.Best, audio)
				if errors > fewest {
					t.Errorf("at %g dB errors rise from %.1f to %.1f %%: %q", rig.SNR, fewest, errors, copied)
				}
				fewest = min(fewest, errors)
				if errors > 0 {
					s.expectNoPlainReceiverBetter(t, audio, rig.SNR, errors)
				}
				if errors > 0 && step == channel.NoNoise {
					t.Errorf("with no noise, copied %q, want %q", copied, s.Text)
				}
			}
		})
	}
}

func (s Sweep) expectNoPlainReceiverBetter(t *testing.T, audio []float32, snr, bestErrors float64) {
	t.Helper()
	for _, design := range s.Plain {
		if _, errors := s.copy(design, audio); errors < bestErrors {
			t.Errorf("at %g dB best has %.1f %% errors, and %s only %.1f", snr, bestErrors, design, errors)
		}
	}
}

func (s Sweep) copy(design modem.Design, audio []float32) (text string, errorPercent float64) {
	s.Settings.Design = design
	text = Hear(Must(s.New(s.Settings, s.Rig.Rate)), audio).Text()
	return text, channel.ErrorPercent(s.Text, text)
}
