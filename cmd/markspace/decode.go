package main

import (
	"cmp"
	"errors"

	"markspace/internal/audio"
	"markspace/internal/blocking"
	"markspace/internal/config"
	"markspace/internal/convert"
	"markspace/internal/report"
)

type decodeCommand struct {
	File string `arg:"" help:"The recording, or - for standard input."`

	config.Modem `group:"modem"`
	config.Audio
	vcdFlags
	settingsFile
	Format string `name:"format" placeholder:"text" help:"text, json or dump."`
	Trace  string `placeholder:"FILE" help:"Write the demodulator's output as a WAV file, with a tick at each decision."`
}

func (decodeCommand) Help() string {
	return `Examples:

    markspace decode recording.wav
    markspace decode --mode rtty --baud 50 --mark 1752 --space 2201 weather.wav
    rtl_fm -f 144.8M -s 24k | markspace decode --mode afsk1200 --rate 24000 -`
}

func (c *decodeCommand) Run(call *invocation) error {
	if c.File == "" { // as from a script's empty variable; to audio.Open it is the default card
		return config.WrongUse(errors.New("the recording's name is empty; name a file, or - for standard input"))
	}
	if err := c.fill(call, c); err != nil {
		return err
	}
	settings, errSettings := c.Settings()
	format, errFormat := report.ParseFormat(c.Format, settings.Mode)
	if err := cmp.Or(errSettings, errFormat, refuseToOverwrite([]string{c.File, c.Config}, c.Trace)); err != nil {
		return err
	}
	call.warnOfIgnored(c.Signal)

	defer call.console.endProgress()
	stdout := blocking.Writer(call.ctx, call.console.text)
	decoding := convert.Decoding{
		Settings: settings, Report: report.NewWriter(stdout, format), Log: call.log,
		Trace: c.Trace, Progress: call.console.showProgress,
	}
	if isVCD, err := c.decodeVCD(call, decoding); isVCD || err != nil {
		return err
	}
	source, err := audio.Open(call.ctx, c.File, audio.Options{Rate: c.Rate, Channel: config.Word(c.Channel), Stdin: call.stdin, Log: call.log})
	if err != nil {
		return err
	}
	defer source.Close()
	return decoding.Decode(call.ctx, source)
}
