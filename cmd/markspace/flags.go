package main

import (
	"errors"
	"fmt"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"markspace/internal/app/config"
	"markspace/internal/base/usage"
	"markspace/internal/base/version"
)

const description = `A TNC and RTTY terminal unit in software: radio audio on one side, a serial port on the other.

Examples:

    markspace demo
    markspace decode recording.wav
    markspace run --mode afsk1200 --in device:USB --kiss tcp:8001`

const portsHelp = `A PORT is pty:LINK, tcp:[HOST:]PORT or serial:DEVICE[@BAUD]. Without a HOST it is for this computer alone, and without a BAUD it runs at 9600. Behind a serial port, add ,rtscts for flow control. For --command and --ded, add ,dcd=dtr or ,dcd=rts to have that line high only while a link is up: serial:/dev/ttyUSB1@9600,dcd=dtr,rtscts`

func newParser() *kong.Kong {
	return kong.Must(&commandLine{},
		kong.Name("markspace"),
		kong.Description(description),
		kong.Vars{"version": "markspace " + version.String()},
		kong.Vars(config.HelpVariables()),
		kong.PostBuild(dropSpotsFromBox),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}),
		kong.ExplicitGroups([]kong.Group{
			{Key: "modem", Title: "Signal and receiver:"},
			{Key: "iq", Title: "I/Q from a software radio:"},
			{Key: "ports", Title: "Host ports, each repeatable:", Description: portsHelp},
			{Key: "radio", Title: "Transmitting:"},
			{Key: "link", Title: "Connected links, on the command, AGWPE and DED ports:"},
			{Key: "aprs", Title: "APRS:"},
		}),
	)
}

// run parses the arguments and runs the command that they name.
func (call *invocation) run(args []string) error {
	if len(args) == 0 {
		return usage.Wrong(errors.New("name a command, such as demo, decode or run; see markspace --help"))
	} else if args[0] == "help" {
		args = append(args[1:], "--help")
	}
	for i, arg := range args {
		args[i] = config.ExpandHome(arg)
	}
	parsed, err := newParser().Parse(joinNegatives(args))
	if _, unwritten := errors.AsType[*os.PathError](err); unwritten {
		return fmt.Errorf("cannot print the help: %w", err)
	} else if err != nil && strings.Contains(err.Error(), "missing unit in duration") {
		flag, _, _ := strings.Cut(err.Error(), ":")
		return usage.Wrong(fmt.Errorf("%s needs a time with its unit, such as 400ms, 5s or 30m", flag))
	} else if err != nil {
		return usage.Wrong(fmt.Errorf("%w; see markspace%s --help", err, commandOf(err)))
	}
	for _, element := range parsed.Path {
		if flag := element.Flag; flag != nil {
			if isZeroNumber(flag.Target) && !slices.Contains([]string{"max-figures", "lead-in", "radio"}, flag.Name) {
				return usage.Wrong(fmt.Errorf("--%s cannot be 0; leave it out to get the default", flag.Name))
			}
			call.given = append(call.given, flag.Name)
		}
	}
	return parsed.Run(call)
}

var negativeNumber = regexp.MustCompile(`^-\.?\d`)

// joinNegatives writes --ppm -3 as --ppm=-3, lest the value be taken for a flag.
func joinNegatives(args []string) (joined []string) {
	for i, arg := range args {
		if i > 0 && negativeNumber.MatchString(arg) && strings.HasPrefix(args[i-1], "--") && args[i-1] != "--" && !strings.Contains(args[i-1], "=") {
			joined[len(joined)-1] += "=" + arg
		} else {
			joined = append(joined, arg)
		}
	}
	return joined
}

// warnOfIgnoredSDR catches a --center whose --iq was forgotten.
func (call *invocation) warnOfIgnoredSDR(sdr config.SDR, in string) {
	for _, name := range call.given {
		if lacking := sdr.Lacks(name, in); lacking != "" {
			call.log.Warn(fmt.Sprintf("ignoring --%s, which is of use only with %s", name, lacking))
		}
	}
}

// warnOfIgnoredAPRS catches a --viscous whose --digipeat was forgotten.
func (call *invocation) warnOfIgnoredAPRS(aprs config.APRS) {
	for _, name := range call.given {
		if lacking := aprs.Lacks(name); lacking != "" {
			call.log.Warn(fmt.Sprintf("ignoring --%s, which is of use only with --%s", name, lacking))
		}
	}
}

// warnOfIgnored catches such slips as --mark for the pitch of CW.
func (call *invocation) warnOfIgnored(signal config.Signal) {
	for _, name := range call.given {
		if signal.Ignores(name) {
			call.log.Warn(fmt.Sprintf("ignoring --%s, which mode %s has no use for; --help tells what each mode takes", name, signal.ChosenMode()))
		}
	}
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
