// Package roster keeps the stations that a radio has heard, APRS or plain
// AX.25: where each is, by what path it came, and what the receiver has
// measured of its transmitter.
//
// A Roster reads no clock, and is not safe for use by several goroutines.
package roster

import (
	"container/list"
	"math"
	"time"

	"markspace/internal/aprs"
	"markspace/internal/ax25"
	"markspace/modem"
)

const (
	// MaxStations are remembered. Past that, the one heard longest ago is forgotten.
	MaxStations = 10_000

	// copiesWithin is how long a packet's copies keep coming from digipeaters.
	// They do not undo its having been heard direct.
	copiesWithin = time.Minute
)

// A Roster is the table of stations.
type Roster struct {
	home     *aprs.Position
	byCall   map[string]*list.Element
	stations list.List // of *record, the latest first
	peers    peers
}

// A record is what is remembered of a station.
type record struct {
	Station
	lastDirect  time.Time
	opening     ax25.Address // the last WIDEn-n with which its path was seen to begin
	transmitter transmitter
}

// Programs depend on these field names; docs/panel.md describes them.

// A Station is one row of a Survey.
type Station struct {
	Call      string    `json:"call"`
	LastHeard time.Time `json:"last_heard"`
	Frames    int       `json:"frames"`   // of its own, by any path
	Repeated  int       `json:"repeated"` // of others, that we heard from it
	Direct    bool      `json:"direct"`
	Via       string    `json:"via"` // the last digipeater or IGate, unless it is Direct

	*aprs.Position
	Symbol     string `json:"symbol,omitempty"`
	*Fix              // from our position, if both are known
	FromCentre *Fix   `json:"from_centre,omitempty"`

	Transmitter *Report `json:"transmitter,omitempty"`
}

// A Fix is where one place lies from another.
type Fix struct {
	Distance float64 `json:"distance"` // km
	Bearing  int     `json:"bearing"`  // degrees clockwise from north
}

// A Survey is what a Roster knows at one moment.
type Survey struct {
	Count    int       `json:"count"`
	Centre   string    `json:"centre"` // the station that stands in for us, if our position is unknown
	Advice   []string  `json:"advice"` // on our own receiver
	Stations []Station `json:"stations"`
}

// New makes an empty Roster. Home is where we are, or nil.
func New(home *aprs.Position) *Roster {
	return &Roster{home: home, byCall: map[string]*list.Element{}}
}

// Count is the number of stations.
func (r *Roster) Count() int { return len(r.byCall) }

// Hear takes a frame that was received with the given settings.
func (r *Roster) Hear(now time.Time, heard modem.Frame, settings modem.Settings) {
	frame, err := ax25.Parse(heard.Data)
	if err != nil {
		return
	}
	source := r.note(frame.From.String(), now)
	source.Frames++
	via, named := r.lastHop(frame, source)
	source.cameVia(via)
	r.noteReport(frame, source, now)

	sender := source
	if via != "" && !named {
		return
	} else if via != "" {
		sender = r.note(via, now)
		sender.Repeated++
		sender.cameVia("")
	}
	if isClear(heard) {
		sender.transmitter.add(measure(now, heard, settings))
		r.peers.add(&sender.transmitter)
	}
}

// noteReport takes a position for the station whose it is: in a third-party
// packet the inner sender, and of an object nobody.
func (r *Roster) noteReport(frame ax25.Frame, source *record, now time.Time) {
	packet, isAPRS := aprs.PacketOf(frame)
	if !isAPRS {
		return
	}
	report := aprs.Decode(packet)
	if report.RelayedBy != "" && report.Source != source.Call {
		gateway := source.Call
		source = r.note(report.Source, now)
		source.Frames++
		source.cameVia(gateway)
	}
	if report.Position != nil && report.Name == "" && (report.Locator == "" || source.Position == nil) {
		source.Position, source.Symbol = report.Position, report.Symbol
	}
}

// note finds or makes a station's record, and marks it as the latest.
func (r *Roster) note(call string, now time.Time) *record {
	element := r.byCall[call]
	if element == nil {
		if len(r.byCall) == MaxStations {
			delete(r.byCall, r.stations.Remove(r.stations.Back()).(*record).Call)
		}
		element = r.stations.PushFront(&record{Station: Station{Call: call}})
		r.byCall[call] = element
	}
	r.stations.MoveToFront(element)
	station := element.Value.(*record)
	station.LastHeard = now
	return station
}

func (s *record) cameVia(hop string) {
	if hop == "" {
		s.lastDirect = s.LastHeard
	}
	if s.Direct, s.Via = s.LastHeard.Sub(s.lastDirect) < copiesWithin, hop; s.Direct {
		s.Via = ""
	}
}

// Survey lists up to limit stations, the latest first.
func (r *Roster) Survey(limit int) Survey {
	shared := r.peers.consensus()
	survey := Survey{Count: r.Count(), Advice: adviceOnUs(shared), Stations: []Station{}}
	for element := r.stations.Front(); element != nil && len(survey.Stations) < limit; element = element.Next() {
		station := element.Value.(*record)
		row := station.Station
		row.Fix, row.Transmitter = fixOf(r.home, row.Position), station.transmitter.report(shared)
		survey.Stations = append(survey.Stations, row)
	}
	centre := r.home
	if centre == nil {
		survey.Centre, centre = mostCentral(survey.Stations)
	}
	for i, station := range survey.Stations {
		survey.Stations[i].FromCentre = fixOf(centre, station.Position)
	}
	return survey
}

// mostCentral guesses which station is near us: the busiest of those that are
// heard direct, which is mostly the local digipeater.
func mostCentral(stations []Station) (call string, at *aprs.Position) {
	var best Station
	for _, s := range stations {
		busier := s.Frames+s.Repeated >= best.Frames+best.Repeated
		if s.Position != nil && (s.Direct && !best.Direct || s.Direct == best.Direct && busier) {
			best = s
		}
	}
	return best.Call, best.Position
}

func fixOf(from, to *aprs.Position) *Fix {
	if from == nil || to == nil {
		return nil
	}
	return &Fix{Distance: rounded(from.DistanceTo(*to), 2), Bearing: int(math.Round(from.BearingTo(*to))) % 360}
}

func rounded(value float64, decimals int) float64 {
	scale := math.Pow10(decimals)
	return math.Round(value*scale)/scale + 0 // which turns -0 into 0
}
