package panel

import (
	"time"

	"markspace/internal/app/config"
	"markspace/internal/app/report"
	"markspace/internal/aprs"
	"markspace/internal/ax25/exchange"
	"markspace/internal/base/notice"
	"markspace/internal/base/version"
	"markspace/internal/dsp"
	"markspace/internal/host/port"
	"markspace/internal/station/modes"
	"markspace/modem"
)

// Programs depend on these field names; docs/panel.md describes them.

type jsonStatus struct {
	Version string     `json:"version"`
	Time    float64    `json:"time"`
	Mode    modem.Mode `json:"mode"`

	Carrier  bool    `json:"carrier"`
	SNR      float64 `json:"snr"`
	Mark     float64 `json:"mark"`
	Space    float64 `json:"space"`
	Baud     float64 `json:"baud"`
	Level    float64 `json:"level"`
	Clipping bool    `json:"clipping"`
	Stalled  bool    `json:"stalled"`

	CanSend       bool   `json:"can_send"`
	CannotSend    string `json:"cannot_send"`
	PTT           bool   `json:"ptt"`
	WaitingFrames int    `json:"waiting_frames"`
	WaitingText   int    `json:"waiting_text"`
	Clients       int    `json:"clients"`

	Load        float64        `json:"load"`
	FramesHeard int            `json:"frames_heard"`
	Services    Services       `json:"services"`
	Position    *aprs.Position `json:"position"`

	All   bool       `json:"all"`
	Found *jsonFound `json:"found"`
	Box   *jsonBox   `json:"box"`

	Wiring      Wiring           `json:"wiring"`
	Connections []jsonConnection `json:"connections"`
	Links       []jsonLink       `json:"links"`
	Faults      []jsonMessage    `json:"faults"`
	Warnings    []jsonMessage    `json:"warnings"`

	Radio  int         `json:"radio"`
	Radios []jsonRadio `json:"radios"`
}

// A jsonRadio is what the page shows of each radio, whichever it is open on.
type jsonRadio struct {
	Radio     int        `json:"radio"`
	Mode      modem.Mode `json:"mode"`
	Carrier   bool       `json:"carrier"`
	PTT       bool       `json:"ptt"`
	Failure   string     `json:"failure"`
	Frequency float64    `json:"frequency,omitempty"`
}

func (f *face) summary() jsonRadio {
	radio, now := f.radio, f.radio.Status()
	summary := jsonRadio{Radio: radio.Number(), Mode: radio.Settings().WithDefaults().Mode, Carrier: now.Carrier, PTT: now.Keyed, Frequency: f.FrequencyHz}
	if now.Failure != nil {
		summary.Failure = now.Failure.Error()
	}
	return summary
}

type jsonConnection struct {
	Protocol string    `json:"protocol"`
	Port     string    `json:"port"`
	Address  string    `json:"address"`
	Since    time.Time `json:"since"`
}

type jsonLink struct {
	Local  string `json:"local"`
	Remote string `json:"remote"`
	Path   string `json:"path"`
	State  string `json:"state"`
}

type jsonMessage struct {
	Clock time.Time `json:"clock"`
	Text  string    `json:"text"`
	Kind  string    `json:"kind"` // "warning", "cleared" or "news"
}

func connectionOf(c port.Client) jsonConnection {
	return jsonConnection{c.Protocol, c.Port.String(), c.Address, clockOf(c.Since)}
}

func linkOf(link exchange.LinkState) jsonLink {
	return jsonLink{link.Local, link.Remote, link.Path, link.State}
}

func messageOf(n notice.Notice) jsonMessage {
	message := jsonMessage{clockOf(n.Time), n.Text, "news"}
	if n.Warning {
		message.Kind = "warning"
	} else if n.Fault != "" {
		message.Kind = "cleared"
	}
	return message
}

func clockOf(t time.Time) time.Time { return t.UTC().Truncate(time.Millisecond) }

// listOf converts items into a list that is never null.
func listOf[From, To any](items []From, convert func(From) To) []To {
	list := make([]To, len(items))
	for i, item := range items {
		list[i] = convert(item)
	}
	return list
}

type jsonFound struct {
	Flags    string        `json:"flags"`
	Settings config.Values `json:"settings"`
}

type jsonBox struct {
	Connected  bool    `json:"connected"`
	MarkShare  float64 `json:"mark_share"`
	ErrorShare float64 `json:"error_share"`
}

func (f *face) status() jsonStatus {
	now, clients, totals := f.radio.Status(), f.panel.Clients(), f.tally.read()
	status := jsonStatus{
		Version: version.String(), Time: report.Rounded(now.Seconds, 1), Mode: f.radio.Settings().WithDefaults().Mode,
		Carrier: now.Carrier, SNR: report.Rounded(now.SNR, 1),
		Mark: report.Rounded(now.MarkHz, 1), Space: report.Rounded(now.SpaceHz, 1), Baud: report.Rounded(now.Baud, 2),
		Level: report.Rounded(dsp.PowerToDB(now.Level.Peak*now.Level.Peak), 1), Clipping: now.Level.Clipping, Stalled: now.Stalled,
		CanSend: now.HasOutput, PTT: now.Keyed, WaitingFrames: now.Waiting.Frames, WaitingText: now.Waiting.TextBytes,
		Load: report.Rounded(totals.load, 3), FramesHeard: totals.framesHeard(), Services: f.services(), Position: f.Position,
		Wiring: f.Wiring, Clients: len(clients), Connections: listOf(clients, connectionOf), Links: listOf(f.Links(), linkOf),
		Faults: listOf(f.panel.Notices.Faults(), messageOf), Warnings: listOf(f.panel.Notices.Warnings(), messageOf),
		All: now.Band != nil, Radio: f.radio.Number(), Radios: listOf(f.panel.faces, (*face).summary),
	}
	if _, err := f.radio.Sending(); err != nil {
		status.CannotSend = err.Error()
	}
	if now.Found.Mode != "" {
		status.Found = &jsonFound{Flags: modes.Flags(now.Found), Settings: valuesToKeep(now.Found, f.radio.Settings())}
	}
	if box := now.Box; box != nil {
		status.Box = &jsonBox{box.Connected, report.Rounded(box.MarkShare, 2), report.Rounded(box.ErrorShare, 2)}
	}
	return status
}

func (f *face) services() Services {
	if f.Services == nil {
		return Services{Digipeater: "off", IGate: "off", Beacon: "off"}
	}
	return f.Services()
}

// valuesToKeep are the settings that would receive a signal which was found.
// All that is not part of a signal stays as the operator has set it.
func valuesToKeep(found, now modem.Settings) config.Values {
	kept := config.ModemOf(now)
	kept.Signal = config.ModemOf(withDefaults(found)).Signal
	return config.ValuesOf(kept)
}
