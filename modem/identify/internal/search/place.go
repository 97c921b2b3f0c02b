package search

import (
	"math"

	"markspace/internal/tones"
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
	markHz, spaceHz := tones.Of(s)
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
	markHz, spaceHz := tones.Of(s)
	if math.Abs(markHz-spaceHz) > widestSolidShift*roomHz(s) {
		return min(math.Abs(hz-markHz), math.Abs(hz-spaceHz)) < roomHz(s)
	}
	lowHz, highHz := band(s)
	return hz > lowHz && hz < highHz
}

// CoversATone reports whether a tone of another signal lies within one.
func CoversATone(s, other modem.Settings) bool {
	markHz, spaceHz := tones.Of(other)
	return Covers(s, markHz) || Covers(s, spaceHz)
}

// Collide reports whether two signals are too near to have a receiver each. Two of FSK may
// interleave, as those of a contact often do. But one tone amid FSK is a part of it.
func Collide(a, b modem.Settings) bool {
	if tones.HasPitch(a.Mode) || tones.HasPitch(b.Mode) {
		return CoversATone(a, b) || CoversATone(b, a)
	}
	nearestHz := min(math.Abs(a.MarkHz-b.MarkHz), math.Abs(a.MarkHz-b.SpaceHz), math.Abs(a.SpaceHz-b.MarkHz), math.Abs(a.SpaceHz-b.SpaceHz))
	return nearestHz < max(roomHz(a), roomHz(b))
}
