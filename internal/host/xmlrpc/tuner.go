package xmlrpc

import (
	"cmp"
	"fmt"
	"math"

	"markspace/internal/station"
	"markspace/internal/tones"
	"markspace/modem"
)

// A tuner shows the radio's settings as fldigi's modem and carrier. The radio has
// the last word, since the panel and the prompt change it too.
type tuner struct {
	radio *station.Radio
	tune  func(modem.Settings) error

	chosen   fldigiModem               // tells apart two names of one mode
	wantedHz float64                   // a carrier that was set during a search, and waits for a modem
	left     map[string]modem.Settings // by the modem's name
}

func (t *tuner) methods() methods {
	all := methods{
		"modem.get_name":    getter("The modem's name.", func() string { return t.modem().name }),
		"modem.get_mode":    getter("Its mode in ADIF.", func() string { return t.modem().adifMode }),
		"modem.get_submode": getter("Its submode in ADIF.", func() string { return t.modem().adifSubmode }),
		"modem.get_names":   getter("The names of the modems.", modemNames),
		"modem.set_by_name": setter("Changes the modem, on the same carrier. Returns the old name.", t.setModem),

		"modem.get_carrier": getter("The middle of the signal in the audio, in Hz.", t.carrier),
		"modem.set_carrier": setter("Moves it. Returns the old carrier.", func(hz int) (int, error) {
			old := t.carrier()
			return old, t.setCarrier(float64(hz))
		}),
		"modem.inc_carrier": setter("Moves it by so many Hz. Returns the new carrier.", func(hz int) (int, error) {
			err := t.setCarrier(float64(t.carrier()) + float64(hz))
			return t.carrier(), err
		}),

		"modem.get_quality": getter("The signal's quality, from 0 to 100.", t.quality),
		"main.get_status1": getter("The signal-to-noise ratio in 3 kHz, while there is a signal.", func() string {
			if heard := t.radio.Status(); heard.Carrier {
				return fmt.Sprintf("s/n %.0f dB", heard.SNR)
			}
			return ""
		}),
	}
	t.addSwitch(all, "afc", false, func(s *modem.Settings) *bool { return &s.NoAFC })
	t.addSwitch(all, "squelch", false, func(s *modem.Settings) *bool { return &s.NoSquelch })
	t.addSwitch(all, "reverse", true, func(s *modem.Settings) *bool { return &s.Reverse })
	return all
}

// addSwitch adds the three methods of a switch, which is on when its field has the value whenOn.
func (t *tuner) addSwitch(all methods, name string, whenOn bool, field func(*modem.Settings) *bool) {
	get := func() bool { return *field(new(t.radio.Settings())) == whenOn }
	set := func(on bool) (old bool, _ error) {
		old, settings := get(), t.radio.Settings()
		*field(&settings) = on == whenOn
		return old, t.tune(settings)
	}
	all["main.get_"+name] = getter("Whether --"+name+" is on.", get)
	all["main.set_"+name] = setter("Turns --"+name+" on or off. Returns the old state.", set)
	all["main.toggle_"+name] = method{"b:n", "Turns --" + name + " over. Returns the new state.", func([]any) (any, error) {
		old, err := set(!get())
		return !old, err
	}}
}

// signal is the one that is set, picked or found. It is empty if there is none that fldigi knows.
func (t *tuner) signal() modem.Settings {
	signal, _ := t.radio.Sending() // which has the settings even if it cannot send
	if signal.Mode == modem.Auto {
		signal = t.radio.Status().Found.WithDefaults()
	}
	if modemOf(signal, t.chosen) == noModem {
		return modem.Settings{}
	}
	return signal
}

func (t *tuner) modem() fldigiModem { return modemOf(t.signal(), t.chosen) }

// setModem leaves a radio that has that modem as it is.
func (t *tuner) setModem(name string) (old string, _ error) {
	wanted, known := modemNamed(name)
	if !known {
		return "", fmt.Errorf("there is no modem %.20q; modem.get_names lists them", name)
	}
	old, settings := t.modem().name, t.radio.Settings()
	if t.radio.IsPicking() && wanted.matches(t.signal()) { // narrowing the search would begin it afresh
		return old, nil
	}
	if set := modemOf(settings.WithDefaults(), wanted); set.name != wanted.name || settings.Mode.IsPacket() {
		if err := t.tune(t.settingsFor(wanted, settings)); err != nil {
			return "", err
		}
		t.left[set.name] = settings
	}
	t.chosen, t.wantedHz = wanted, 0
	return old, nil
}

// settingsFor takes the shift and the rate from what a search has found, or else
// from when the modem was last left. The carrier stays where it is, as in fldigi.
func (t *tuner) settingsFor(wanted fldigiModem, now modem.Settings) modem.Settings {
	signal, model := t.signal(), modem.Settings{Mode: wanted.mode, Baud: wanted.pskBaud}
	if wanted == noModem {
		return withSignal(now, model)
	} else if wanted.matches(signal) {
		model = signal
	} else if left, wasUsed := t.left[wanted.name]; wasUsed {
		model = left
	}
	if carrierHz := cmp.Or(t.wantedHz, tones.CentreHz(signal)); carrierHz != 0 {
		model = movedTo(carrierHz, model)
	}
	return withSignal(now, model)
}

// carrier is where the radio is set and sends, and does not follow the AFC. With no signal
// it is that of RTTY, since Tlf moves the rig's dial by any difference from that.
func (t *tuner) carrier() int {
	usual := modem.Settings{Mode: modem.RTTY}.WithDefaults()
	return int(math.Round(cmp.Or(tones.CentreHz(t.signal()), t.wantedHz, tones.CentreHz(usual))))
}

func (t *tuner) setCarrier(hz float64) error {
	if hz <= 0 || hz >= modem.MaxSampleRate/2 {
		return fmt.Errorf("a carrier of %.0f Hz is outside the audio", hz)
	}
	settings := t.radio.Settings()
	if t.wantedHz = 0; t.radio.IsPicking() || modemOf(settings, noModem) == noModem {
		t.wantedHz = hz
		return nil
	}
	return t.tune(movedTo(hz, settings))
}

// quality spreads the range from barely copied to solid over fldigi's scale.
func (t *tuner) quality() float64 {
	const worstDB, bestDB = -15, 25
	if heard := t.radio.Status(); heard.Carrier && heard.SNR > worstDB {
		return min(100, 100*(heard.SNR-worstDB)/(bestDB-worstDB))
	}
	return 0
}
