package tnc

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"markspace/internal/app/config"
	"markspace/internal/base/usage"
	"markspace/internal/station"
	"markspace/modem"
)

// Calibrate keys one of the radios and sends a pattern of its mode's tones for a
// while: "mark", "space" or "alternating". With no mode it uses those of APRS.
func Calibrate(ctx context.Context, options Options, number int, pattern string, length time.Duration) (err error) {
	o := options.Radios[number]
	settings, err := o.Settings()
	if settings.WithDefaults().Mode == modem.Auto {
		settings.Mode = modem.AFSK1200
	}
	tones, errPattern := newTestTones(settings.WithDefaults(), config.Word(pattern))
	if longest := cmp.Or(o.TXTimeout, station.PacketTimeout); length <= 0 || length > longest {
		err = fmt.Errorf("--for %v is out of range; use up to the time-out of %v, or raise --tx-timeout", length, longest)
	} else if !o.transmits() {
		err = station.ErrNoOutput
	}
	if err := cmp.Or(usage.Wrong(cmp.Or(err, errPattern, o.checkTransmit())), options.checkSharedRigs()); err != nil {
		return err
	}

	t := newTNC(options)
	defer func() { err = cmp.Or(err, t.close()) }()
	if err := t.openInvertedPTTs(); err != nil {
		return err
	}
	t.patient = false // only other radios' devices may be missing
	r := t.radios[number]
	transmitter, err := t.openTransmitter(r, settings)
	if err != nil {
		return err
	}
	tones.start(transmitter.Output.Rate(), length, o.FSK != "")
	r.log.Info(fmt.Sprintf("sending %s for %v; Ctrl-C stops", tones, length))
	return station.SendSamples(ctx, *transmitter, length, tones.next, r.log)
}
