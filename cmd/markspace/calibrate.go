package main

import (
	"cmp"
	"fmt"
	"time"

	"markspace/internal/app/config"
	"markspace/internal/app/tnc"
	"markspace/internal/base/usage"
)

type calibrateCommand struct {
	Send  string        `default:"alternating" placeholder:"alternating" help:"mark, space or alternating."`
	For   time.Duration `default:"10s" placeholder:"10s" help:"How long to send."`
	Rate  int           `name:"rate" placeholder:"48000" help:"Sample rate in Hz."`
	Radio int           `placeholder:"0" help:"Which [[radio]] of the settings file to key, from 0."`

	config.Signal   `group:"modem"`
	config.Transmit `group:"radio"`
	settingsFile
}

func (calibrateCommand) Help() string {
	return `With no mode it sends the tones of afsk1200.

Example:

    markspace calibrate --mode rtty --send mark --out device:USB --ptt rts:/dev/ttyUSB0`
}

func (c *calibrateCommand) Run(call *invocation) error {
	file, err := c.loadOrDefault(call)
	if err != nil {
		return err
	}
	if c.Radio < 0 || c.Radio >= file.Radios() {
		return usage.Wrong(fmt.Errorf("there is no radio %d; the settings have %d, counted from 0", c.Radio, file.Radios()))
	}
	var flags config.Radio
	flags.Signal, flags.Transmit, flags.Rate = c.Signal, c.Transmit, c.Rate
	options, err := call.tncOptions(file, config.Station{}, c.Radio, flags)
	if err := cmp.Or(err, refuseToOverwrite([]string{file.Path}, options.Radios[c.Radio].Out)); err != nil {
		return err
	}
	call.warnOfIgnored(options.Radios[c.Radio].Signal)
	return tnc.Calibrate(call.ctx, options, c.Radio, c.Send, c.For)
}
