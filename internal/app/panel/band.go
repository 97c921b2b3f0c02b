package panel

import "markspace/internal/dsp"

// A bandPicture is the whole of a radio's I/Q, with all the radios that listen to it.
type bandPicture struct {
	CenterHz float64     `json:"center"`
	SpanHz   float64     `json:"span"`
	Spectrum []byte      `json:"spectrum"` // half decibels below full scale
	Radios   []bandRadio `json:"radios"`
}

type bandRadio struct {
	Radio    int     `json:"radio"`
	OffsetHz float64 `json:"offset"`
}

// band is nil unless the radio has I/Q.
func (f *face) band() *bandPicture {
	if f.Bandscope == nil {
		return nil
	}
	view := f.Bandscope.View()
	if view.Rate == 0 { // a pipe that has brought nothing yet
		return nil
	}
	picture := &bandPicture{CenterHz: view.CenterHz, SpanHz: float64(view.Rate), Spectrum: columnsOf(view.Power)}
	for number, other := range f.panel.Radios {
		if other.Bandscope == f.Bandscope {
			picture.Radios = append(picture.Radios, bandRadio{number, view.OffsetsHz[other.Channel]})
		}
	}
	return picture
}

func columnsOf(powers []float64) []byte {
	return listOf(powers, func(power float64) byte { return clampToByte(-2 * dsp.PowerToDB(power)) })
}
