package search

import (
	"math"

	"markspace/modem"
)

const (
	// sidebandHz is the least room that a signal takes beyond its tones: the
	// 31 Hz of PSK31's main lobe, and an error of tuning.
	sidebandHz = 40
	// Between tones that lie more than widestSolidShift times that room apart, another station can be copied.
	widestSolidShift = 5
)

// IsPSK reports whether a mode is one of the PSK31 family.
func IsPSK(mode modem.Mode) bool { return mode == modem.PSK31 || mode == modem.QPSK31 }

// HasOneTone reports whether a mode has a pitch, and not a mark and a space.
func HasOneTone(mode modem.Mode) bool {
	return mode == modem.CW || IsPSK(mode) || mode == modem.BPSK300 || mode == modem.BPSK1200
}

// Tones are a signal's mark and space, or its pitch twice.
func Tones(s modem.Settings) (markHz, spaceHz float64) {
	if HasOneTone(s.Mode) {
		return s.ToneHz, s.ToneHz
	}
	return s.MarkHz, s.SpaceHz
}

// roomHz is how far a signal reaches to each side of a tone.
func roomHz(s modem.Settings) float64 {
	switch {
	case s.Mode == modem.CW:
		return sidebandHz
	case IsPSK(s.Mode):
		return sidebandHz * s.PSKBaud() / modem.PSK31Baud
	case s.Mode == modem.BPSK300:
		return packetBaud
	}
	return max(sidebandHz, s.Baud)
}

func band(s modem.Settings) (lowHz, highHz float64) {
	markHz, spaceHz := Tones(s)
	return min(markHz, spaceHz) - roomHz(s), max(markHz, spaceHz) + roomHz(s)
}

// Overlap reports whether two signals share part of the spectrum.
func Overlap(a, b modem.Settings) bool {
	aLow, aHigh := band(a)
	bLow, bHigh := band(b)
	return aLow < bHigh && bLow < aHigh
}

// Covers reports whether a frequency lies within a signal.
func Covers(s modem.Settings, hz float64) bool {
	markHz, spaceHz := Tones(s)
	if math.Abs(markHz-spaceHz) > widestSolidShift*roomHz(s) {
		return min(math.Abs(hz-markHz), math.Abs(hz-spaceHz)) < roomHz(s)
	}
	lowHz, highHz := band(s)
	return hz > lowHz && hz < highHz
}

// Collide reports whether a tone of either signal lies within the other. Signals
// that only overlap can both be copied.
func Collide(a, b modem.Settings) bool {
	aMark, aSpace := Tones(a)
	bMark, bSpace := Tones(b)
	return Covers(a, bMark) || Covers(a, bSpace) || Covers(b, aMark) || Covers(b, aSpace)
}
