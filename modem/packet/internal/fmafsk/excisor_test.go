package fmafsk

import (
	"slices"
	"testing"

	"markspace/internal/dsp"
	"markspace/internal/testkit/channel"
)

// The widest and the narrowest senders are the likeliest to pass for a neighbour or a birdie.
func TestASenderIsNotTakenForInterference(t *testing.T) {
	const rate, seconds = 24_000, 4
	for _, sender := range []channel.FMSender{
		{DeviationHz: 1500, PreEmphasis: true},
		{DeviationHz: 1500, PreEmphasis: true, OffsetHz: 75}, // between two bins
		{DeviationHz: 5000, OffsetHz: 3000},
	} {
		iq := channel.AddIQNoise(channel.Seeded(2), sender.Modulate(randomTones(seconds, rate), rate), rate, 3)
		d := newDemodulator(rate)
		for block := range slices.Chunk(iq, 100) {
			if d.Demodulate(block); slices.Contains(d.excisor.spoilt[:], true) {
				t.Fatalf("%+v is being cut", sender)
			}
		}
	}
}

func TestABirdieIsCutOutForAsLongAsItIsThere(t *testing.T) {
	const rate = 24_000
	birdie := channel.FMSender{OffsetHz: -2345}.Modulate(channel.Silence(2, rate), rate)
	d, noise := newDemodulator(rate), channel.AddIQNoise(channel.Seeded(3), make([]complex64, 3*rate), rate, 20)
	iq := slices.Clone(noise)
	for i, sample := range birdie {
		iq[i] += sample
	}
	var heard []complex64
	for block := range slices.Chunk(iq, 100) {
		d.Demodulate(block)
		heard = append(heard, d.excisor.output...)
	}
	// change is how much of the noise has been changed in a quarter of a second, in dB.
	change := func(seconds float64) float64 {
		var changed, all float32
		for i := int(seconds * rate); i < int((seconds+0.25)*rate); i++ {
			changed, all = changed+dsp.Power(heard[i]-noise[i]), all+dsp.Power(noise[i])
		}
		return dsp.PowerToDB(float64(changed / all))
	}
	if first, known, gone := change(0.1), change(1.5), change(2.7); first < 15 || known > -10 || gone > -100 {
		t.Errorf("the output differs from the noise by %.0f dB at first, %.0f dB later, and %.0f dB without the birdie", first, known, gone)
	}
}
