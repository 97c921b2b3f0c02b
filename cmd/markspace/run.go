package main

import (
	"cmp"
	"log/slog"

	"markspace/internal/app/config"
	"markspace/internal/app/tnc"
	"markspace/internal/audio"
	"markspace/internal/base/notice"
)

type runCommand struct {
	config.Input
	config.TNC
	settingsFile
}

func (runCommand) Help() string {
	return `With no port flag, it opens what the mode needs and says where. Settings that are not given as flags come from markspace/markspace.toml in your configuration folder.

Examples:

    markspace run --in device:USB --mode rtty --text pty:tnc --panel 8073
    markspace run --mode afsk1200 --in device:USB --out device:USB --ptt rts:/dev/ttyUSB0 --kiss tcp:8001
    rtl_fm -f 144.8M -s 24k | markspace run --in - --rate 24000 --kiss pty:tnc`
}

func (c *runCommand) Run(call *invocation) (err error) {
	defer forgiveSignal(&err)
	notices := call.keepNotices()
	if err := c.fillOrDefault(call, c); err != nil {
		return err
	}
	options := call.tncOptions(c.TNC, c.Config)
	options.Rate, options.Notices = c.Rate, notices
	settings, err := c.Settings()
	if err := cmp.Or(err, options.Check(), refuseToOverwrite([]string{c.In, c.Config}, c.Out, c.Log)); err != nil {
		return err
	}
	call.warnOfIgnored(c.Signal)
	input, err := tnc.OpenAudio(call.ctx, c.In, audio.Options{Rate: c.Rate, Channel: config.Word(c.Channel), Stdin: call.stdin, Log: call.log}, settings)
	if err != nil {
		return err
	}
	defer input.Close()
	options.InputName = input.Describe(c.In)
	running, err := tnc.Open(call.ctx, options, input)
	if err != nil {
		return err
	}
	return running.Run(call.ctx)
}

// keepNotices has all messages from now on kept for the log file and the panel.
func (call *invocation) keepNotices() *notice.Board {
	notices := &notice.Board{Terminal: call.log}
	call.log = slog.New(notices)
	return notices
}

func (call *invocation) tncOptions(settings config.TNC, settingsPath string) tnc.Options {
	return tnc.Options{TNC: settings, SettingsPath: settingsPath, Stdout: call.console.text, Logger: call.log}
}
