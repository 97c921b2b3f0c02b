package main

import (
	"errors"
	"slices"
	"time"

	"github.com/alecthomas/kong"

	"markspace/internal/app/config"
	"markspace/internal/app/tnc"
	"markspace/internal/base/usage"
)

type boxCommand struct {
	config.Box
	polarityFlag
	Record string        `placeholder:"FILE" help:"Save the levels of cts, dsr or dcd as a VCD file, for decode or PulseView."`
	Status time.Duration `placeholder:"TIME" help:"Print the status this often, such as 10s, in place of a terminal's status line."`

	config.TNC
	config.Station
	settingsFile
}

// dropSpotsFromBox takes back the one port of config.TNC that needs a whole band.
func dropSpotsFromBox(parser *kong.Kong) error {
	for _, command := range parser.Model.Children {
		if command.Name == "box" {
			command.Flags = slices.DeleteFunc(command.Flags, func(flag *kong.Flag) bool { return flag.Name == "spots" })
		}
	}
	return nil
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
	if err := c.checkPolarity(call); err != nil {
		return err
	}
	options, err := c.options(call)
	if err != nil {
		return err
	}
	if err := checkTNC(options); err != nil {
		return err
	}
	if c.Status != 0 && c.Status < statusEvery {
		return usage.Wrong(errors.New("--status is too short; give " + statusEvery.String() + " or more"))
	}
	options.Notices = notices
	running, err := tnc.Open(call.ctx, options)
	if err != nil {
		return err
	}
	defer call.showStatus(running.BoxSummary, c.Status, notices.Terminal)()
	return running.Run(call.ctx)
}

// options makes radio 0 the box.
func (c *boxCommand) options(call *invocation) (tnc.Options, error) {
	file, err := c.loadOrDefault(call)
	if err != nil {
		return tnc.Options{}, err
	}
	options, err := call.tncOptions(file, c.Station, 0, config.Radio{TNC: c.TNC, Box: c.Box})
	box := &options.Radios[0]
	if !box.FitsBox() {
		box.Signal = c.Signal // the file describes a signal that is meant for "run"
	}
	box.Reverse, box.NormalOnly, box.Record = box.Reverse && !c.Normal, c.Normal, c.Record
	box.UseBox()
	return options, err
}
