package config

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"markspace/modem"
)

// This file reads the rtty.cfg of Jesús Arias, "RTTY: an FSK decoder program
// for Linux": lines of NAME=NUMBER, and comments that start with #.

const (
	// cwtSeconds is the unit of CWT, the length of a dot: 64 samples at 12 kHz.
	cwtSeconds = 64.0 / 12000
	// dotSecondsAtOneWPM follows from the 50 dots of the standard word.
	dotSecondsAtOneWPM = 60.0 / 50
)

// rttyCfgSign is a name that only an rtty.cfg has, or its mode of one digit.
var rttyCfgSign = regexp.MustCompile(`(?im)^\s*((SPACEF|MARKF|DR|NBIT|NSTOP|CWT)\s*=|MODE\s*=\s*\d\b)`)

// rttyCfgNames gives the settings that each name of an rtty.cfg can stand for.
var rttyCfgNames = map[string][]string{
	"MODE": {"mode"}, "SPACEF": {"space"}, "MARKF": {"mark", "tone"}, "DR": {"baud"},
	"NBIT": {"bits"}, "NSTOP": {"stop"}, "PARITY": {"parity"}, "CWT": {"wpm"},
}

func parseRTTYCfg(text string) (Values, lines, error) {
	numbers, values, where := map[string]float64{}, Values{}, lines{}
	for row, line := range strings.Split(text, "\n") {
		line, _, _ = strings.Cut(line, "#")
		if line = strings.TrimSpace(line); line == "" {
			continue
		}
		name, written, _ := strings.Cut(line, "=")
		name = strings.ToUpper(strings.TrimSpace(name))
		// The program wrote its numbers in the user's locale, so a comma is a decimal point.
		number, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(written), ",", ".", 1), 64)
		if err != nil {
			return nil, nil, fmt.Errorf("line %d, %s, is not NAME=NUMBER, as every line of an rtty.cfg must be", row+1, quoted("", line))
		}
		settings, known := rttyCfgNames[name]
		if !known {
			values[name], where[name] = number, row+1 // in capitals, it is reported as unknown
		}
		for _, setting := range settings {
			numbers[name], where[setting] = number, row+1
		}
	}
	return values, where, translateRTTYCfg(numbers, values, where)
}

func translateRTTYCfg(numbers map[string]float64, values Values, where lines) error {
	const teleprinter, morse, hdlc = 0, 1, 2
	switch numbers["MODE"] {
	case teleprinter:
		parity, known := map[float64]modem.Parity{0: modem.NoParity, 1: modem.EvenParity, 2: modem.OddParity}[numbers["PARITY"]]
		if !known {
			return where.blame("parity", fmt.Errorf("PARITY=%g is unknown; use 0 (none), 1 (even) or 2 (odd)", numbers["PARITY"]))
		}
		values["mode"], values["parity"] = string(modem.RTTY), string(parity)
		if numbers["NBIT"] > 5 {
			values["mode"] = string(modem.ASCII)
		}
		values["bits"], values["stop"] = numbers["NBIT"], numbers["NSTOP"]
	case morse:
		values["mode"], values["tone"] = string(modem.CW), numbers["MARKF"]
		if dots := numbers["CWT"]; dots != 0 {
			values["wpm"] = math.Round(10*dotSecondsAtOneWPM/(dots*cwtSeconds)) / 10
		}
		return nil
	case hdlc:
		values["mode"] = string(modem.AFSK300)
		if numbers["DR"] > 600 {
			values["mode"] = string(modem.AFSK1200)
		}
	default:
		return where.blame("mode", fmt.Errorf("MODE=%g is unknown; use 0 (RTTY), 1 (CW) or 2 (HDLC)", numbers["MODE"]))
	}
	values["mark"], values["space"], values["baud"] = numbers["MARKF"], numbers["SPACEF"], numbers["DR"]
	return nil
}
