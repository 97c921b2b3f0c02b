package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"markspace/internal/app/config"
	"markspace/internal/app/tnc"
	"markspace/internal/base/blocking"
)

// settingsFile is the flag of every command that can take its settings from a file.
type settingsFile struct {
	Config string `placeholder:"FILE" help:"Settings, as TOML or an rtty.cfg. Flags override them."`
}

// fill completes *settings from the file, if one is named.
func (s settingsFile) fill(call *invocation, settings any) error {
	if s.Config == "" {
		return nil
	}
	file, err := blocking.Call(call.ctx, func() (*config.File, error) { return config.Load(s.Config) })
	if err == nil {
		err = file.CheckEach(tnc.CheckSetting)
	}
	if err != nil {
		return cmp.Or(call.ctx.Err(), errors.New(err.Error())) // a failure of the file, whichever check found it
	}
	switch named := slices.Contains(call.given, "config"); {
	case file.Missing && named && !slices.Contains(call.given, "panel"): // whose Save would make it
		return fmt.Errorf("there is no settings file %s; check the name", s.Config)
	case !file.Missing && !named:
		call.log.Info("settings from " + s.Config)
	}
	for _, name := range file.Unknown {
		call.log.Warn(fmt.Sprintf("%s: line %d: ignoring the unknown key %.60q; see markspace run --help for the names", s.Config, file.Line(name), name))
	}
	return file.Fill(settings, call.given)
}

// fillOrDefault is fill for the commands that also read the user's own file.
func (s *settingsFile) fillOrDefault(call *invocation, settings any) error {
	// Without a home there is no file to read; saving says so when it is tried.
	if path, err := config.DefaultPath(); err == nil && !slices.Contains(call.given, "config") {
		s.Config = path
	}
	return s.fill(call, settings)
}
