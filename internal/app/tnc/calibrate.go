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

// Calibrate keys the radio and sends a pattern of the mode's tones for a
// while: "mark", "space" or "alternating". With no mode it uses those of APRS.
func Calibrate(ctx context.Context, options Options, pattern string, length time.Duration) (err error) {
	settings, err := options.Settings()
	if settings.WithDefaults().Mode == modem.Auto {
		settings.Mode = modem.AFSK1200
	}
	tones, errPattern := newTestTones(settings.WithDefaults(), config.Word(pattern))
	if longest := cmp.Or(options.TXTimeout, station.PacketTimeout); length <= 0 || length > longest {
		err = fmt.Errorf("--for %v is out of range; use up to the time-out of %v, or raise --tx-timeout", length, longest)
	} else if options.Out == "" && options.FSK == "" {
		err = station.ErrNoOutput
	}
	if err := cmp.Or(err, errPattern, options.checkRadio()); err != nil {
		return usage.Wrong(err)
	}

	t := &TNC{options: options}
	defer func() { err = cmp.Or(err, t.close()) }()
	radio, err := t.openRadio(settings)
	if err != nil {
		return err
	}
	tones.start(radio.Output.Rate(), length, options.FSK != "")
	options.Logger.Info(fmt.Sprintf("sending %s for %v; Ctrl-C stops", tones, length))
	return station.SendSamples(ctx, *radio, length, tones.next, options.Logger)
}
