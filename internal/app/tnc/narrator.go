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

// A narrator tells the operator what a radio does.
type narrator struct {
	radio *radio
	sent  report.Lines

	toldMode, seenMode string
	keyedAt            time.Time // zero while unkeyed
	toldOfKeying       bool
}

func (t *TNC) newNarrator(r *radio) *narrator {
	// The log and the panel have their own account of what is sent.
	tell := func(_ time.Time, mode modem.Mode, line string) {
		t.options.Notices.Terminal.Info(fmt.Sprintf("%ssent %s: %s", t.label(r), mode, line))
	}
	return &narrator{radio: r, sent: report.Lines{Tell: tell}, toldMode: r.describeMode()}
}

// narrate serves the narrators of all radios until the station has stopped.
func narrate(subscription *station.Subscription, narrators []*narrator) error {
	for _, narrator := range narrators {
		defer narrator.sent.End()
	}
	take := func(event station.Event) error {
		if event.Sent {
			transcribe(&narrators[event.Radio].sent, event)
		}
		return nil
	}
	return follow(subscription, take, func() error {
		for _, narrator := range narrators {
			narrator.tick()
		}
		return nil
	})
}

func (n *narrator) tick() {
	now, status := time.Now(), n.radio.running.Status()
	if n.sent.Tick(now); !status.Keyed {
		n.sent.End()
	}
	n.followKeying(now, status)
	n.followTuning()
}

// followKeying tells of a long transmission only while there surely is one, and of its
// end only once the radio is surely unkeyed. A PTT that fails has its own messages.
func (n *narrator) followKeying(now time.Time, status station.Status) {
	switch log := n.radio.log; {
	case !status.Keyed:
		if n.toldOfKeying {
			log.Info(fmt.Sprintf("the transmission has ended after %.0f s", now.Sub(n.keyedAt).Seconds()))
		}
		n.keyedAt, n.toldOfKeying = time.Time{}, false
	case !status.Playing:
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
	mode := n.radio.describeMode()
	if mode == n.seenMode && mode != n.toldMode {
		n.toldMode = mode
		n.radio.log.Info("retuned to " + mode)
	}
	n.seenMode = mode
}
