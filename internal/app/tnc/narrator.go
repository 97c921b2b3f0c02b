package tnc

import (
	"fmt"
	"time"

	"markspace/internal/app/report"
	"markspace/internal/station"
	"markspace/modem"
)

// longTransmission is more than the usual packet takes. Frames are told only
// at the end of theirs, and an over that idles has no text to tell.
const longTransmission = 5 * time.Second

// A narrator tells the operator what the station does.
type narrator struct {
	tnc  *TNC
	sent report.Lines

	toldMode, seenMode string
	keyedAt            time.Time // zero while unkeyed
	toldOfKeying       bool
}

func (t *TNC) newNarrator() *narrator {
	// The log and the panel have their own account of what is sent.
	tell := func(_ time.Time, mode modem.Mode, line string) {
		t.options.Notices.Terminal.Info(fmt.Sprintf("sent %s: %s", mode, line))
	}
	return &narrator{tnc: t, sent: report.Lines{Tell: tell}, toldMode: t.describeMode()}
}

func (n *narrator) take(event station.Event) error {
	transcribe(&n.sent, event)
	return nil
}

func (n *narrator) tick() error {
	now, keyed := time.Now(), n.tnc.station.Status().Keyed
	if n.sent.Tick(now); !keyed {
		n.sent.End()
	}
	n.followKeying(now, keyed)
	n.followTuning()
	return nil
}

func (n *narrator) followKeying(now time.Time, keyed bool) {
	switch log := n.tnc.options.Logger; {
	case !keyed:
		if n.toldOfKeying {
			log.Info(fmt.Sprintf("the transmission has ended after %.0f s", now.Sub(n.keyedAt).Seconds()))
		}
		n.keyedAt, n.toldOfKeying = time.Time{}, false
	case n.keyedAt.IsZero():
		n.keyedAt = now
	case !n.toldOfKeying && now.Sub(n.keyedAt) >= longTransmission:
		n.toldOfKeying = true
		log.Info(fmt.Sprintf("transmitting for %v so far", longTransmission))
	}
}

// followTuning waits for the settings to rest, since dragging across the
// waterfall changes them many times.
func (n *narrator) followTuning() {
	mode := n.tnc.describeMode()
	if mode == n.seenMode && mode != n.toldMode {
		n.toldMode = mode
		n.tnc.options.Logger.Info("retuned to " + mode)
	}
	n.seenMode = mode
}
