package report

import (
	"fmt"

	"markspace/internal/station/skim"
	"markspace/internal/station/spots"
	"markspace/modem"
)

// A SpotObject is a station that calls CQ, as JSON has it.
type SpotObject struct {
	Time      float64    `json:"time"`
	Mode      modem.Mode `json:"mode"`
	Spot      string     `json:"spot"`
	Frequency float64    `json:"frequency"`
	SNR       float64    `json:"snr"`
	WPM       float64    `json:"wpm,omitempty"`
	Baud      float64    `json:"baud,omitempty"`
	Radio     int        `json:"radio"`
	Signal    int        `json:"signal"`
}

func objectOfSpot(radio int, spot spots.Spot) SpotObject {
	return SpotObject{
		Radio: radio, Signal: spot.Signal, Time: Rounded(spot.Time, 3), Mode: spot.Mode, Spot: spot.Call,
		Frequency: Rounded(spot.Hz, 1), SNR: Rounded(spot.SNR, 1), WPM: Rounded(spot.WPM, 0), Baud: Rounded(spot.Baud, 2),
	}
}

// Report writes what a radio that copies every signal has told: in JSON each
// character and spot, and otherwise each line.
func (w *Writer) Report(radio int, report skim.Report) {
	switch {
	case report.Char != nil && w.format == JSON:
		object := ObjectOfChar(radio, report.Char.Char, report.Char.Printed)
		if report.OnAir {
			object.Frequency = Rounded(report.Char.Hz, 1)
		}
		w.Count++
		w.writeJSON(struct {
			origin
			CharObject
		}{origin{w.file}, object})
	case report.Spot != nil && w.format == JSON:
		w.writeJSON(struct {
			origin
			SpotObject
		}{origin{w.file}, objectOfSpot(radio, *report.Spot)})
	case report.Line != nil && w.format != JSON:
		w.Count++
		fmt.Fprintln(w.out, w.radios[radio].tag+report.Line.String())
	}
}
