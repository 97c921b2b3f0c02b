package identify

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"markspace/internal/dsp"
	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/internal/testkit/peer"
	"markspace/modem"
	"markspace/modem/psk31"
)

// pskKinds are all but plain PSK31, as the search names them.
var pskKinds = []modem.Settings{
	{Mode: modem.PSK31, ToneHz: 620, Baud: 62.5},
	{Mode: modem.PSK31, ToneHz: 1700, Baud: 125},
	{Mode: modem.QPSK31, ToneHz: 2410},
	{Mode: modem.QPSK31, ToneHz: 1130, Baud: 62.5},
	{Mode: modem.QPSK31, ToneHz: 3000, Baud: 125},
}

// sendPSK sends text that lasts about so many seconds, after idling for lead.
func sendPSK(s modem.Settings, rate int, lead time.Duration, seconds float64) (audio []float32, text string) {
	const symbolsPerChar = 8
	text = strings.ToLower(channel.Groups(channel.Seeded(1), int(seconds*s.PSKBaud()/symbolsPerChar)))
	return modemtest.Send(modemtest.Must(psk31.NewTransmitter(s, rate)), lead, text), text
}

// Long idling is two tones, which must not pass for FSK, nor for the wrong kind of PSK.
func TestEveryKindOfPSKIsFoundFromItsFirstLetter(t *testing.T) {
	t.Parallel()
	peer.SkipIfShort(t)
	for _, kind := range pskKinds {
		for name, c := range map[string]struct {
			snr      float64 // at 31.25 Bd
			lead     time.Duration
			rate     int
			mirrored bool
		}{
			"strong":     {snr: 40, lead: 4 * time.Second, rate: testRate},
			"weak, fast": {snr: -8, rate: testRate - 24, mirrored: true},
		} {
			t.Run(fmt.Sprint(kind.Mode, " at ", kind.PSKBaud(), " ", name), func(t *testing.T) {
				sent := kind
				sent.Reverse, sent.ToneHz = c.mirrored, kind.ToneHz*float64(c.rate)/testRate
				audio, text := sendPSK(sent, c.rate, c.lead, 5)
				heard := hear(modem.Settings{}, testRate, inNoise(c.snr+dsp.PowerToDB(kind.PSKBaud()/modem.PSK31Baud), pause(1), audio))
				heard.wantFound(t, kind)
				if heard.wantText(t, text); len(heard.found) == 1 && heard.found[0].Baud != kind.Baud {
					t.Errorf("the rate is given as %g, want %g", heard.found[0].Baud, kind.Baud)
				}
			})
		}
	}
}

func TestAGivenRateNarrowsTheSearchForPSK(t *testing.T) {
	peer.SkipIfShort(t)
	slow, _ := sendPSK(pskKinds[2], testRate, 0, 4)
	fast, text := sendPSK(pskKinds[0], testRate, 0, 4)
	heard := hear(modem.Settings{Baud: 62.5}, testRate, inNoise(10, slices.Concat(slow, fast)))
	heard.wantFound(t, pskKinds[0])
	heard.wantText(t, text)
}

// These are keyed at a rate of PSK, so their power pulses as its does.
func TestOtherKeyingAtARateOfPSKIsNotTakenForIt(t *testing.T) {
	t.Parallel()
	peer.SkipIfShort(t)
	for name, audio := range map[string][]float32{
		"Morse":      send(modem.Settings{Mode: modem.CW, WPM: 37.5}, call),
		"ASCII":      sendText(modem.Settings{Mode: modem.ASCII, Baud: 125, StopBits: 1}, testRate, strings.Repeat(call, 3), 6),
		"MSK":        channel.KeyedTones(channel.Seeded(1), 7, testRate, 125, 1000, 1062.5),
		"four tones": channel.KeyedTones(channel.Seeded(1), 7, testRate, 31.25, 1000, 1031.25, 1062.5, 1093.75),
	} {
		for _, found := range hear(modem.Settings{}, testRate, inNoise(20, audio)).found {
			if found.Mode == modem.PSK31 || found.Mode == modem.QPSK31 {
				t.Errorf("%s was taken for %v", name, found)
			}
		}
	}
}
