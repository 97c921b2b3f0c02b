package tnc

import (
	"cmp"
	"errors"
	"os"
	"time"

	"markspace/hw"
	"markspace/internal/app/config"
	"markspace/internal/audio"
	"markspace/internal/base/usage"
	"markspace/internal/station"
	"markspace/internal/station/modes"
	"markspace/modem"
)

// voxLeadIn covers the time that voice-operated switches commonly take to key.
const voxLeadIn = 500 * time.Millisecond

func (o Options) checkRadio() error {
	_, err := o.Gain()
	switch {
	case o.Out != "" && o.FSK != "":
		err = errors.New("--out and --fsk are two ways to transmit; give one")
	case o.LeadIn < 0 || o.LeadIn > time.Minute:
		err = errors.New("lead-in is out of range; use 0 to 1m")
	case o.TXTimeout < 0:
		err = errors.New("tx-timeout is negative; give a time such as 2m")
	case o.FSK != "":
		err = cmp.Or(err, hw.CheckKeyer(o.FSK))
	case o.Out != "":
		err = cmp.Or(err, audio.CheckOutput(o.Out))
	}
	if o.PTT != "" {
		err = cmp.Or(err, hw.CheckPTT(o.PTT))
	}
	return usage.Wrong(err)
}

// openRadio returns nil unless the user named an output.
func (t *TNC) openRadio(settings modem.Settings) (*station.Transmitter, error) {
	o := t.options
	if o.Out == "" && o.FSK == "" {
		if o.PTT != "" {
			o.Logger.Warn("--ptt has no effect without an output; add --out to transmit")
		}
		return nil, nil
	}
	radio := &station.Transmitter{LeadIn: o.LeadIn, Timeout: o.TXTimeout}
	if err := t.openPTT(radio); err != nil {
		return nil, err
	}
	if err := t.openOutput(radio); err != nil {
		return nil, err
	}
	if radio.PTT != nil || o.FSK != "" {
		refuseSuspension()
	}
	if info, err := os.Stat(o.Out); err == nil && o.Out != "-" {
		radio.Unheard = info.Mode().IsRegular() && radio.PTT == nil
	}
	if settings.WithDefaults().Mode == modem.Auto {
		o.Logger.Warn(station.ErrGuessedMode.Error())
		return radio, nil
	}
	// Settings that do not fit the output should fail now, not at the first frame.
	_, err := radio.NewTransmitter(settings, radio.Output.Rate())
	return radio, err
}

func (t *TNC) openPTT(radio *station.Transmitter) error {
	switch spec := t.options.PTT; {
	case config.Word(spec) == "vox":
		radio.LeadIn = cmp.Or(radio.LeadIn, voxLeadIn)
	case spec != "":
		ptt, err := hw.OpenPTT(spec)
		if err != nil {
			return err
		}
		radio.PTT, t.closers = ptt, append(t.closers, ptt)
	}
	return nil
}

func (t *TNC) openOutput(radio *station.Transmitter) (err error) {
	o := t.options
	if o.FSK != "" {
		radio.NewTransmitter, radio.Gain = modes.NewKeyer, 1
		radio.Output, err = hw.OpenKeyer(o.FSK)
	} else if radio.Gain, err = o.Gain(); err == nil {
		radio.NewTransmitter = modes.NewTransmitter
		radio.Output, err = audio.Create(o.Out, audio.Options{Rate: o.Rate, SpareFile: true, Stdout: o.Stdout, Log: o.Logger})
	}
	if err == nil {
		t.closers = append(t.closers, radio.Output)
	}
	return err
}
