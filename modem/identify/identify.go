// Package identify receives without being told what to expect.
//
// It keeps the last half minute of audio and examines it every second or two.
// When it recognizes a text mode it measures the signal, starts that mode's
// receiver and plays it the kept audio, so the text is complete from its first
// character. Packet receivers run all the time, since a burst is too short to
// wait for, and what they copy is not searched.
//
// Each signal that is being copied is a track in a table of signals. The receiver
// of [modem.Auto] has room for one, and a [Skimmer] for all that a band holds.
package identify

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"markspace/modem"
	"markspace/modem/cw"
	"markspace/modem/identify/internal/search"
	"markspace/modem/navtex"
	"markspace/modem/packet"
	"markspace/modem/psk31"
	"markspace/modem/rtty"
)

var allModes = []modem.Mode{
	modem.RTTY, modem.ASCII, modem.CW, modem.PSK31, modem.QPSK31, modem.NAVTEX,
	modem.AFSK300, modem.AFSK1200, modem.G3RUH9600, modem.BPSK300, modem.BPSK1200,
}

// NewReceiver makes a receiver of any of these modes for audio at rate Hz. It is also a
// [modem.Tracer], of whichever receiver is in use.
//
// If the mode is [modem.Auto] or empty, it searches from 300 to 3,500 Hz, and
// every field of s that is set narrows the search. It calls found with the
// settings of each new signal before it hands over any of its text or frames.
// Text that was heard while deciding comes late, with its true time.
//
// If a mode is named, it receives that mode under [Watch].
//
// The function is called from within Receive or Flush, and may be nil.
func NewReceiver(s modem.Settings, rate int, found func(modem.Settings)) (modem.Receiver, error) {
	if err := s.Check(rate); err != nil {
		return nil, err
	}
	if found == nil {
		found = func(modem.Settings) {}
	}
	if cmp.Or(s.Mode, modem.Auto) != modem.Auto {
		receiver, err := receiverFor(s, rate)
		if err != nil {
			return nil, err
		}
		return Watch(receiver, s, rate, found), nil
	}
	if s.Reverse {
		s.MarkHz, s.SpaceHz, s.Reverse = s.SpaceHz, s.MarkHz, false
	}
	modes, err := fittingModes(s, rate)
	if err != nil {
		return nil, err
	}
	auto := newSearcher(s, modes, rate, found)
	return auto, auto.packets.listenAtUsualTones(rate)
}

// receiverFor makes the receiver of a named mode.
func receiverFor(s modem.Settings, rate int) (modem.Receiver, error) {
	switch {
	case s.Mode.IsPacket():
		return packet.NewReceiver(s, rate)
	case s.Mode == modem.CW:
		return cw.NewReceiver(s, rate)
	case s.Mode == modem.NAVTEX:
		return navtex.NewReceiver(s, rate)
	case search.IsPSK(s.Mode):
		return psk31.NewReceiver(s, rate)
	}
	return rtty.NewReceiver(s, rate)
}

func fittingModes(given modem.Settings, rate int) ([]modem.Mode, error) {
	modes := slices.DeleteFunc(slices.Clone(allModes), func(mode modem.Mode) bool { return !fits(mode, given, rate) })
	if len(modes) == 0 {
		return nil, errors.New("no mode fits all of the settings given; name the mode, or leave some of them out")
	}
	return modes, nil
}

// fits reports whether a mode has a use for everything that was given.
func fits(mode modem.Mode, given modem.Settings, rate int) bool {
	hasTones := given.MarkHz != 0 || given.SpaceHz != 0
	hasFormat := given.Bits != 0 || given.Parity != "" || given.StopBits != 0
	hasPitch := given.ToneHz != 0 || given.WPM != 0

	given.Mode = mode
	if !fillsBand(mode) {
		// The tones will be wherever the audio has room for them.
		rate, given.MarkHz, given.SpaceHz = modem.MaxSampleRate, lowProbeHz, highProbeHz
	}
	switch mode {
	case modem.CW:
		return given.Check(rate) == nil && !hasTones && !hasFormat && given.Baud == 0
	case modem.PSK31, modem.QPSK31:
		isItsRate := given.Baud == 0 || math.Abs(given.Baud/given.PSKBaud()-1) < baudTolerance
		return given.Check(rate) == nil && !hasTones && !hasFormat && isItsRate && given.WPM == 0
	case modem.RTTY, modem.ASCII:
		return given.Check(rate) == nil && !hasPitch
	case modem.BPSK300, modem.BPSK1200:
		return given.Check(rate) == nil && !hasTones && !hasFormat && given.WPM == 0
	}
	return given.Check(rate) == nil && !hasPitch && !hasFormat && (mode != modem.G3RUH9600 || !hasTones)
}

// Two tones that suit every data rate, to check the other settings with.
const lowProbeHz, highProbeHz = 1000, 2000
