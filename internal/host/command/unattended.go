package command

import (
	"time"

	"markspace/internal/ax25"
	"markspace/internal/station"
)

// idPeriod keeps a digipeater within a rule of identifying every ten minutes.
const idPeriod = 9*time.Minute + 30*time.Second

// unattended is the state of the beacon and the digipeater.
type unattended struct {
	beaconFrom time.Time // when the wait for the next beacon began; zero: now
	beaconDone bool      // BEACON AFTER has been sent, and nothing heard since
	idDue      time.Time // zero unless we have digipeated since the last one
}

// Event digipeats, and restarts the wait for a quiet channel.
func (t *tnc) Event(now time.Time, event station.Event) {
	if event.Frame == nil || event.Sent {
		return
	}
	if t.beacon.after {
		t.beaconFrom, t.beaconDone = now, false
	}
	frame, err := ax25.Parse(event.Frame.Data)
	if err != nil {
		return
	}
	// A repaired frame might be wrong, and repeating it would give it a good check sequence.
	if hop := frame.NextHop(); !event.Frame.Repaired && t.isOursToRepeat(frame) {
		repeated := ax25.Repeat(event.Frame.Data, hop)
		err := t.Station.OfferFrame(repeated, nil)
		if t.WarnUnsent("a frame to be digipeated", err); err == nil && t.idDue.IsZero() {
			t.idDue = now.Add(idPeriod)
		}
	}
}

func (t *tnc) isOursToRepeat(frame ax25.Frame) bool {
	hop := frame.NextHop()
	if !t.digipeat || t.mayTransmit() != nil || hop == len(frame.Via) || frame.From == t.myCall {
		return false
	}
	next := frame.Via[hop].Address
	return next == t.myCall || next == t.myAlias && next.Call != ""
}

// Tick sends the beacon and the identification when they are due. One that
// cannot be sent is skipped.
func (t *tnc) Tick(now time.Time) {
	if t.beaconFrom.IsZero() {
		t.beaconFrom = now
	}
	if t.beacon.count > 0 && !t.beaconDone && now.Sub(t.beaconFrom) >= t.beacon.span(longUnit) {
		t.beaconFrom, t.beaconDone = now, t.beacon.after
		if t.bText != "" {
			t.WarnUnsent("the beacon", t.sendUI(t.Station.Writer, ax25.Address{Call: "BEACON"}, []byte(t.bText)))
		}
	}
	if !t.idDue.IsZero() && now.After(t.idDue) {
		t.idDue = time.Time{}
		if t.hID {
			t.WarnUnsent("the identification", t.sendID())
		}
	}
}

func (t *tnc) restartBeacon() error {
	t.beaconFrom, t.beaconDone = time.Time{}, false
	return nil
}

// sendID names the station, with /R for "relay" as a TNC-2 has it.
func (t *tnc) sendID() error {
	return t.sendUI(t.Station.Writer, ax25.Address{Call: "ID"}, []byte(t.myCall.String()+"/R"))
}
