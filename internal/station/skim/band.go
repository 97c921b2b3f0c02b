// Package skim is what --all adds to an identify.Skimmer. It puts each signal on
// the air's frequencies, gathers its text into lines, remembers what it has said,
// spots its call sign, and passes the one that is picked on to the terminals.
//
// A Receiver is a synchronous state machine, as a modem is. It starts goroutines
// only for the length of a call, and reads the clock only if its input is live.
package skim

import (
	"fmt"
	"log/slog"
	"math"

	"markspace/internal/audio"
	"markspace/internal/audio/iq"
	"markspace/internal/base/usage"
	"markspace/internal/tones"
	"markspace/modem"
	"markspace/modem/identify"
)

const (
	// A sideband rig passes the tones between these, in Hz.
	lowestToneHz, highestToneHz = 200, 3500
	// CW can be sent at the speeds between these.
	slowestWPM, fastestWPM = 5, 50
)

// A Band says where a Receiver's input lies. A tone is a frequency within that
// input: of the audio, or above the middle of the I/Q.
type Band struct {
	Rate int // Hz
	IQ   bool

	ZeroHz float64 // added to a tone, it makes the frequency that users see
	OnAir  bool    // that is a radio frequency, because the dial or the middle is known

	dialHz float64 // the tone at which the transmitter's dial lies
}

// OfAudio is the Band of an upper sideband. Its dial is zero if it is not known.
func OfAudio(rate int, dialHz float64) Band {
	return Band{Rate: rate, ZeroHz: dialHz, OnAir: dialHz != 0}
}

// OfIQ is as much of some I/Q as can be skimmed, around one of its channels, and
// the Tuner that cuts it out. It says so if that is not all.
func OfIQ(view iq.View, channel int, log *slog.Logger) (Band, audio.Tuner) {
	wantedHz := view.OffsetsHz[channel]
	slicer, middleHz := iq.NewSlicer(view.Rate, wantedHz, identify.MaxSkimmerIQRate)
	band := Band{
		Rate: slicer.Rate(), IQ: true, ZeroHz: view.CenterHz + view.ErrorHz + middleHz, OnAir: view.CenterHz != 0,
		dialHz: wantedHz - middleHz,
	}
	if band.Rate < view.Rate {
		log.Info(fmt.Sprintf("the limit of --all is %s of I/Q, so it copies %s; --frequency moves that",
			iq.FormatHz(identify.MaxSkimmerIQRate), iq.Band{CenterHz: band.ZeroHz, Rate: band.Rate}))
	}
	return band, audio.Channelized(slicer)
}

// Label writes a signal's frequency with its unit.
func (b Band) Label(hz float64) string {
	if b.OnAir {
		return fmt.Sprintf("%.2f kHz", hz/1000)
	}
	return fmt.Sprintf("%d Hz", int(math.Round(hz)))
}

// Sending returns the settings with which a transmitter answers a signal, or why none can.
func (b Band) Sending(signal Signal) (modem.Settings, error) {
	s := signal.Settings
	if !b.reaches(signal) {
		return s, fmt.Errorf("the signal on %s is not %d to %d Hz above the dial, which is taken to be on %s; "+
			"tune the rig to it, and give its dial as --frequency", b.Label(signal.Hz), lowestToneHz, highestToneHz, b.Label(b.ZeroHz+b.dialHz))
	}
	if s.WPM != 0 {
		s.WPM = min(max(math.Round(s.WPM), slowestWPM), fastestWPM)
	}
	if tones.HasPitch(s.Mode) {
		s.ToneHz, s.MarkHz, s.SpaceHz = s.ToneHz-b.dialHz, 0, 0
	} else {
		s.ToneHz, s.MarkHz, s.SpaceHz = 0, s.MarkHz-b.dialHz, s.SpaceHz-b.dialHz
	}
	return s, nil
}

// reaches reports whether a signal is within the rig's passband.
func (b Band) reaches(signal Signal) bool {
	passes := func(hz float64) bool { return hz-b.dialHz >= lowestToneHz && hz-b.dialHz <= highestToneHz }
	return !b.IQ || passes(signal.ToneHz) && (tones.HasPitch(signal.Settings.Mode) || passes(signal.Settings.SpaceHz))
}

// Check refuses settings that cannot narrow the search, as far as that is known without the input.
func Check(s modem.Settings) error {
	if s.Mode.IsPacket() {
		return usage.Wrong(fmt.Errorf("--all searches for a text mode or for all modes, and %s is packet; leave out --all or --mode", s.Mode))
	}
	return nil
}
