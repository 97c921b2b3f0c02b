package tnc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"markspace/internal/app/config"
	"markspace/internal/app/panel"
	"markspace/internal/base/usage"
	"markspace/internal/station"
	"markspace/modem"
)

// The panel's tests are long enough to see a lamp, and to read a deviation meter.
const pttTestLength, toneTestLength = time.Second, 5 * time.Second

// withTestMode gives the tones of APRS to a radio that has no mode.
func withTestMode(settings modem.Settings) modem.Settings {
	if settings.WithDefaults().Mode == modem.Auto {
		settings.Mode = modem.AFSK1200
	}
	return settings
}

// Calibrate keys one of the radios and sends a pattern of its mode's tones for a
// while: "mark", "space" or "alternating".
func Calibrate(ctx context.Context, options Options, number int, pattern string, length time.Duration) (err error) {
	o := options.Radios[number]
	settings, err := o.Settings()
	settings = withTestMode(settings)
	tones, errPattern := newTestTones(settings.WithDefaults(), config.Word(pattern))
	if longest := cmp.Or(o.TXTimeout, station.PacketTimeout); length <= 0 || length > longest {
		err = fmt.Errorf("--for %v is out of range; use up to the time-out of %v, or raise --tx-timeout", length, longest)
	} else if !o.transmits() {
		err = station.ErrNoOutput
	}
	if err := cmp.Or(usage.Wrong(cmp.Or(err, errPattern, o.checkTransmit())), options.checkSharedRigs()); err != nil {
		return err
	}

	t := newTNC(options, &setup{lasting: newLasting()}, func(RadioOptions) bool { return options.hasSeveral() })
	defer func() { err = cmp.Or(err, t.close(), t.setup.close()) }()
	if err := t.openInvertedPTTs(); err != nil {
		return err
	}
	r := t.radios[number]
	r.patient = false // only other radios' devices may be missing
	transmitter, err := t.openTransmitter(r, settings)
	if err != nil {
		return err
	}
	tones.start(transmitter.Output.Rate(), length, o.FSK != "")
	r.log.Info(fmt.Sprintf("sending %s for %v; Ctrl-C stops", tones, length))
	return station.SendSamples(ctx, *transmitter, length, tones.next, r.log)
}

// Test is Calibrate for a station that is running. The test of PTT sends mark, so that it works with VOX too.
func (s *setup) Test(number int, test panel.Test) error {
	if !s.testing.TryLock() {
		return errors.New("a test is under way; wait for it, or press Stop")
	}
	defer s.testing.Unlock()
	s.mutex.Lock()
	radios := s.current.radios
	s.mutex.Unlock()
	if number >= len(radios) {
		return panel.ErrStale
	}
	r, pattern, length := radios[number], test.Send, toneTestLength
	if pattern == "ptt" {
		pattern, length = "mark", pttTestLength
	}
	tones, errPattern := newTestTones(withTestMode(r.running.Settings()).WithDefaults(), pattern)
	gain, errLevel := config.Loudness{Level: cmp.Or(test.Level, r.options.Level)}.Gain()
	switch status := r.running.Status(); {
	case errPattern != nil:
		return usage.Wrong(errors.New("send must be ptt, mark, space or alternating"))
	case errLevel != nil:
		return errLevel
	case r.transmitter == nil:
		return station.ErrNoOutput
	case r.options.MyCall == "":
		return errors.New("nothing is sent without a call sign; give --mycall")
	case status.Keyed || status.Waiting != station.Backlog{}:
		return errors.New("the radio is sending; wait for it, or press Stop")
	}
	tones.start(r.transmitter.Output.Rate(), length, r.options.FSK != "")
	tones.peak = float64(gain / r.transmitter.Gain) // which the station applies
	r.log.Info(fmt.Sprintf("the panel sends %s for %v, as a test", tones, length))
	return r.running.SendTest(station.Test{Length: length, Next: tones.next})
}
