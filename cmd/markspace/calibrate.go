package main

import (
	"time"

	"markspace/internal/app/config"
	"markspace/internal/app/tnc"
)

type calibrateCommand struct {
	Send string        `default:"alternating" placeholder:"alternating" help:"mark, space or alternating."`
	For  time.Duration `default:"10s" placeholder:"10s" help:"How long to send."`
	Rate int           `name:"rate" placeholder:"48000" help:"Sample rate in Hz."`

	config.Signal `group:"modem"`
	config.Radio  `group:"radio"`
	settingsFile
}

func (calibrateCommand) Help() string {
	return `With no mode it sends the tones of afsk1200.

Example:

    markspace calibrate --mode rtty --send mark --out device:USB --ptt rts:/dev/ttyUSB0`
}

func (c *calibrateCommand) Run(call *invocation) error {
	if err := c.fillOrDefault(call, c); err != nil {
		return err
	}
	if err := refuseToOverwrite([]string{c.Config}, c.Out); err != nil {
		return err
	}
	call.warnOfIgnored(c.Signal)
	options := call.tncOptions(config.TNC{Modem: config.Modem{Signal: c.Signal}, Radio: c.Radio}, c.Config)
	options.Rate = c.Rate
	return tnc.Calibrate(call.ctx, options, c.Send, c.For)
}
