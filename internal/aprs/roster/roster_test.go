package roster

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"markspace/internal/aprs"
	"markspace/internal/ax25"
	"markspace/internal/testkit/modemtest"
	"markspace/modem"
)

// A listener is a Roster with a clock.
type listener struct {
	*Roster
	settings modem.Settings
	now      time.Time
}

func listen(mode modem.Mode, home *aprs.Position) *listener {
	return &listener{Roster: New(home), settings: modem.Settings{Mode: mode}, now: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)}
}

func (l *listener) hearFrame(frame modem.Frame) {
	l.now = l.now.Add(5 * time.Second)
	l.Hear(l.now, frame, l.settings)
}

// hear takes a monitor line as a strong frame from a good sender at 1200 Bd, but for the changes.
func (l *listener) hear(line string, changes ...func(*modem.Frame)) {
	frame := modem.Frame{
		Mode: modem.AFSK1200, Data: modemtest.Must(ax25.ParseMonitor(line)),
		Level: -20, SNR: 25, MarkHz: 1200, SpaceHz: 2200, Baud: 1200, LeadSeconds: 0.25,
	}
	for _, change := range changes {
		change(&frame)
	}
	l.hearFrame(frame)
}

func (l *listener) station(call string) Station {
	stations := l.Survey(MaxStations).Stations
	if at := slices.IndexFunc(stations, func(s Station) bool { return s.Call == call }); at >= 0 {
		return stations[at]
	}
	return Station{}
}

// measured lists the stations that have a report.
func (l *listener) measured() (calls []string) {
	for _, station := range l.Survey(MaxStations).Stations {
		if station.Transmitter != nil {
			calls = append(calls, station.Call)
		}
	}
	return calls
}

func TestAFrameDescribesTheTransmitterThatWeHeard(t *testing.T) {
	for _, c := range []struct{ path, via, measured string }{
		{"", "", "[N0CALL]"},
		{",WIDE1-1,WIDE2-1", "", "[N0CALL]"},
		{",WIDE2-1", "", "[N0CALL]"},
		{",N0CALL-1,N0CALL-2", "", "[N0CALL]"},
		{",N0CALL-1*,N0CALL-2", "N0CALL-1", "[N0CALL-1]"},
		{",N0CALL-1,N0CALL-2*,WIDE3-1", "N0CALL-2", "[N0CALL-2]"},
		{",N0CALL-1,WIDE1*,WIDE2-1", "N0CALL-1", "[N0CALL-1]"},
		{",WIDE2*", "WIDE2", "[]"},
		{",WIDE1*,WIDE2-1", "WIDE1", "[]"},
		{",N0CALL-1,WIDE2*", "WIDE2", "[]"},
		{",RELAY*", "RELAY", "[]"},
		{",N0CALL-1*,WIDE2", "WIDE2", "[]"},
		{",N0CALL-1*,WIDE7-1", "WIDE7", "[]"},
		{",WIDE3-2", "WIDE3", "[]"},
		{",HILL*", "HILL", "[]"},
	} {
		l := listen(modem.AFSK1200, nil)
		l.hear("N0CALL>APRS" + c.path + ":hi")
		if got := l.station("N0CALL"); got.Via != c.via || got.Direct != (c.via == "") || fmt.Sprint(l.measured()) != c.measured {
			t.Errorf("%q: came via %q, and %v were measured", c.path, got.Via, l.measured())
		}
	}
}

func TestWhatIsKnownOfAStationSettlesAPath(t *testing.T) {
	l := listen(modem.AFSK1200, nil)
	for _, line := range []string{"HILL>ID:here", "N0CALL>APRS,WIDE2-2:hi", "N0CALL>APRS,WIDE2-1:hi", "N0CALL>APRS,HILL*:hi"} {
		l.hear(line)
	}
	if hill, source := l.station("HILL"), l.station("N0CALL"); hill.Transmitter.Frames != 2 || hill.Repeated != 1 || source.Transmitter.Frames != 1 {
		t.Errorf("the digipeater is %+v, the source %+v", hill, source)
	} else if !source.Direct || source.Frames != 3 {
		t.Errorf("copies made the source %+v", source)
	}
	l.now = l.now.Add(10 * time.Minute)
	if l.hear("N0CALL>APRS,HILL*:gone over the hill"); l.station("N0CALL").Via != "HILL" {
		t.Errorf("later it is %+v", l.station("N0CALL"))
	}
}

func TestAPositionIsItsOwnersAlone(t *testing.T) {
	l := listen(modem.AFSK1200, &aprs.Position{Latitude: 49, Longitude: -72})
	l.hear("N0CALL>APRS:!5000.00N/07200.00W>")
	l.hear("N0CALL>APRS:;LEADER   *092345z1000.00N/01000.00W>")
	l.hear("N0CALL>APRS:}N0CALL-1>APRS,TCPIP,N0CALL*:!4900.00N/07300.00W-")
	l.hear("N0CALL>APRS:!0000.00N/00000.00W>no fix")
	// A degree is 111.2 km along a meridian, and the cosine of the latitude times that across.
	if fix := l.station("N0CALL").Fix; math.Abs(fix.Distance-111.2) > 0.3 || fix.Bearing != 0 {
		t.Errorf("the gateway is at %+v", fix)
	}
	if inner := l.station("N0CALL-1"); math.Abs(inner.Distance-73) > 0.3 || inner.Bearing != 270 || inner.Via != "N0CALL" || inner.Transmitter != nil {
		t.Errorf("the station on the net is %+v at %+v", inner, inner.Fix)
	}
}

func TestWithoutOurPositionThePlotIsAroundAStationHeardDirect(t *testing.T) {
	l := listen(modem.AFSK1200, nil)
	l.hear("N0CALL-1>APRS:!4900.00N/07200.00W#")
	for range 3 {
		l.hear("N0CALL>APRS,WIDE2*:!5000.00N/07200.00W>")
	}
	if far := l.station("N0CALL"); l.Survey(9).Centre != "N0CALL-1" || far.Fix != nil || math.Round(far.FromCentre.Distance) != 111 {
		t.Errorf("around %q, the far station is %+v", l.Survey(9).Centre, far)
	}
}

func TestTheStationHeardLongestAgoIsForgotten(t *testing.T) {
	l := listen(modem.AFSK1200, nil)
	l.hearFrame(modem.Frame{Data: []byte("no addresses")})
	for number := range MaxStations + 1 {
		l.hear(fmt.Sprintf("%05dA>ID:", number), func(f *modem.Frame) { f.SNR = 0 })
		if number == 1 {
			l.hear("00000A>ID:")
		}
	}
	latest := l.Survey(2)
	if latest.Count != MaxStations || len(latest.Stations) != 2 || latest.Stations[0].Call != "10000A" {
		t.Errorf("the latest are %+v", latest)
	}
	if l.station("00000A").Frames != 2 || l.station("00001A").Frames != 0 {
		t.Error("the wrong one was forgotten")
	}
}
