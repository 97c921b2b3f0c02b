// Package tones tells and changes where a signal lies, whether its mode has a
// pitch or a mark and a space. Tones are taken as they stand: none is given its default.
package tones

import "markspace/modem"

// HasPitch reports whether a mode has one tone. Auto and G3RUH have neither that nor a pair.
func HasPitch(mode modem.Mode) bool { return modem.Settings{Mode: mode}.WithDefaults().ToneHz != 0 }

// HasPair reports whether a mode has a mark and a space.
func HasPair(mode modem.Mode) bool { return modem.Settings{Mode: mode}.WithDefaults().MarkHz != 0 }

// Of returns a signal's mark and space, or its pitch twice.
func Of(s modem.Settings) (markHz, spaceHz float64) {
	if HasPitch(s.Mode) {
		return s.ToneHz, s.ToneHz
	}
	return s.MarkHz, s.SpaceHz
}

// CentreHz is the pitch, or midway between mark and space.
func CentreHz(s modem.Settings) float64 {
	markHz, spaceHz := Of(s)
	return (markHz + spaceHz) / 2
}

// Retuned puts a signal on the tones that a receiver reports, which gives a pitch as the mark.
func Retuned(s modem.Settings, markHz, spaceHz float64) modem.Settings {
	if HasPitch(s.Mode) {
		s.ToneHz = markHz
	} else {
		s.MarkHz, s.SpaceHz = markHz, spaceHz
	}
	return s
}

// Moved keeps a signal's shift, and which tone is the mark.
func Moved(s modem.Settings, byHz float64) modem.Settings {
	markHz, spaceHz := Of(s)
	return Retuned(s, markHz+byHz, spaceHz+byHz)
}
