package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"markspace/internal/blocking"
	"markspace/internal/config"
	"markspace/internal/version"
)

const description = `A TNC and RTTY terminal unit in software: radio audio on one side, a serial port on the other.

Examples:

    markspace demo
    markspace decode recording.wav
    markspace run --mode afsk1200 --in device:USB --kiss tcp:8001`

func newParser() *kong.Kong {
	return kong.Must(&commandLine{},
		kong.Name("markspace"),
		kong.Description(description),
		kong.Vars{"version": "markspace " + version.String()},
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}),
		kong.ExplicitGroups([]kong.Group{
			{Key: "modem", Title: "Signal and receiver:"},
			{Key: "ports", Title: "Host ports, each repeatable: pty:LINK, tcp:[HOST:]PORT or serial:DEVICE[@BAUD]"},
			{Key: "radio", Title: "Transmitting:"},
		}),
	)
}

// run parses the arguments and runs the command that they name.
func (call *invocation) run(args []string) error {
	if len(args) > 0 && args[0] == "help" {
		args = append(args[1:], "--help")
	}
	parsed, err := newParser().Parse(args)
	if err != nil {
		return config.WrongUse(fmt.Errorf("%w; see markspace%s --help", err, commandOf(err)))
	}
	for _, element := range parsed.Path {
		if flag := element.Flag; flag != nil {
			if isZeroNumber(flag.Target) && !slices.Contains([]string{"max-figures", "lead-in"}, flag.Name) {
				return config.WrongUse(fmt.Errorf("--%s cannot be 0; leave it out to get the default", flag.Name))
			}
			call.given = append(call.given, flag.Name)
		}
	}
	return parsed.Run(call)
}

// isZeroNumber spots a value that would pass for a setting which was not given.
func isZeroNumber(value reflect.Value) bool {
	return (value.CanInt() || value.CanFloat()) && value.IsZero()
}

func commandOf(err error) string {
	if failed, ok := errors.AsType[*kong.ParseError](err); ok && failed.Context != nil && failed.Context.Selected() != nil {
		return " " + failed.Context.Selected().Name
	}
	return ""
}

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
	if err != nil {
		return cmp.Or(call.ctx.Err(), errors.New(err.Error())) // a failure of the file, whichever check found it
	}
	if file.Missing && !mayBeNew {
		return fmt.Errorf("there is no settings file %s; check the name", s.Config)
	}
	if len(file.Unknown) > 0 {
		call.log.Warn(fmt.Sprintf("%s: ignoring the unknown %s; see markspace run --help for the names", s.Config, strings.Join(file.Unknown, ", ")))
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

// refuseToOverwrite keeps a slip of the fingers from destroying the input.
func refuseToOverwrite(input string, outputs ...string) error {
	in, err := os.Stat(input)
	for _, output := range outputs {
		if out, errOut := os.Stat(output); err == nil && errOut == nil && in.Mode().IsRegular() && os.SameFile(in, out) {
			return config.WrongUse(fmt.Errorf("%s is the input, and would be overwritten; name another file", output))
		}
	}
	return nil
}
