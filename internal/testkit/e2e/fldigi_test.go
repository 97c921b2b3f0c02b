//go:build linux

package e2e

import (
	"context"
	"maps"
	"slices"
	"strings"
	"testing"

	"markspace/internal/testkit/fldigi"
	"markspace/internal/testkit/modemtest"
	"markspace/internal/testkit/peer"
	"markspace/modem"
	"markspace/modem/psk31"
)

// A busy machine makes gaps in fldigi's audio, so no other test runs beside this one.
func TestPSKWithFldigi(t *testing.T) {
	for _, program := range []string{"fldigi", "Xvfb", "pulseaudio", "parec"} {
		peer.Need(t, program)
	}
	if ranInOwnNetwork(t) {
		return
	}
	const text = "CQ de N0CALL pse k "
	fromUs := func(s modem.Settings) pskExchange {
		return func(far *fldigi.Fldigi) (string, error) {
			return far.Decode(s, modemtest.Send(Must(psk31.NewTransmitter(s, fldigi.Rate)), 0, text+text))
		}
	}
	left := map[string]pskExchange{
		"our QPSK31": fromUs(modem.Settings{Mode: modem.QPSK31, ToneHz: 1200}),
		"our PSK63":  fromUs(modem.Settings{Mode: modem.PSK31, ToneHz: 1500, Baud: 62.5}),
		"fldigi's QPSK125": func(far *fldigi.Fldigi) (string, error) {
			s := modem.Settings{Mode: modem.QPSK31, Baud: 125} // the quickest to wait for
			audio, err := far.Encode(s, text+text)
			return modemtest.Hear(Must(psk31.NewReceiver(s, fldigi.Rate)), audio).Text(), err
		},
	}
	// Now and then fldigi goes deaf at a change of modem. No number of fresh starts mends a wrong code or sense.
	const mostStarts = 4
	for start := 0; start < mostStarts && len(left) > 0; start++ {
		exchangePSK(t, left, strings.TrimSpace(text))
	}
	for name := range left {
		t.Errorf("%s was never copied", name)
	}
}

// A pskExchange sends text one way or the other, and returns what was copied.
type pskExchange func(*fldigi.Fldigi) (string, error)

// exchangePSK starts fldigi, and deletes the exchanges that succeed.
func exchangePSK(t *testing.T, exchanges map[string]pskExchange, want string) {
	ctx, cancel := context.WithTimeout(t.Context(), Patience)
	defer cancel()
	far, err := fldigi.Start(ctx, t.TempDir())
	defer far.Stop()
	if err != nil {
		t.Log(err)
		return
	}
	for _, name := range slices.Sorted(maps.Keys(exchanges)) {
		if copied, err := exchanges[name](far); err == nil && strings.Contains(copied, want) {
			delete(exchanges, name)
		} else {
			t.Logf("%s was copied as %q; %v", name, copied, err)
		}
	}
}
