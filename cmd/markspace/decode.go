package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"

	"markspace/internal/app/config"
	"markspace/internal/app/convert"
	"markspace/internal/app/report"
	"markspace/internal/audio"
	"markspace/internal/base/blocking"
	"markspace/internal/base/usage"
	"markspace/modem"
)

type decodeCommand struct {
	File string   `arg:"" help:"The recording, or - for standard input."`
	More []string `arg:"" optional:"" help:"Further recordings, each decoded in turn under its name."`

	config.Modem `group:"modem"`
	config.Skim  `group:"modem"`
	config.Audio
	config.SDR `group:"iq"`
	vcdFlags
	settingsFile
	Format string `name:"format" placeholder:"text" help:"text, json or dump."`
	Trace  string `placeholder:"FILE" help:"Write the demodulator's output as a WAV file, with a tick at each decision."`
}

func (decodeCommand) Help() string {
	return `Examples:

    markspace decode recording.wav
    markspace decode --mode rtty --baud 50 --mark 1752 --space 2201 weather.wav
    markspace decode --format json passes/*.wav
    rtl_fm -f 144.8M -s 24k | markspace decode --mode afsk1200 --rate 24000 -
    markspace decode --mode afsk1200 --iq auto --frequency 144.8M pass.sigmf-data
    markspace decode --all --iq auto --center 14.05M contest.wav`
}

func (c *decodeCommand) Run(call *invocation) error {
	if err := c.checkFiles(); err != nil {
		return err
	}
	if err := c.fill(call, c); err != nil {
		return err
	}
	settings, errSettings := c.Settings()
	format, errFormat := report.ParseFormat(c.Format, settings.Mode)
	tuning, errTuning := c.Tuning(c.File)
	if err := cmp.Or(errSettings, errFormat, errTuning, c.checkSkimming(settings), refuseToOverwrite([]string{c.File, c.Config}, c.Trace)); err != nil {
		return err
	}
	if c.All {
		limitGarbage()
	}
	call.warnOfIgnored(c.Signal)
	call.warnOfIgnoredSDR(c.SDR, c.File)

	defer call.console.endProgress()
	stdout := blocking.Writer(call.ctx, call.console.text)
	decoding := convert.Decoding{
		Settings: settings, All: c.All, Report: report.NewWriter(stdout, format, max(1, len(tuning.FrequenciesHz))), Log: call.log,
		Input: audio.Options{Rate: c.Rate, Channel: config.Word(c.Channel), IQ: tuning},
		Trace: c.Trace, Progress: call.console.showProgress,
	}
	if len(c.More) == 0 {
		return c.decode(call, c.File, decoding)
	}
	return c.decodeEach(call, decoding)
}

func (c *decodeCommand) files() []string { return append([]string{c.File}, c.More...) }

func (c *decodeCommand) checkFiles() error {
	switch {
	case slices.Contains(c.files(), ""): // as from a script's empty variable; to audio.Open it is the default card
		return usage.Wrong(errors.New("the recording's name is empty; name a file, or - for standard input"))
	case len(c.More) > 0 && c.Trace != "":
		return usage.Wrong(errors.New("--trace holds one recording; name one at a time"))
	}
	return nil
}

func (c *decodeCommand) checkSkimming(settings modem.Settings) error {
	switch {
	case !c.All:
		return nil
	case c.Trace != "":
		return usage.Wrong(errors.New("--trace holds one signal; leave out --all, and name its mode and tones"))
	}
	return c.CheckSkimming(settings)
}

// decodeEach names each recording, and goes on past those that cannot be read.
func (c *decodeCommand) decodeEach(call *invocation, decoding convert.Decoding) error {
	failed := 0
	for _, file := range c.files() {
		decoding.Log = slog.New(aboutFile{call.log.Handler(), file})
		decoding.Report.Begin(file)
		if err := decoding.Report.Flush(); err != nil {
			return err
		}
		err := c.decode(call, file, decoding)
		if fatal := cmp.Or(call.ctx.Err(), decoding.Report.End()); fatal != nil {
			return fatal
		}
		if err != nil {
			decoding.Log.Error(err.Error())
			failed++
		}
	}
	if failed > 0 {
		return fmt.Errorf("%d of the %d recordings could not be decoded", failed, len(c.files()))
	}
	return nil
}

func (c *decodeCommand) decode(call *invocation, file string, decoding convert.Decoding) error {
	if isVCD, err := c.decodeVCD(call, file, decoding); isVCD || err != nil {
		return err
	}
	decoding.Input.Stdin = call.stdin
	return decoding.Decode(call.ctx, file)
}

// aboutFile puts a file's name before each message that does not have it.
type aboutFile struct {
	slog.Handler
	name string
}

func (h aboutFile) Handle(ctx context.Context, record slog.Record) error {
	if !strings.Contains(record.Message, " "+h.name) && !strings.HasPrefix(record.Message, h.name+" ") {
		record.Message = h.name + ": " + record.Message
	}
	record.Message = strings.ReplaceAll(record.Message, h.name, report.FileName(h.name))
	return h.Handler.Handle(ctx, record)
}
