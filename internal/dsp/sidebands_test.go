package dsp

import (
	"math"
	"testing"
)

func TestASidebandHoldsItsOwnTonesAndNoOthers(t *testing.T) {
	for _, rate := range []float64{8000, 44100, 192000} {
		const toneHz = -1234.5
		bank := NewSidebandBank(rate, 6000)
		own, mirror := bank.Sideband(toneHz-1000), bank.Sideband(-toneHz-1000)
		var wanted, unwanted []float32
		for tone := NewOscillator(toneHz, rate); float64(len(wanted)) < bank.AudioRate(); {
			var values []float32
			for len(values) < bank.Room() {
				z := tone.Next()
				values = append(values, real(z), imag(z))
			}
			bank.Analyse(values)
			wanted, unwanted = append(wanted, own.Audio()...), append(unwanted, mirror.Audio()...)
		}
		// The tone comes out on time and without a seam, once the click of its start has passed.
		for i := len(wanted) / 10; i < len(wanted); i++ {
			want := real(Phasor((toneHz - own.DialHz()) * float64(i) / bank.AudioRate()))
			if math.Abs(float64(wanted[i])-want) > 1e-3 || Fabs(unwanted[i]) > 1e-3 {
				t.Fatalf("%g Hz, sample %d: %g and %g, want %g and 0", rate, i, wanted[i], unwanted[i], want)
			}
		}
	}
}
