package config

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"markspace/internal/audio"
	"markspace/internal/audio/iq"
	"markspace/internal/base/usage"
	"markspace/internal/station"
	"markspace/internal/station/skim"
	"markspace/modem"
)

const (
	// mostPPM is ten times the error of the worst crystals in dongles.
	mostPPM = 1000
	// mostGainDB is twice what a dongle's tuner has.
	mostGainDB = 100
)

// SDR says how to read the I/Q of a software radio. Its numbers are kept as they
// were written, since they have units, and zero is a value of its own.
type SDR struct {
	IQ        string   `name:"iq" placeholder:"FORMAT" help:"The input is I/Q: cu8, cs8, cs16, cf32, rtl_fm, or auto to go by its header or name."`
	Center    string   `name:"center" placeholder:"HZ" help:"The frequency in the middle of the I/Q, such as 144.6M (what the recording says)."`
	Frequency []string `name:"frequency" placeholder:"HZ" sep:"none" help:"Where to listen: an FM channel, or the dial of an upper sideband (the middle). Each further one makes a further radio. With audio, the dial of the rig."`
	SwapIQ    bool     `name:"swap-iq" help:"Swap I and Q, if the band is mirrored."`
	Gain      string   `name:"gain" placeholder:"DB" help:"The gain of the dongle behind rtl_tcp (auto)."`
	PPM       string   `name:"ppm" placeholder:"N" help:"Parts per million by which the radio's crystal is fast (0)."`
}

func (s SDR) format() string {
	if Switch(s.IQ).Word() == "off" { // for a radio whose default is I/Q
		return ""
	}
	return Word(s.IQ)
}

// IsIQ reports whether the input in is I/Q.
func (s SDR) IsIQ(in string) bool { return s.format() != "" || audio.IsDongle(in) }

// Lacks names what a setting needs to have a use with the input in, if that is missing.
func (s SDR) Lacks(name, in string) string {
	switch {
	case name == "gain" && !audio.IsDongle(in):
		return "rtl_tcp:"
	case (name == "center" || name == "swap-iq" || name == "ppm") && !s.IsIQ(in):
		return "--iq"
	}
	return ""
}

// Tuning translates s for the input in.
func (s SDR) Tuning(in string) (iq.Options, error) {
	o := iq.Options{Format: s.format(), Swapped: s.SwapIQ}
	var errFormat, errCenter, errFrequency, errGain, errPPM error
	if o.Format != "" {
		errFormat = iq.CheckFormat(o.Format)
	}
	if s.Center != "" {
		o.CenterHz = new(0.0)
		*o.CenterHz, errCenter = parseHz("center", s.Center)
	}
	o.FrequenciesHz, errFrequency = s.frequencies()
	if gain := Word(s.Gain); gain != "" && gain != "auto" {
		o.GainDB = new(0.0)
		*o.GainDB, errGain = parseWithin("gain", gain, "db", mostGainDB, "auto, or decibels such as 40")
	}
	if s.PPM != "" {
		o.PPM, errPPM = parseWithin("ppm", Word(s.PPM), "ppm", mostPPM, fmt.Sprintf("a number from -%d to %[1]d, such as 1.5", mostPPM))
	}
	err := cmp.Or(errFormat, errCenter, errFrequency, errGain, errPPM)
	if err == nil && len(o.FrequenciesHz) > 1 && !s.IsIQ(in) {
		err = errors.New("audio has only one --frequency, the rig's dial; add --iq if the input is I/Q")
	}
	return o, usage.Wrong(err)
}

func (s SDR) frequencies() (all []float64, err error) {
	if len(s.Frequency) > station.MaxRadios {
		return nil, fmt.Errorf("each --frequency makes a radio, and %d are over the limit of %d; leave some out", len(s.Frequency), station.MaxRadios)
	}
	for _, written := range s.Frequency {
		hz, err := parseHz("frequency", written)
		if err != nil {
			return nil, err
		}
		all = append(all, hz)
	}
	return all, nil
}

func parseHz(name, written string) (float64, error) {
	hz, err := iq.ParseHz(written)
	if err != nil {
		return 0, fmt.Errorf("--%s %w", name, err)
	}
	return hz, nil
}

// parseWithin reads a number, with or without its unit, that is no further from zero than most.
func parseWithin(name, written, unit string, most float64, wanted string) (float64, error) {
	number, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(written, unit)), 64)
	if err != nil || !(math.Abs(number) <= most) {
		return 0, fmt.Errorf("--%s is %.40q, but must be %s", name, written, wanted)
	}
	return number, nil
}

// CheckSkimming refuses what --all cannot be combined with.
func (s SDR) CheckSkimming(settings modem.Settings) error {
	if len(s.Frequency) > 1 {
		return Blame("frequency", usage.Wrong(errors.New(
			"--all takes one --frequency, around which it copies everything; for another part of wide I/Q, add a [[radio]] table")))
	}
	return Blame("mode", skim.Check(settings))
}
