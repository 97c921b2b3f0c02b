package panel

import (
	"markspace/internal/config"
	"markspace/internal/dsp"
	"markspace/internal/report"
	"markspace/internal/version"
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

	CanSend       bool `json:"can_send"`
	PTT           bool `json:"ptt"`
	WaitingFrames int  `json:"waiting_frames"`
	WaitingText   int  `json:"waiting_text"`
	Clients       int  `json:"clients"`

	Found *jsonFound `json:"found"`
	Box   *jsonBox   `json:"box"`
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

func (p *Panel) status() jsonStatus {
	now := p.Station.Status()
	status := jsonStatus{
		Version: version.String(), Time: report.Rounded(now.Seconds, 1), Mode: p.Station.Settings().WithDefaults().Mode,
		Carrier: now.Carrier, SNR: report.Rounded(now.SNR, 1),
		Mark: report.Rounded(now.MarkHz, 1), Space: report.Rounded(now.SpaceHz, 1), Baud: report.Rounded(now.Baud, 2),
		Level: report.Rounded(dsp.PowerToDB(now.Level.Peak*now.Level.Peak), 1), Clipping: now.Level.Clipping,
		CanSend: now.HasOutput, PTT: now.Keyed, WaitingFrames: now.Waiting.Frames, WaitingText: now.Waiting.TextBytes,
		Clients: p.Clients(),
	}
	if now.Found.Mode != "" {
		status.Found = &jsonFound{Flags: config.Flags(now.Found), Settings: valuesOf(now.Found)}
	}
	if box := now.Box; box != nil {
		status.Box = &jsonBox{box.Connected, report.Rounded(box.MarkShare, 2), report.Rounded(box.ErrorShare, 2)}
	}
	return status
}
