package station_test

import (
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/station"
	"markspace/internal/station/modes"
	"markspace/internal/station/skim"
	"markspace/internal/station/spots"
	"markspace/internal/station/stationtest"
	"markspace/modem"
)

var bandSignals = []modem.Settings{
	1: {Mode: modem.RTTY, MarkHz: 1445, SpaceHz: 1275, Baud: 50},
	2: {Mode: modem.CW, ToneHz: 812, WPM: 27},
	3: {Mode: modem.NAVTEX, MarkHz: 1085, SpaceHz: 915},
}

// startSkimming also returns the settings of the latest transmitter.
func startSkimming(t *testing.T) (*stationtest.Rig, *modem.Settings) {
	var latest modem.Settings
	return stationtest.Start(t, modem.Settings{}, stationtest.Skimming(bandSignals[1:]...), func(config *station.RadioConfig, _ *stationtest.Air) {
		pretend := config.Transmitter.NewTransmitter
		config.Transmitter.NewTransmitter = func(s modem.Settings, rate int) (modem.Transmitter, error) {
			if latest = s; modes.CanSend(s.Mode) != nil {
				return nil, modes.CanSend(s.Mode)
			}
			return pretend(s, rate)
		}
	}), &latest
}

func TestOnlyAPickedSignalIsAnsweredAndOnItsOwnTones(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		rig, latest := startSkimming(t)
		for _, step := range []struct {
			pick    int
			refusal string
		}{{0, "pick a signal"}, {1, ""}, {3, "only received"}, {2, ""}, {0, "pick a signal"}} {
			errPick := rig.Pick(step.pick)
			*latest = modem.Settings{}
			err := errors.Join(errPick, rig.SendText(t.Context(), "K"), rig.EndText(t.Context()))
			time.Sleep(time.Second) // of the bubble, for the over to end
			synctest.Wait()
			if step.refusal == "" && (err != nil || *latest != bandSignals[step.pick].WithDefaults()) ||
				step.refusal != "" && (err == nil || !strings.Contains(err.Error(), step.refusal) || latest.Mode != "") {
				t.Errorf("signal %d is answered with %+v, %v", step.pick, *latest, err)
			}
		}
		if rig.Settings() != (modem.Settings{}) {
			t.Errorf("the search has become %+v", rig.Settings())
		}
	})
}

func TestASearchForAnotherModeLetsGoOfThePick(t *testing.T) {
	rig, _ := startSkimming(t)
	if err := errors.Join(rig.Pick(1), rig.Tune(modem.Settings{Mode: modem.RTTY})); err != nil || !rig.IsPicking() {
		t.Errorf("its own mode has not kept it: %v", err)
	}
	if err := rig.Tune(modem.Settings{Mode: modem.CW}); err != nil || rig.IsPicking() {
		t.Errorf("another mode has kept it: %v", err)
	}
	if err := stationtest.Start(t, modem.Settings{}).Pick(1); !errors.Is(err, station.ErrNotSkimming) {
		t.Errorf("without --all, got %v", err)
	}
}

func TestEachSubscriberGetsItsOwnPartOfABand(t *testing.T) {
	rig, _ := startSkimming(t)
	wanted := map[*station.Subscription]int{
		rig.Subscribe("radio"): 1, rig.Station.Subscribe("station"): 1, rig.Station.SubscribeToAll("records"): 3, rig.Station.SubscribeToSpots("spots"): 1,
	}
	out := rig.Input.Sink.(skim.Sink)
	out.Char(modem.Char{Text: "A", Signal: 1})
	out.Report(skim.Report{Line: &skim.Line{}, OnAir: true})
	out.Report(skim.Report{Spot: &spots.Spot{}, OnAir: true})
	out.Report(skim.Report{Spot: &spots.Spot{}})
	for subscription, want := range wanted {
		if got := len(subscription.Events); got != want {
			t.Errorf("got %d events, want %d", got, want)
		}
	}
}
