//go:build linux

package e2e

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"markspace/internal/testkit/fldigi"
	"markspace/internal/testkit/modemtest"
	"markspace/internal/testkit/peer"
	"markspace/modem"
	"markspace/modem/psk31"
)

func TestPSKWithFldigi(t *testing.T) {
	t.Parallel()
	for _, program := range []string{"fldigi", "Xvfb", "pulseaudio", "parec"} {
		peer.Need(t, program)
	}
	if ranInOwnNetwork(t) {
		return
	}
	if os.Getenv(inOwnNetwork) == "" {
		peer.Missing(t, "a network namespace, without which fldigi would look for the rig programs of this machine,")
	}
	// A busy machine makes gaps in fldigi's audio, and now and then it goes deaf
	// at a change of modem. No number of fresh starts mends a wrong code or sense.
	const mostStarts = 3
	var err error
	for range mostStarts {
		if err = exchangePSK(t); err == nil {
			return
		}
		t.Log(err)
	}
	t.Error(err)
}

func exchangePSK(t *testing.T) error {
	const text = "CQ de N0CALL pse k"
	ctx, cancel := context.WithTimeout(t.Context(), Patience)
	defer cancel()
	far, err := fldigi.Start(ctx, t.TempDir())
	defer far.Stop()
	if err != nil {
		return err
	}
	for _, s := range []modem.Settings{{Mode: modem.QPSK31, ToneHz: 1200}, {Mode: modem.PSK31, ToneHz: 1500, Baud: 62.5}} {
		copied, err := far.Decode(s, modemtest.Send(Must(psk31.NewTransmitter(s, fldigi.Rate)), 0, text))
		if err != nil || !strings.Contains(copied, text) {
			return errors.Join(err, fmt.Errorf("of our %s at %g Bd fldigi copied %q", s.Mode, s.PSKBaud(), copied))
		}
	}
	s := modem.Settings{Mode: modem.QPSK31, Baud: 125} // the quickest to wait for
	audio, err := far.Encode(s, text)
	if copied := modemtest.Hear(Must(psk31.NewReceiver(s, fldigi.Rate)), audio).Text(); err != nil || !strings.Contains(copied, text) {
		return errors.Join(err, fmt.Errorf("of fldigi's QPSK125 we copied %q", copied))
	}
	return nil
}
