package main

import (
	"cmp"
	"log/slog"
	"os"
	"runtime/debug"
	"slices"

	"markspace/internal/app/config"
	"markspace/internal/app/tnc"
	"markspace/internal/base/notice"
)

type runCommand struct {
	config.Input
	config.SDR `group:"iq"`
	config.TNC
	config.Station
	settingsFile
}

func (runCommand) Help() string {
	return `With no port flag, it opens what the mode needs and says where. Settings that are not given as flags come from markspace/markspace.toml in your configuration folder. There, each [[radio]] table makes one more radio; flags override the first.

Examples:

    markspace run --in device:USB --mode rtty --text pty:tnc --panel 8073
    markspace run --mode afsk1200 --in device:USB --out device:USB --ptt rts:/dev/ttyUSB0 --kiss tcp:8001
    markspace run --mode afsk1200 --in device:USB --out device:USB --ptt vox --mycall N0CALL --ded pty:tnc
    markspace run --mode rtty --in device:USB --out device:USB --ptt vox --xmlrpc 7362 --panel 8073
    rtl_fm -f 144.8M -s 24k | markspace run --mode afsk1200 --in - --iq rtl_fm --rate 24000 --kiss pty:tnc
    markspace run --mode afsk1200 --in rtl_tcp:127.0.0.1:1234 --frequency 144.8M --frequency 145.825M
    markspace run --all --in device:USB --frequency 14080k --text pty:tnc --spots 7300 --panel 8073`
}

func (c *runCommand) Run(call *invocation) (err error) {
	defer forgiveSignal(&err)
	limitGarbage()
	notices := call.keepNotices()
	file, err := c.loadOrDefault(call)
	if err != nil {
		return err
	}
	options, err := call.tncOptions(file, c.Station, 0, config.Radio{TNC: c.TNC, Input: c.Input, SDR: c.SDR})
	err = cmp.Or(err, options.Complete())
	if err := cmp.Or(err, checkTNC(options)); err != nil {
		return err
	}
	call.warnOfIgnored(options.Radios[0].Signal)
	call.warnOfIgnoredSDR(options.Radios[0].SDR, options.Radios[0].In)
	call.warnOfIgnoredAPRS(options.Radios[0].APRS)
	options.Notices = notices
	running, err := tnc.Open(call.ctx, options)
	if err != nil {
		return err
	}
	return running.Run(call.ctx)
}

// limitGarbage keeps an open panel, or the trials of --all, from doubling the memory. Most of the
// heap is sample buffers, which hold no pointers, so collecting it often costs little.
func limitGarbage() {
	const percent = 10
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(percent)
	}
}

func checkTNC(options tnc.Options) error {
	read, written := []string{options.SettingsPath}, []string{options.Radios[0].Record}
	var outputs []string // which radios may share
	for _, radio := range options.Radios {
		if !radio.IsBox {
			read = append(read, radio.In)
		}
		if !slices.ContainsFunc(outputs, func(out string) bool { return overwrites(radio.Out, out) }) {
			outputs = append(outputs, radio.Out)
		}
	}
	return cmp.Or(options.Check(), refuseToOverwrite(read, slices.Concat(written, outputs, []string{options.Log})...))
}

// keepNotices has all messages from now on kept for the log file and the panel.
func (call *invocation) keepNotices() *notice.Board {
	notices := &notice.Board{Terminal: call.log}
	call.log = slog.New(notices)
	return notices
}
