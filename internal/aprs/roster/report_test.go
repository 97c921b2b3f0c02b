package roster

import (
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"
	"time"

	"markspace/modem"
)

// expect wants advice that fits a pattern for each call that is named, and for "us", and no other.
func (l *listener) expect(t *testing.T, want map[string]string) {
	t.Helper()
	survey := l.Survey(MaxStations)
	got := map[string][]string{}
	for call := range want {
		got[call] = nil // so that one which was never heard is missed
	}
	got["us"] = survey.Advice
	for _, station := range survey.Stations {
		if station.Transmitter != nil {
			got[station.Call] = station.Transmitter.Advice
		}
	}
	for call, advice := range got {
		pattern, faulty := want[call]
		if faulty != (len(advice) > 0) || faulty && (len(advice) != 1+strings.Count(pattern, "\n") || !regexp.MustCompile(pattern).MatchString(strings.Join(advice, "\n"))) {
			t.Errorf("%s is told %q, want %q", call, advice, pattern)
		}
	}
}

// round has N0CALL-1 and the next stations send a frame each.
func (l *listener) round(stations int, changes ...func(*modem.Frame)) {
	for number := range stations {
		l.hear(fmt.Sprintf("N0CALL-%d>APRS:hi", number+1), changes...)
	}
}

func louder(f *modem.Frame) { f.Level += 9 }

func TestAdviceTakesThreeClearFramesThatAgree(t *testing.T) {
	slow := func(f *modem.Frame) { f.LeadSeconds = 0.8 }
	l := listen(modem.AFSK1200, nil)
	for range 2 {
		l.round(1, slow)
		l.round(1, slow, func(f *modem.Frame) { f.Repaired = true })
		l.round(1, slow, func(f *modem.Frame) { f.SNR = 3 })
		l.round(1, func(f *modem.Frame) { f.LeadSeconds = 0 }) // behind another frame
	}
	l.expect(t, nil)
	l.round(1, slow)
	l.expect(t, map[string]string{"N0CALL-1": "800 ms.*TXDELAY"})
	for range 4 {
		l.round(1)
	}
	l.expect(t, nil)
}

func TestTurningOurVolumeBlamesNobody(t *testing.T) {
	l := listen(modem.AFSK1200, nil)
	for range 4 {
		l.round(6)
	}
	for range 2 * keptReadings { // one busy station is heard long before the others are again
		l.round(1, louder)
		l.expect(t, nil)
	}
	for range 4 {
		l.round(5, louder)
		l.expect(t, nil)
	}
	// One that is louder than all these is still found out, and one that has gone silent is not blamed.
	for range 3 {
		l.now = l.now.Add(10 * time.Minute)
		l.hear("N0CALL>APRS:hi", louder, louder)
		l.round(5, louder)
	}
	l.expect(t, map[string]string{"N0CALL": "9 dB louder"})
}

func TestWhatAllStationsShareIsOurs(t *testing.T) {
	ours := func(f *modem.Frame) { f.Tilt, f.Baud, f.MarkHz, f.SpaceHz = f.Tilt-10, 1224, 1224, 2244 }
	l := listen(modem.AFSK1200, nil)
	for range 3 {
		l.round(1, ours)
	}
	l.expect(t, map[string]string{"N0CALL-1": "10 dB too weak.*may be our own.*\n.*2.0% fast.*may be our own"})
	const blame = "-10 dB.*our receiver's.*\n.*[+]2.0%.*our sound card's"
	l.round(3, ours)
	l.expect(t, map[string]string{"us": blame})
	for range 3 {
		l.round(4, ours)
		l.hear("N0CALL>APRS:with pre-emphasis", ours, func(f *modem.Frame) { f.Tilt += 5.3 })
	}
	l.expect(t, map[string]string{"us": blame})
}

func TestStationsThatClipOurInputSetNoStandardOfTilt(t *testing.T) {
	l := listen(modem.AFSK1200, nil)
	for range 3 {
		l.round(4, func(f *modem.Frame) { f.Level = 0 })
		l.hear("N0CALL>APRS:hi", func(f *modem.Frame) { f.Level, f.Tilt = -3, -5.3 })
	}
	l.expect(t, nil)
}

func TestAFigureThatIsNoNumberIsLeftOut(t *testing.T) {
	l := listen(modem.AFSK1200, nil)
	l.round(4, func(f *modem.Frame) { f.Level, f.Tilt, f.Baud, f.SpaceHz = math.Inf(-1), math.NaN(), 0, math.Inf(1) })
	if encoded, err := json.Marshal(l.Survey(1)); err != nil || strings.Contains(string(encoded), "clock_error") {
		t.Errorf("%s, %v", encoded, err)
	}
}
