package tnc

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"markspace/internal/app/config"
	"markspace/internal/audio/iq"
	"markspace/internal/base/usage"
	"markspace/internal/station"
	"markspace/modem"
)

func (r RadioOptions) isIQ() bool { return !r.IsBox && r.IsIQ(r.In) }

// outputRate is zero, the default, if the rate that was given is that of I/Q.
func (r RadioOptions) outputRate() int {
	if r.isIQ() {
		return 0
	}
	return r.Rate
}

// frequencyHz is where the radio listens, or zero if that was not given.
func (r RadioOptions) frequencyHz() float64 {
	if tuning, _ := r.Tuning(r.In); len(tuning.FrequenciesHz) > 0 { // checked already
		return tuning.FrequenciesHz[0]
	}
	return 0
}

// spreadFrequencies makes a further radio of each frequency that a radio has beyond
// its first. They are numbered last, only receive, and have no ports of their own.
func (o *Options) spreadFrequencies() error {
	for number, radio := range o.Radios {
		if len(radio.Frequency) < 2 {
			continue
		}
		_, err := radio.Tuning(radio.In)
		if radio.skims() {
			err = radio.CheckSkimming(modem.Settings{})
		} else if number > 0 {
			err = errors.New("one of several [[radio]] tables takes one frequency; give each further one a table of its own")
		}
		if err != nil {
			return radio.Origin.Blame("frequency", err)
		}
		further := radio
		further.Ports, further.Transmit, further.isFurther = config.Ports{}, config.Transmit{}, true
		for _, frequency := range radio.Frequency[1:] {
			further.Frequency = []string{frequency}
			o.Radios = append(o.Radios, further)
		}
		o.Radios[number].Frequency = radio.Frequency[:1]
	}
	if len(o.Radios) > station.MaxRadios {
		return usage.Wrong(fmt.Errorf("the tables and the further frequencies make %d radios, and the limit is %d; leave some out", len(o.Radios), station.MaxRadios))
	}
	return nil
}

// gatherFrequencies undoes spreadFrequencies, in a copy.
func (o Options) gatherFrequencies() Options {
	spread := o.Radios
	o.Radios = nil
	for _, radio := range spread {
		if radio.isFurther {
			o.Radios[0].Frequency = slices.Concat(o.Radios[0].Frequency, radio.Frequency)
		} else {
			o.Radios = append(o.Radios, radio)
		}
	}
	return o
}

// checkSharedIQ is for two radios on one input, which the words pair name.
func checkSharedIQ(earlier, radio RadioOptions, pair string) error {
	switch {
	case radio.isIQ() != earlier.isIQ():
		return radio.Origin.Blame("iq", fmt.Errorf("%s, but only one takes it for I/Q; give both the same iq", pair))
	case !radio.isIQ():
		return nil
	case len(radio.Frequency) != len(earlier.Frequency):
		return radio.Origin.Blame("frequency", fmt.Errorf("%s, but only one says where to listen; give each a frequency", pair))
	}
	one, _ := earlier.Tuning(earlier.In) // checked already
	other, _ := radio.Tuning(radio.In)
	differs := map[string]bool{
		"iq":      cmp.Or(one.Format, iq.Auto) != cmp.Or(other.Format, iq.Auto),
		"center":  conflict(one.CenterHz, other.CenterHz),
		"gain":    conflict(one.GainDB, other.GainDB),
		"ppm":     one.PPM != 0 && other.PPM != 0 && one.PPM != other.PPM,
		"swap-iq": one.Swapped != other.Swapped,
	}
	for _, name := range slices.Sorted(maps.Keys(differs)) {
		if differs[name] {
			return radio.Origin.Blame(name, fmt.Errorf("%s, which can have only one %s; give them the same", pair, name))
		}
	}
	return nil
}

func conflict(one, other *float64) bool { return one != nil && other != nil && *one != *other }

// addChannel has the feed cut out a radio's channel too, and returns its place among them.
func (f *feed) addChannel(radio RadioOptions) int {
	wanted, shared := radio.audioOptions().IQ, &f.options.IQ
	shared.CenterHz, shared.GainDB = cmp.Or(shared.CenterHz, wanted.CenterHz), cmp.Or(shared.GainDB, wanted.GainDB)
	shared.PPM = cmp.Or(shared.PPM, wanted.PPM)
	if len(wanted.FrequenciesHz) == 0 {
		return 0 // all are on the middle
	}
	if !slices.Contains(shared.FrequenciesHz, wanted.FrequenciesHz[0]) {
		shared.FrequenciesHz = append(shared.FrequenciesHz, wanted.FrequenciesHz[0])
	}
	return slices.Index(shared.FrequenciesHz, wanted.FrequenciesHz[0])
}

// describeChannel says where in its I/Q a radio listens.
func (r *radio) describeChannel() string {
	band := r.bandscope.View().Band
	if r.options.skims() {
		return "I/Q from " + band.String()
	} else if len(r.options.Frequency) == 0 {
		return "the middle of I/Q from " + band.String()
	}
	return fmt.Sprintf("%s in I/Q from %s", iq.FormatHz(r.options.frequencyHz()), band)
}
