package panel

import (
	"cmp"
	"errors"
	"net/http"
	"slices"

	"markspace/internal/app/report"
	"markspace/internal/base/usage"
	"markspace/internal/station"
	"markspace/internal/station/skim"
	"markspace/modem"
)

// jsonSignals is the table of a radio that copies every signal.
type jsonSignals struct {
	Signals []jsonSignal `json:"signals"` // by rising frequency
	Picked  int          `json:"picked"`  // zero for none
	OnAir   bool         `json:"on_air"`  // the frequencies are radio frequencies
	Spots   int          `json:"spots"`
}

type jsonSignal struct {
	Signal    int        `json:"signal"`
	Mode      modem.Mode `json:"mode"`
	Frequency float64    `json:"frequency"`
	Tone      float64    `json:"tone"` // of the audio, or above the middle of the I/Q
	SNR       float64    `json:"snr"`
	Carrier   bool       `json:"carrier"`
	Text      string     `json:"text"`
}

func signalsOf(band *skim.View) jsonSignals {
	table := jsonSignals{Signals: listOf(band.Signals, signalOf), OnAir: band.OnAir, Spots: band.Spots}
	slices.SortStableFunc(table.Signals, func(a, b jsonSignal) int { return cmp.Compare(a.Frequency, b.Frequency) })
	for _, signal := range band.Signals {
		if signal.Picked {
			table.Picked = signal.Number
		}
	}
	return table
}

func signalOf(s skim.Signal) jsonSignal {
	// shownLetters fill a row of the list. All that is kept would make a full band's events three times as large.
	const shownLetters = 100
	text := []rune(s.Text)
	return jsonSignal{
		Signal: s.Number, Mode: s.Settings.Mode, Frequency: report.Rounded(s.Hz, 0), Tone: report.Rounded(s.ToneHz, 0),
		SNR: report.Rounded(s.SNR, 0), Carrier: s.Carrier, Text: string(text[max(0, len(text)-shownLetters):]),
	}
}

func (f *face) getSignals(*http.Request) (any, error) {
	band := f.radio.Status().Band
	if band == nil {
		return nil, station.ErrNotSkimming
	}
	return signalsOf(band), nil
}

func (f *face) pick(r *http.Request) (any, error) {
	var request struct {
		Signal *int `json:"signal"`
	}
	if err := readJSON(r, &request); err != nil {
		return nil, err
	} else if request.Signal == nil || *request.Signal < 0 {
		return nil, usage.Wrong(errors.New(`give a signal's number, as in {"signal": 3}, or 0 to let go`))
	} else if err := f.radio.Pick(*request.Signal); err != nil {
		return nil, err
	}
	return f.getSignals(r)
}
