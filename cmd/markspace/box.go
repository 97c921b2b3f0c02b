package main

import (
	"cmp"
	"errors"
	"time"

	"markspace/hw"
	"markspace/internal/app/config"
	"markspace/internal/app/tnc"
	"markspace/internal/base/usage"
	"markspace/internal/station/modes"
	"markspace/modem"
)

type boxCommand struct {
	config.Box
	polarityFlag
	Record string        `placeholder:"FILE" help:"Save the levels of cts, dsr or dcd as a VCD file, for decode or PulseView."`
	Status time.Duration `placeholder:"TIME" help:"Print the status this often, such as 10s, in place of a terminal's status line."`

	config.TNC
	settingsFile
}

func (boxCommand) Help() string {
	return `On cts, dsr or dcd, the rate and the polarity are found unless given. On rxd the port's own UART receives, at 45.45 Bd unless --baud says otherwise.

Examples:

    markspace box --serial /dev/ttyS1 --baud 50 --alphabet elektor
    markspace box --serial /dev/ttyUSB0 --line cts --text pty:tnc --record evening.vcd
    markspace box --serial COM3 --line cts --mode rtty --fsk txd:COM3 --ptt rts:COM3`
}

func (c *boxCommand) Run(call *invocation) (err error) {
	defer forgiveSignal(&err)
	notices := call.keepNotices()
	if err := cmp.Or(c.checkPolarity(call), c.complete(call)); err != nil {
		return err
	}
	options := call.tncOptions(c.TNC, c.Config)
	options.TextOnly, options.Notices = true, notices
	boxOptions, err := tnc.BoxOptions(c.Box, options)
	if err := cmp.Or(err, options.Check(), c.check()); err != nil {
		return err
	}
	boxOptions.NormalOnly = c.Normal
	input, err := tnc.OpenBox(boxOptions, c.PTT, c.Record)
	if err != nil {
		return err
	}
	defer input.Close()
	options.InputName = input.Describe()
	running, err := tnc.Open(call.ctx, options, input)
	if err != nil {
		return err
	}
	defer call.showStatus(input.Summary, c.Status, notices.Terminal)()
	return running.Run(call.ctx)
}

// complete adds the settings from the file, and the box's own defaults.
func (c *boxCommand) complete(call *invocation) error {
	fromFlags := c.Signal
	if err := c.fillOrDefault(call, c); err != nil {
		return err
	}
	if row := modes.Of(modem.Mode(config.Word(c.Mode))); row.Mode != modem.Auto && !row.IsTeleprinter() {
		c.Signal = fromFlags // the file describes a signal that is meant for "run"
	}
	c.Reverse = c.Reverse && !c.Normal
	if c.onRxD() && cmp.Or(modem.Mode(config.Word(c.Mode)), modem.Auto) == modem.Auto {
		c.Mode = string(modem.RTTY) // a UART cannot search
	}
	return nil
}

func (c *boxCommand) onRxD() bool { return cmp.Or(hw.Line(config.Word(c.Line)), hw.RxD) == hw.RxD }

func (c *boxCommand) check() (err error) {
	switch {
	case c.Record != "" && c.onRxD():
		err = errors.New("--record needs levels, and RxD gives only characters; wire the decoder to CTS (pin 8) and add --line cts")
	case c.Record == "-":
		err = errors.New("standard output carries the text; give --record the name of a VCD file")
	case c.Status != 0 && c.Status < statusEvery:
		err = errors.New("--status is too short; give " + statusEvery.String() + " or more")
	}
	return cmp.Or(usage.Wrong(err), refuseToOverwrite([]string{c.Config}, c.Record, c.Out, c.Log))
}
