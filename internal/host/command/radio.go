package command

import (
	"cmp"
	"math"
	"strconv"
	"strings"
	"time"

	"markspace/internal/station"
	"markspace/modem"
)

// This file ties parameters to the radio. The radio has the last word,
// since flags, KISS clients and the panel change it too.

const (
	accessUnit = 10 * time.Millisecond
	shortUnit  = 100 * time.Millisecond
	longUnit   = 10 * time.Second

	narrowShiftHz = 170
	wideShiftHz   = 850
	usualWPM      = 20 // what is sent when the settings name no speed

	// halfRate is the HBAUD at which the 9600 Bd modem runs at half speed.
	halfRate, halfRateBaud = "4800", 4800
)

var packetModes = map[string]modem.Mode{"300": modem.AFSK300, "1200": modem.AFSK1200, halfRate: modem.G3RUH9600, "9600": modem.G3RUH9600}

func usualRate(mode modem.Mode) string {
	return strconv.Itoa(int(modem.Settings{Mode: mode}.WithDefaults().Baud))
}

// packetMode is the modem for HBAUD. Of two with that rate, the one last used stays.
func (t *tnc) packetMode() modem.Mode {
	if t.lastPacketMode.IsPacket() && usualRate(t.lastPacketMode) == t.hBaud {
		return t.lastPacketMode
	}
	return packetModes[t.hBaud]
}

func (t *tnc) mode() modem.Mode { return t.radio.Settings().WithDefaults().Mode }

// sendingMode differs from mode if a signal has been picked from a whole band.
func (t *tnc) sendingMode() modem.Mode {
	settings, _ := t.radio.Sending()
	return settings.Mode
}

func (t *tnc) isTeleprinter() bool {
	return t.sendingMode() != modem.Auto && !t.sendingMode().IsPacket()
}

func isFSK(mode modem.Mode) bool { return mode == modem.RTTY || mode == modem.ASCII }

func isWide(settings modem.Settings) bool {
	settings = settings.WithDefaults()
	return math.Abs(settings.MarkHz-settings.SpaceHz) > (narrowShiftHz+wideShiftHz)/2
}

// readRadio brings the parameters up to date with the radio.
func (t *tnc) readRadio() {
	access := t.radio.Access()
	t.txDelay, t.txTail = int(access.TXDelay/accessUnit), int(access.TXTail/accessUnit)
	t.persist, t.slotTime, t.fullDup = int(access.Persistence), int(access.SlotTime/accessUnit), access.FullDuplex

	given := t.radio.Settings()
	settings := given.WithDefaults()
	switch settings.Mode {
	case modem.RTTY:
		t.rBaud, t.usos, t.diddle = settings.Baud, strings.ToUpper(string(settings.Unshift)), !settings.NoDiddle
	case modem.ASCII:
		t.aBaud = settings.Baud
	case modem.CW:
		t.mSpeed = int(cmp.Or(settings.WPM, access.SendingWPM, usualWPM))
	}
	if settings.Mode.IsPacket() {
		t.hBaud, t.lastPacketMode = usualRate(settings.Mode), settings.Mode
	}
	if settings.Mode == modem.G3RUH9600 && settings.Baud == halfRateBaud {
		t.hBaud = halfRate
	}
	if isFSK(settings.Mode) {
		t.wideShft, t.rxRev, t.txRev = isWide(settings), given.Reverse, given.Reverse != access.ReverseSending
	}
}

// setByFlags reports whether the radio was started with a value of its own
// for a parameter, which then counts for more than a remembered one.
func (t *tnc) setByFlags(e entry) bool {
	given := t.radio.Settings()
	switch e.name() {
	case "HBAUD":
		return given.Mode.IsPacket()
	case "RBAUD":
		return given.Mode == modem.RTTY && given.Baud != 0
	case "ABAUD":
		return given.Mode == modem.ASCII && given.Baud != 0
	case "MSPEED":
		return given.Mode == modem.CW && given.WPM != 0
	case "WIDESHFT":
		return isFSK(given.Mode) && given.MarkHz != 0 && given.SpaceHz != 0
	}
	return e.value.show() != e.preset
}

func (t *tnc) setAccess() error {
	t.radio.ChangeAccess(func(access *station.Access) {
		access.TXDelay, access.TXTail = time.Duration(t.txDelay)*accessUnit, time.Duration(t.txTail)*accessUnit
		access.Persistence, access.SlotTime = byte(t.persist), time.Duration(t.slotTime)*accessUnit
		access.FullDuplex = t.fullDup
	})
	return nil
}

// setPacketRate chooses the packet modem now, unless a teleprinter mode is in use.
func (t *tnc) setPacketRate() error {
	if t.isTeleprinter() {
		return nil
	}
	return t.tune(t.packetMode())
}

func (t *tnc) setTeleprinter() error {
	if !t.isTeleprinter() || t.mode() == modem.Auto {
		return nil
	}
	return t.tune(t.mode())
}

// tune puts the radio into a mode as the parameters describe it.
func (t *tnc) tune(mode modem.Mode) error {
	settings := t.radio.Settings()
	if mode != settings.Mode {
		t.tunings[settings.Mode] = settings
		settings = t.tuningFor(mode, settings)
	}
	if err := t.radio.TuneInTurn(t.withParams(settings)); err != nil {
		return err
	}
	t.radio.ChangeAccess(func(access *station.Access) {
		access.ReverseSending = isFSK(mode) && t.rxRev != t.txRev
		if mode == modem.CW {
			access.SendingWPM = float64(t.mSpeed)
		}
	})
	return nil
}

// tuningFor returns to a mode as it was left, or else starts from its defaults.
// Baudot and ASCII share their tones, as in a terminal unit, and NAVTEX starts
// on those that they were given if the shift is narrow.
func (t *tnc) tuningFor(mode modem.Mode, from modem.Settings) modem.Settings {
	settings, visited := t.tunings[mode]
	if !visited {
		settings = from
		settings.Mode, settings.Design, settings.WPM = mode, "", 0
		settings.MarkHz, settings.SpaceHz, settings.Reverse = 0, 0, false
		settings.Baud, settings.Bits, settings.Parity, settings.StopBits = 0, 0, "", 0
	}
	if isFSK(mode) && isFSK(from.Mode) {
		settings.MarkHz, settings.SpaceHz = from.MarkHz, from.SpaceHz
	}
	if mode == modem.NAVTEX && !visited && isFSK(from.Mode) && from.MarkHz+from.SpaceHz != 0 && !isWide(from) {
		settings.MarkHz, settings.SpaceHz = from.WithDefaults().MarkHz, from.WithDefaults().SpaceHz
	}
	return settings
}

// withParams changes only those settings that the parameters disagree with, so
// that an unusual shift outlasts a change of something else. A tracked speed
// stays tracked: MSPEED is then for sending alone.
func (t *tnc) withParams(settings modem.Settings) modem.Settings {
	if settings.Mode == modem.CW && settings.WPM != 0 && int(settings.WPM) != t.mSpeed {
		settings.WPM = float64(t.mSpeed)
	}
	if settings.Mode == modem.G3RUH9600 && t.hBaud == halfRate {
		settings.Baud = halfRateBaud
	} else if settings.Mode == modem.G3RUH9600 && settings.Baud == halfRateBaud {
		settings.Baud = 0
	}
	if !isFSK(settings.Mode) {
		return settings
	}
	if isWide(settings) != t.wideShft {
		settings.Reverse = false
		tones, shiftHz := settings.WithDefaults(), float64(narrowShiftHz)
		if t.wideShft {
			shiftHz = wideShiftHz
		}
		settings.MarkHz, settings.SpaceHz = tones.MarkHz, tones.MarkHz+math.Copysign(shiftHz, tones.SpaceHz-tones.MarkHz)
	}
	settings.Reverse, settings.Baud = t.rxRev, t.aBaud
	if settings.Mode == modem.RTTY {
		settings.Baud, settings.Unshift, settings.NoDiddle = t.rBaud, modem.Unshift(strings.ToLower(t.usos)), !t.diddle
	}
	return settings
}
