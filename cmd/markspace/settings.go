package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"markspace/internal/blocking"
	"markspace/internal/config"
	"markspace/internal/tnc"
)

// settingsFile is the flag of every command that can take its settings from a file.
type settingsFile struct {
	Config string `placeholder:"FILE" help:"Settings, as TOML or an rtty.cfg. Flags override them."`
}

// fill completes *settings from the file, if one is named.
func (s settingsFile) fill(call *invocation, settings any, mayBeNew bool) error {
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
	if file.Missing && !mayBeNew {
		return fmt.Errorf("there is no settings file %s; check the name", s.Config)
	}
	for _, name := range file.Unknown {
		call.log.Warn(fmt.Sprintf("%s: line %d: ignoring the unknown key %.60q; see markspace run --help for the names", s.Config, file.Line(name), name))
	}
	return file.Fill(settings, call.given)
}

// fillOrDefault is fill for the commands that also read the user's own file.
// A file that is named need not exist yet if the panel can save it.
func (s *settingsFile) fillOrDefault(call *invocation, settings any) error {
	mayBeNew := s.Config == "" || slices.Contains(call.given, "panel")
	if s.Config == "" {
		// Without a home there is no file to read; saving says so when it is tried.
		if path, err := config.DefaultPath(); err == nil {
			s.Config = path
		}
	}
	return s.fill(call, settings, mayBeNew)
}
