package packet

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"markspace/modem"
)

func TestFrameDescribesItsSender(t *testing.T) {
	const rate = 48000
	for _, sender := range []modem.Settings{
		{Mode: modem.AFSK1200, MarkHz: 1225, SpaceHz: 2170, Baud: 1212},
		{Mode: modem.AFSK300, MarkHz: 1620, SpaceHz: 1820, Baud: 299},
		{Mode: modem.G3RUH9600, Baud: 9630},
	} {
		for _, flags := range []int{20, 90} {
			t.Run(fmt.Sprint(sender.Mode, "/", flags), func(t *testing.T) {
				sent, quiet := someFrames(1, 2), make([]float32, rate)
				audio := noisy(slices.Concat(quiet, transmit(sender, rate, flags, sent...), quiet), rate, 25)
				heard := receive(modem.Settings{Mode: sender.Mode}, rate, audio)
				wantFrames(t, heard, sent, len(sent))
				want := func(name string, got, value, within float64) {
					if math.Abs(got-value) > within {
						t.Errorf("%s is %.1f, want %.1f ± %.1f", name, got, value, within)
					}
				}
				first := heard[0]
				want("mark", first.MarkHz, sender.MarkHz, 8)
				want("space", first.SpaceHz, sender.SpaceHz, 8)
				want("rate", first.Baud, sender.Baud, sender.Baud/1000)
				bits := float64(8 * (len(first.Data) + 4)) // with the check sequence and two flags
				want("bits", first.Seconds*sender.Baud, bits, bits/25)
				// The receiver may miss the first ten flags, but must never count too many.
				want("flags before the first frame", first.LeadSeconds*sender.Baud/8, float64(flags)-5, 5)
				want("lead of the second frame", heard[1].LeadSeconds, 0, 0)
			})
		}
	}
}
