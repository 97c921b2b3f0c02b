package psk31

import (
	"fmt"
	"strings"
	"testing"

	"markspace/internal/dsp"
	"markspace/internal/testkit/channel"
	"markspace/modem"
)

// An errorTrial is one column of the table in docs/psk31.md.
type errorTrial struct {
	name          string
	path          *channel.SkyPath // nil for a steady one
	snr           float64          // dB in 3 kHz, at 31.25 Bd
	mostOffsetHz  float64
	transmissions int
}

// percentWrong gives a faster signal as much more power as it has bandwidth.
func (e errorTrial) percentWrong(s modem.Settings) (mean float64) {
	snr := e.snr + dsp.PowerToDB(s.PSKBaud()/baud)
	for seed := range e.transmissions {
		random := channel.Seeded(uint64(seed))
		text := strings.ToLower(channel.Groups(random, 200))
		audio := channel.Mistune(send(s, testRate, text), testRate, e.mostOffsetHz*(2*random.Float64()-1), 0)
		if e.path != nil {
			audio = e.path.Fade(random, audio, testRate)
		}
		copied := receive(s, testRate, channel.AddNoise(random, audio, testRate, signalPower, snr)).Text()
		mean += channel.ErrorPercent(text, copied) / float64(e.transmissions)
	}
	return mean
}

// BenchmarkErrorRates measures the table in docs/psk31.md.
func BenchmarkErrorRates(b *testing.B) {
	for _, mode := range []modem.Mode{modem.PSK31, modem.QPSK31} {
		for _, rate := range []float64{baud, 2 * baud, 4 * baud} {
			for _, trial := range []errorTrial{
				{"-12dB", nil, -12, 20, 10},
				{"-13dB", nil, -13, 20, 10},
				{"-14dB", nil, -14, 20, 10},
				{"-15dB", nil, -15, 20, 10},
				{"moderate", &channel.Moderate, 0, 20, 10},
				{"flutter", &channel.Flutter, 20, 5, 4},
			} {
				b.Run(fmt.Sprintf("%s/%gBd/%s", mode, rate, trial.name), func(b *testing.B) {
					var wrong float64
					for b.Loop() {
						wrong = trial.percentWrong(modem.Settings{Mode: mode, Baud: rate})
					}
					b.ReportMetric(wrong, "%wrong")
				})
			}
		}
	}
}
