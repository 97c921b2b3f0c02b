package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"markspace/internal/app/config"
	"markspace/internal/app/tnc"
	"markspace/internal/base/blocking"
	"markspace/internal/base/notice"
)

// settingsFile is the flag of every command that can take its settings from a file.
type settingsFile struct {
	Config string `placeholder:"FILE" help:"Settings, as TOML or an rtty.cfg. Flags override them."`
}

// fill completes *settings from the file, if one is named, as they are for radio 0.
func (s settingsFile) fill(call *invocation, settings any) error {
	file, err := s.load(call)
	if err != nil {
		return err
	}
	return file.Fill(0, settings, call.given)
}

// loadOrDefault is load for the commands that also read the user's own file.
func (s settingsFile) loadOrDefault(call *invocation) (*config.File, error) {
	// Without a home there is no file to read; saving says so when it is tried.
	if path, err := config.DefaultPath(); err == nil && !slices.Contains(call.given, "config") {
		s.Config = path
	}
	return s.load(call)
}

func (s settingsFile) load(call *invocation) (*config.File, error) {
	if s.Config == "" {
		return &config.File{}, nil
	}
	file, err := blocking.Call(call.ctx, func() (*config.File, error) { return config.Load(s.Config) })
	if err == nil {
		err = file.CheckEach(tnc.CheckSetting)
	}
	if err != nil {
		return nil, cmp.Or(call.ctx.Err(), errors.New(err.Error())) // a failure of the file, whichever check found it
	}
	switch named := slices.Contains(call.given, "config"); {
	case file.Missing && named && !slices.Contains(call.given, "panel"): // whose Save would make it
		return nil, fmt.Errorf("there is no settings file %s; check the name", s.Config)
	case !file.Missing && !named:
		call.log.Info("settings from " + s.Config)
	}
	for _, key := range file.Unknown {
		cure := "see markspace run --help for the names"
		if strings.TrimSuffix(key.Name, "s") == config.RadioTable {
			cure = "each radio begins with a line [[radio]], in double brackets"
		}
		call.log.Warn(fmt.Sprintf("%s: line %d: ignoring the unknown key %.60q; %s", s.Config, key.Line, key.Name, cure))
	}
	return file, nil
}

// tncOptions are those of all the radios in the file. The flags override one of them.
func (call *invocation) tncOptions(file *config.File, station config.Station, flagged int, flags config.Radio) (tnc.Options, error) {
	options := tnc.Options{
		Station: station, SettingsPath: file.Path, InFile: new(file.Setup()),
		Stdin: call.stdin, Stdout: call.console.text, Logger: call.log,
	}
	err := file.Fill(0, &options.Station, call.given)
	for number := range file.Radios() {
		var radio tnc.RadioOptions
		var given []string
		if number == flagged {
			radio.Radio, given = flags, call.given
		}
		radio.Origin, err = file.Origin(number, given), cmp.Or(err, file.Fill(number, &radio.Radio, given))
		if file.TableSets(number, "serial") && !slices.Contains(given, "in") {
			radio.UseBox()
		}
		call.distrustMisspelt(file, number, &radio)
		options.Radios = append(options.Radios, radio)
	}
	return options, err
}

// distrustMisspelt keeps one of several radios from transmitting if its table has an unknown
// key. That may be a misspelt out, ptt or channel, whose default is another radio's rig.
func (call *invocation) distrustMisspelt(file *config.File, number int, radio *tnc.RadioOptions) {
	at := slices.IndexFunc(file.Unknown, func(key config.UnknownKey) bool { return key.Table == number })
	if at >= 0 && file.Radios() > 1 && radio.Out+radio.FSK != "" {
		notice.Raise(call.log, fmt.Sprint("unknown key of radio ", number),
			fmt.Sprintf("radio %d only receives until line %d of %s is mended, lest it send on the wrong rig", number, file.Unknown[at].Line, file.Path))
		radio.ReceiveOnly = true
	}
}
