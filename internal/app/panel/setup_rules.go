package panel

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"markspace/internal/app/config"
	"markspace/internal/base/usage"
	"markspace/internal/host/port"
	"markspace/internal/station"
)

// Whoever reaches the panel may set up the radios, but gets no hold on the computer:
// a request never names a file, and opens no port to the network. It picks among the
// devices found, or keeps what the operator has given by flag or file.

const (
	longestValue = 256 // bytes; a beacon's comment is the longest that has a use
	longestList  = station.MaxRadios
)

var (
	serialPTT   = regexp.MustCompile(`^!?(?:rts|dtr):(.+)$`)
	cm108PTT    = regexp.MustCompile(`^!?cm108:(.+?)(?::\d)?$`)
	gpioPTT     = regexp.MustCompile(`^!?gpio:(.+):\d+$`)
	harmlessPTT = regexp.MustCompile(`^(|vox|rigctld:(localhost|127\.0\.0\.1):\d+(:data)?)$`)
)

// ErrStale refuses a change that was made with older settings in view.
var ErrStale = errors.New("the station has been changed from another page; load this one again")

func namesOf(settings any) []string { return slices.Sorted(maps.Keys(config.ValuesOf(settings))) }

// settable names all that a request may set.
func settable() []string {
	return slices.Concat([]string{"mode", "all", "in", "channel", "out", "ptt", "level", "mycall"}, namesOf(config.Ports{}), namesOf(config.APRS{}))
}

// A plan judges one request.
type plan struct {
	devices Devices
	given   map[string][]any // what the radios have now, by the setting's name
}

// planRadios works out the radios that a request asks for, or why it may not have them.
func planRadios(state SetupState, request setupRequest, devices Devices) (radios []NextRadio, err error) {
	switch {
	case state.Fixed != "":
		return nil, errors.New(state.Fixed)
	case request.Revision != nil && *request.Revision != state.Revision:
		return nil, ErrStale
	case len(request.Radios) < 1 || len(request.Radios) > station.MaxRadios:
		return nil, usage.Wrong(fmt.Errorf("a station has 1 to %d radios, and the request has %d", station.MaxRadios, len(request.Radios)))
	}
	p, leastFrom, namesPorts := newPlan(state, devices), 0, !state.UsualPorts
	for number, wanted := range request.Radios {
		next := NextRadio{From: wanted.From}
		switch from := wanted.From; {
		case from == nil:
			leastFrom = len(state.Radios)
		case *from < leastFrom || *from >= len(state.Radios):
			return nil, usage.Wrong(errors.New("from must be the number of a radio that is running; keep their order, and put new ones last"))
		default:
			next.Radio, leastFrom = state.Radios[*from].Radio, *from+1
		}
		if err := p.change(&next.Radio, wanted.Settings); err != nil {
			return nil, usage.Wrong(fmt.Errorf("radio %d: %w", number, err))
		}
		namesPorts = namesPorts || slices.ContainsFunc(namesOf(config.Ports{}), func(name string) bool { _, named := wanted.Settings[name]; return named })
		radios = append(radios, next)
	}
	for number := range radios {
		if !namesPorts { // so they go on following the modes
			radios[number].Ports = config.Ports{}
		}
	}
	return radios, nil
}

func newPlan(state SetupState, devices Devices) plan {
	p := plan{devices, map[string][]any{}}
	for _, radio := range state.Radios {
		for name, value := range config.WrittenValues(radio.Radio) {
			p.given[name] = append(p.given[name], config.ItemsOf(value)...)
		}
	}
	return p
}

func (p plan) change(radio *config.Radio, changes config.Values) error {
	for _, name := range slices.Sorted(maps.Keys(changes)) {
		if !slices.Contains(settable(), name) {
			return fmt.Errorf("the panel sets only %s; write any other setting in the file", strings.Join(settable(), ", "))
		} else if err := checkPlain(name, changes[name]); err != nil {
			return config.Blame(name, err)
		}
	}
	before := *radio
	if err := changes.Assign(radio); err != nil {
		return err
	}
	if config.Word(radio.Mode) != config.Word(before.Mode) { // which brings its own tones and rate
		radio.Signal = config.Signal{Mode: radio.Mode}
	}
	if radio.In != before.In && before.IsIQ(before.In) { // these described the old input
		radio.SDR, radio.Rate = config.SDR{}, 0
	}
	if _, typed := changes["passcode"]; !typed && radio.IGate != before.IGate { // or any server could collect it
		radio.Passcode = ""
	}
	return cmp.Or(p.checkCard("in", radio.In, p.devices.Inputs), p.checkCard("out", radio.Out, p.devices.Outputs), p.checkPTT(radio.PTT), p.checkPorts(radio.Ports))
}

// checkPlain refuses what no setting has a use for. It quotes nothing, as that may be the passcode.
func checkPlain(name string, value any) error {
	items := config.ItemsOf(value)
	if len(items) > longestList {
		return fmt.Errorf("%s is over the limit of %d entries; leave some out", name, longestList)
	}
	for _, item := range items {
		switch text := strings.TrimSpace(fmt.Sprint(item)); {
		case len(text) > longestValue:
			return fmt.Errorf("%s is over the limit of %d bytes; shorten it", name, longestValue)
		case strings.ContainsFunc(text, unicode.IsControl):
			return fmt.Errorf("%s has a control character; write one line of plain text", name)
		case config.ExpandHome(text) != text:
			return fmt.Errorf("%s begins with ~/, which stands for the home folder; the panel cannot name a file", name)
		}
	}
	return nil
}

func (p plan) isGiven(name, value string) bool { return slices.Contains(p.given[name], any(value)) }

func has(devices []Device, name string) bool {
	return slices.ContainsFunc(devices, func(device Device) bool { return device.Name == name })
}

// checkCard takes only whole names from the list, since ALSA reads some others as files.
func (p plan) checkCard(name, card string, found []Device) error {
	if card == "" || has(found, card) || p.isGiven(name, card) {
		return nil
	}
	return config.Blame(name, fmt.Errorf("--%s is not among the sound cards found; pick one of them, or name it with a flag or in the settings file", name))
}

func (p plan) checkPTT(ptt string) error {
	names := func(form *regexp.Regexp, found []Device) bool {
		parts := form.FindStringSubmatch(ptt)
		return parts != nil && has(found, parts[1])
	}
	if harmlessPTT.MatchString(ptt) || p.isGiven("ptt", ptt) || names(serialPTT, p.devices.Serial) || names(cm108PTT, p.devices.CM108) || names(gpioPTT, p.devices.GPIO) {
		return nil
	}
	return config.Blame("ptt", errors.New("--ptt must be a device that was found, with its line's number if it is GPIO; vox; or a port of rigctld on this computer"))
}

// checkPorts uses up each given port that it lets through, so that none is opened twice.
func (p plan) checkPorts(ports config.Ports) error {
	for _, name := range namesOf(ports) {
		orPTY := "a pty, or "
		if name == "xmlrpc" { // HTTP needs TCP
			orPTY = ""
		}
		for _, written := range config.ValuesOf(ports)[name].([]string) {
			spec, _ := port.Parse(written) // a wrong one has no kind
			address, _ := netip.ParseAddrPort(spec.Address)
			if at := slices.Index(p.given[name], any(written)); at >= 0 {
				p.given[name] = slices.Delete(p.given[name], at, at+1)
			} else if written != AnyPTY && (spec.Kind != port.TCP || !address.Addr().IsLoopback()) {
				return config.Blame(name, fmt.Errorf("--%s takes %sa TCP port number up to 65535 for this computer alone; name any other port with a flag or in the settings file", name, orPTY))
			}
		}
	}
	return nil
}
