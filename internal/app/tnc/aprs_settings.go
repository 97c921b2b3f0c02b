package tnc

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"markspace/internal/app/config"
	"markspace/internal/aprs"
	"markspace/internal/aprs/digipeater"
	"markspace/internal/aprs/igate"
	"markspace/internal/ax25"
	"markspace/internal/base/usage"
	"markspace/internal/station"
)

// shortestBeacon is as often as even a balloon reports.
const shortestBeacon = 10 * time.Second

// aprsSettings are a radio's config.APRS, understood.
type aprsSettings struct {
	call ax25.Address // zero unless --mycall is one that frames can carry

	rules    digipeater.Rules // of Kind Plain if it does not digipeat
	repeatOn []int            // empty: on this radio

	login     igate.Login // without a Server if it is no IGate
	igateSend bool
	igatePath []ax25.Address

	position   *aprs.Position
	beaconText []byte
	beaconTo   string
	beaconPath []ax25.Address
}

// position is nil if none is given.
func (r RadioOptions) position() *aprs.Position {
	settings, _ := r.aprsSettings() // checked already
	return settings.position
}

// aprsSettings judges each setting by itself.
func (r RadioOptions) aprsSettings() (s aprsSettings, err error) {
	if call, _ := ax25.ParseAddress(r.MyCall); call.Call != "NOCALL" {
		s.call = call
	}
	s.igateSend, s.rules.Repaired, err = r.Switches()
	return s, usage.Wrong(cmp.Or(err, s.readDigipeater(r.APRS), s.readIGate(r.APRS), s.readBeacon(r.APRS)))
}

// blame puts a setting's name in front of an error, unless that is nil.
func blame(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("--%s: %w", name, err)
}

func (s *aprsSettings) readDigipeater(given config.APRS) (err error) {
	s.rules.Call, s.rules.MaxHops, s.rules.Viscous = s.call, cmp.Or(given.MaxHops, digipeater.UsualMaxHops), given.Viscous
	if word := given.Digipeat.Word(); word != "off" {
		s.rules.Kind = digipeater.Kind(word)
	}
	switch {
	case !slices.Contains([]digipeater.Kind{digipeater.Plain, digipeater.FillIn, digipeater.Wide}, s.rules.Kind):
		return fmt.Errorf("--digipeat %q is unknown; use fill-in, wide or off", given.Digipeat)
	case s.rules.MaxHops < 1 || s.rules.MaxHops > aprs.MostHops:
		return fmt.Errorf("--max-hops %d is out of range; use 1 to %d", given.MaxHops, aprs.MostHops)
	case given.Viscous < 0 || given.Viscous > digipeater.MostViscous:
		return fmt.Errorf("--viscous %v is out of range; use 1s to %v", given.Viscous, digipeater.MostViscous)
	}
	for text := range strings.FieldsSeq(strings.ReplaceAll(strings.Join(given.DigipeatTo, " "), ",", " ")) {
		number, err := strconv.Atoi(text)
		if err != nil || number < 0 || number >= station.MaxRadios {
			return fmt.Errorf("--digipeat-to %q is not the number of a radio; they count from 0", text)
		}
		s.repeatOn = append(s.repeatOn, number)
	}
	s.repeatOn = slices.Compact(slices.Sorted(slices.Values(s.repeatOn)))
	s.rules.Aliases, err = aprs.ParsePath(strings.Join(given.Alias, ","))
	return blame("alias", err)
}

func (s *aprsSettings) readIGate(given config.APRS) error {
	var errServer, errPasscode, errPath error
	switch word := given.IGate.Word(); word {
	case "", "off":
	case "on": // which would pass for the name of a host
		errServer = errors.New("there is no usual server; name one of APRS-IS near you, such as euro.aprs2.net")
	default:
		s.login.Server, errServer = igate.ParseServer(word)
	}
	if s.login.Call = s.call; given.Passcode != "" {
		s.login.Passcode, errPasscode = igate.ParsePasscode(strings.TrimSpace(given.Passcode))
	}
	s.igatePath, errPath = aprs.ParsePath(string(given.IGatePath))
	return cmp.Or(blame("igate", errServer), blame("passcode", errPasscode), blame("igate-path", errPath))
}

func (s *aprsSettings) readBeacon(given config.APRS) (err error) {
	var at aprs.Position
	if given.Position != "" {
		if at, err = aprs.ParsePosition(string(given.Position)); err != nil {
			return blame("position", err)
		}
		s.position = &at
	}
	switch s.beaconTo = config.Word(given.BeaconTo); {
	case !slices.Contains([]string{"", "air", "net", "both"}, s.beaconTo):
		return fmt.Errorf("--beacon-to %q is unknown; use air, net or both", given.BeaconTo)
	case given.Beacon != 0 && given.Beacon < shortestBeacon:
		return fmt.Errorf("--beacon %v is more often than the limit of %v; 30m suits a fixed station", given.Beacon, shortestBeacon)
	}
	if s.beaconPath, err = aprs.ParsePath(string(given.BeaconPath)); err != nil {
		return blame("beacon-path", err)
	}
	s.beaconText, err = aprs.PositionReport(at, cmp.Or(given.Symbol, s.usualSymbol()), given.Comment)
	return err
}

func (s *aprsSettings) transmitsOn(radio int) bool {
	return s.rules.Kind != digipeater.Plain && slices.Contains(s.repeatOn, radio) ||
		s.login.Server != "" && s.igateSend || s.beaconText != nil && s.beaconTo != "net"
}

// usualSymbol shows on a map what the station does.
func (s *aprsSettings) usualSymbol() string {
	switch {
	case s.rules.Kind == digipeater.Wide:
		return "/#"
	case s.rules.Kind == digipeater.FillIn:
		return "1#"
	case s.login.Server != "" && s.igateSend:
		return "I&"
	case s.login.Server != "":
		return "R&"
	}
	return "/-"
}

// aprsOf returns the settings of a radio whose values have been checked. The keys above
// the tables of a file are meant only for the radios that can do what they ask.
func (o Options) aprsOf(number int) aprsSettings {
	r := o.Radios[number]
	s, _ := r.aprsSettings()
	if len(s.repeatOn) == 0 {
		s.repeatOn = []int{number}
	}
	hears, sends := r.hearsFrames(), r.transmits() && r.ChosenMode().IsPacket()
	lacks := func(name string, able bool) bool {
		return !able && o.hasSeveral() && (r.Origin.Inherits(name) || r.isFurther)
	}

	if lacks("digipeat", hears && (sends || len(r.DigipeatTo) > 0)) {
		s.rules.Kind = digipeater.Plain
	}
	if lacks("igate", hears) {
		s.login.Server = ""
	}
	s.igateSend = s.igateSend && !lacks("igate-send", sends && s.login.Server != "")
	if s.beaconTo == "" {
		writes := s.login.Server != "" && s.login.Passcode != igate.ListenOnly
		s.beaconTo = usualBeaconTo(sends || !writes, writes)
	}
	// Each radio would put the same report on the net.
	if r.Beacon == 0 || r.isFurther || lacks("beacon", sends && s.beaconTo != "net" || number == 0 && s.beaconTo == "net") {
		s.beaconText = nil
	}
	return s
}

func usualBeaconTo(air, net bool) string {
	switch {
	case air && net:
		return "both"
	case net:
		return "net"
	}
	return "air"
}
