package modem

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

const (
	lowestToneHz = 100
	// minG3RUHRate gives a little over two samples a bit at 9600 Bd.
	minG3RUHRate = 22_050
	// minShiftPerBaud is the least distance of the tones, as a share of the
	// rate, at which a receiver can still tell them apart.
	minShiftPerBaud = 0.25
	// sidebandPerBaud is how far BPSK reaches to each side of its carrier, as a share of the rate.
	sidebandPerBaud = 0.8
	// Teleprinters run from 45 to 300 Bd, and some a little beside that.
	slowestBaud, fastestTextBaud = 40, 330
	// Satellites and telephone modems send ASCII at up to 1200 Bd.
	fastestASCIIBaud = 1320
	// navtexBaudSpread allows for a sample clock that is out; the senders' are exact.
	navtexBaudSpread = 0.02
	// packetBaudSpread is how far a packet mode's rate may be set from its name.
	packetBaudSpread = 0.1
	// shortestAX25Bytes are two addresses and a control byte.
	shortestAX25Bytes = 15
)

// Check reports the first setting that cannot work with audio at rate Hz, and
// what would.
func (s Settings) Check(rate int) error {
	if rate < MinSampleRate || rate > MaxSampleRate {
		return fmt.Errorf("a sample rate of %d Hz is outside the limits of %d to %d Hz; resample the audio",
			rate, MinSampleRate, MaxSampleRate)
	}
	s = s.WithDefaults()
	return cmp.Or(s.checkChoices(), s.checkNumbers(), s.checkTones(rate))
}

func (s Settings) checkChoices() error {
	if err := cmp.Or(
		oneOf("mode", s.Mode, allModes()...),
		oneOf("parity", cmp.Or(s.Parity, NoParity), NoParity, EvenParity, OddParity),
		oneOf("alphabet", s.Alphabet, US, ITA2, Elektor),
		oneOf("usos", s.Unshift, UnshiftAuto, UnshiftOn, UnshiftOff),
		oneOf("framing", cmp.Or(s.Framing, AX25), AX25, FX25, IL2P, IL2PCRC),
		oneOf("receiver", s.Design, Best, Filter, Envelope, Tanlock),
	); err != nil {
		return err
	}
	fitting := append([]Design{Best}, s.Mode.definition().designs...)
	if s.Mode != Auto && !slices.Contains(fitting, s.Design) {
		return fmt.Errorf("the %s receiver does not fit mode %s; use %s", s.Design, s.Mode, alternatives(fitting))
	}
	return nil
}

func (s Settings) checkNumbers() error {
	if s.MaxFigures < 0 {
		return fmt.Errorf("max-figures %d is negative; give a count, or 0 for no limit", s.MaxFigures)
	}
	return cmp.Or(
		s.checkBaud(),
		within("bits", float64(s.Bits), 5, 8),
		within("stop", s.StopBits, 1, 2),
		within("wpm", s.WPM, 5, 50),
		within("min-frame", float64(s.MinFrameBytes), 1, shortestAX25Bytes),
		// What the mode has no use for is still shown and saved.
		finite("baud", s.Baud), finite("mark", s.MarkHz), finite("space", s.SpaceHz), finite("tone", s.ToneHz),
	)
}

func (s Settings) checkBaud() error {
	switch usual := s.Mode.definition().usual.Baud; {
	case s.Mode.IsPacket():
		if s.isAtSecondRate() {
			return nil
		}
		err := within("baud", s.Baud, usual-usual*packetBaudSpread, usual+usual*packetBaudSpread)
		if also := s.Mode.definition().alsoBaud; err != nil && also != 0 {
			return fmt.Errorf("%w, or %g", err, also)
		}
		return err
	case s.Mode == NAVTEX:
		return within("baud", s.Baud, usual-usual*navtexBaudSpread, usual+usual*navtexBaudSpread)
	case s.Mode == ASCII:
		return within("baud", s.Baud, slowestBaud, fastestASCIIBaud)
	case usual != 0:
		return within("baud", s.Baud, slowestBaud, fastestTextBaud)
	case s.Mode == Auto && s.Baud != PSK31Baud:
		return within("baud", s.Baud, slowestBaud, G3RUH9600.definition().usual.Baud)
	}
	return nil
}

func (s Settings) isAtSecondRate() bool {
	also := s.Mode.definition().alsoBaud
	return math.Abs(s.Baud-also) <= also*packetBaudSpread
}

func (s Settings) checkTones(rate int) error {
	switch {
	case s.Mode == G3RUH9600:
		least := minG3RUHRate
		if s.isAtSecondRate() {
			least /= 2
		}
		if rate < least {
			return fmt.Errorf("mode %s needs audio sampled at %d Hz or more, and this is %d Hz; record at 48000 Hz",
				s.Mode, least, rate)
		}
		return nil
	case s.Mode == BPSK300 || s.Mode == BPSK1200:
		return cmp.Or(audible("tone", s.ToneHz, rate), s.checkSidebands(rate))
	case s.Mode.definition().usual.ToneHz != 0:
		return audible("tone", s.ToneHz, rate)
	case s.Mode == Auto:
		return cmp.Or(audible("mark", s.MarkHz, rate), audible("space", s.SpaceHz, rate), audible("tone", s.ToneHz, rate))
	}
	if err := cmp.Or(audible("mark", s.MarkHz, rate), audible("space", s.SpaceHz, rate)); err != nil {
		return err
	}
	if s.MarkHz == 0 || s.SpaceHz == 0 {
		return fmt.Errorf("one tone alone, at %g Hz, puts the other at 0 Hz; give the two tones, and not their shift", s.MarkHz+s.SpaceHz)
	}
	if least := minShiftPerBaud * s.Baud; math.Abs(s.MarkHz-s.SpaceHz) < least {
		return fmt.Errorf("mark %g Hz and space %g Hz cannot be told apart at %g Bd; give two tones at least %.0f Hz apart",
			s.MarkHz, s.SpaceHz, s.Baud, math.Ceil(least))
	}
	return nil
}

// checkSidebands makes sure that all of a BPSK signal fits into the audio.
func (s Settings) checkSidebands(rate int) error {
	reachHz := sidebandPerBaud * s.Baud
	if least := math.Ceil(reachHz + lowestToneHz); s.ToneHz < least {
		return fmt.Errorf("tone %g Hz is too low for mode %s, which reaches %.0f Hz to each side; use %g Hz or more",
			s.ToneHz, s.Mode, reachHz, least)
	}
	if least := math.Ceil(2 * (s.ToneHz + reachHz + lowestToneHz)); float64(rate) < least {
		return fmt.Errorf("mode %s on %g Hz needs audio sampled at %g Hz or more, and this is %d Hz; use a lower tone or a higher sample rate",
			s.Mode, s.ToneHz, least, rate)
	}
	return nil
}

// audible checks a tone, unless it is zero and so not given.
func audible(name string, hz float64, rate int) error {
	if highest := float64(rate) / 2; hz >= highest {
		return fmt.Errorf("%s %g Hz is too high for audio sampled at %d Hz; use a tone below %g Hz or a higher sample rate",
			name, hz, rate, highest)
	}
	if hz != 0 && hz < lowestToneHz {
		return fmt.Errorf("%s %g Hz is too low; give the audio tone in Hz, from %d up", name, hz, lowestToneHz)
	}
	return nil
}

// within checks a number, unless it is zero and so not given.
func within(name string, value, least, most float64) error {
	if value == 0 || value >= least && value <= most {
		return nil
	}
	return fmt.Errorf("%s %g is out of range; use %g to %g", name, value, least, most)
}

func finite(name string, value float64) error {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return fmt.Errorf("%s %g is not a number; give one, or leave it out", name, value)
	}
	return nil
}

func oneOf[Choice ~string](name string, value Choice, choices ...Choice) error {
	if slices.Contains(choices, value) {
		return nil
	}
	return fmt.Errorf("%s %q is unknown; use %s", name, value, alternatives(choices))
}

// alternatives writes "a, b or c".
func alternatives[Choice ~string](choices []Choice) string {
	var list strings.Builder
	for i, choice := range choices {
		if i > 0 && i == len(choices)-1 {
			list.WriteString(" or ")
		} else if i > 0 {
			list.WriteString(", ")
		}
		list.WriteString(string(choice))
	}
	return list.String()
}
