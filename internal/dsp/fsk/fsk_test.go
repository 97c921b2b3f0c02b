package fsk

import (
	"math"
	"strings"
	"testing"

	"markspace/internal/dsp"
	"markspace/internal/testkit/channel"
)

func TestBranchHasItsWidthAtAnyTone(t *testing.T) {
	const rate, widthHz = 8000, 50
	for _, toneHz := range []float64{400, 2125, 3700} {
		for offsetHz, want := range map[float64]float64{0: 1, -widthHz / 2: 0.5, widthHz / 2: 0.5} {
			branch, tone := NewBranch(toneHz, widthHz, rate), dsp.NewOscillator(toneHz+offsetHz, rate)
			var power float64
			for range 4 * rate {
				power += branch.Power(real(tone.Next())) / (4 * rate)
			}
			if math.Abs(power-want) > 0.05 {
				t.Errorf("%g Hz off a tone of %g Hz: power %.2f, want %g", offsetHz, toneHz, power, want)
			}
		}
	}
}

func TestBitsComeThroughWithTheClockOff(t *testing.T) {
	for _, signal := range []struct{ markHz, spaceHz, baud, rate float64 }{
		{2125, 2295, 45.45, 8000}, {1600, 1800, 300, 11025}, {1200, 2200, 1200, 48000}, {1200, 2200, 1200, 9600},
	} {
		random := channel.Seeded(1)
		sent := make([]byte, 600)
		for i := range sent {
			sent[i] = "01"[random.IntN(2)]
		}
		demodulator := NewDemodulator(signal.markHz, signal.spaceHz, signal.baud, signal.rate)
		clock := NewClock(signal.baud*1.003, signal.rate)
		toneHz := map[byte]float64{'1': signal.markHz, '0': signal.spaceHz}
		var turns float64
		var got []byte
		for bit := 0.0; int(bit) < len(sent); bit += signal.baud / signal.rate {
			turns += toneHz[sent[int(bit)]] / signal.rate
			if mean, ended := clock.Next(demodulator.Next(float32(real(dsp.Phasor(turns))))); ended && mean > 0 {
				got = append(got, '1')
			} else if ended {
				got = append(got, '0')
			}
		}
		if !strings.Contains(string(got), string(sent[50:590])) {
			t.Errorf("%+v:\nsent %s\ngot  %s", signal, sent, got)
		}
	}
}
