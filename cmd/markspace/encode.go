package main

import (
	"cmp"

	"markspace/internal/app/config"
	"markspace/internal/app/convert"
	"markspace/internal/audio"
)

type encodeCommand struct {
	Output string `short:"o" aliases:"out" required:"" placeholder:"FILE" help:"The WAV file to write, or - for standard output."`
	Rate   int    `name:"rate" placeholder:"48000" help:"Sample rate in Hz."`
	config.Loudness

	config.Modem `group:"modem"`
	settingsFile
}

func (encodeCommand) Help() string {
	return `Text modes take text. Packet modes take one SRC>DST,PATH:text line for each frame.

Examples:

    echo 'CQ CQ DE N0CALL' | markspace encode --mode rtty -o cq.wav
    echo 'N0CALL>APRS,WIDE1-1:>hello' | markspace encode --mode afsk1200 -o aprs.wav`
}

func (c *encodeCommand) Run(call *invocation) error {
	if err := c.fill(call, c); err != nil {
		return err
	}
	settings, errSettings := c.Settings()
	gain, errGain := c.Gain()
	if err := cmp.Or(errSettings, errGain, refuseToOverwrite([]string{"-", c.Config}, c.Output)); err != nil {
		return err
	}
	call.warnOfIgnored(c.Signal)
	rate := cmp.Or(c.Rate, audio.DefaultRate)
	return convert.Encoding{
		Settings: settings, Rate: rate, Gain: gain, Log: call.log,
		Create: func() (audio.Output, error) {
			return audio.Create(c.Output, audio.Options{Rate: rate, StreamWAV: true, Stdout: call.stdout, Log: call.log})
		},
	}.Encode(call.ctx, call.interruptibleStdin())
}
