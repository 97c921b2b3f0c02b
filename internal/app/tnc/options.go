package tnc

import (
	"cmp"
	"fmt"
	"io"
	"log/slog"
	"slices"

	"markspace/internal/app/config"
	"markspace/internal/app/report"
	"markspace/internal/audio"
	"markspace/internal/audio/iq"
	"markspace/internal/base/notice"
	"markspace/internal/station"
	"markspace/modem"
)

// Options are the user's settings and the program's surroundings.
type Options struct {
	config.Station
	Radios       []RadioOptions
	SettingsPath string        // where the panel saves; saved TNC parameters lie beside it
	InFile       *config.Setup // what that file said; may be nil

	Stdin   io.Reader
	Stdout  io.Writer
	Logger  *slog.Logger
	Notices *notice.Board // the handler of Logger
}

// RadioOptions are the settings of one radio.
type RadioOptions struct {
	config.Radio
	Origin      config.Origin
	ReceiveOnly bool // whatever its output, which still counts as taken

	IsBox      bool   // it listens to Serial, and not to In
	NormalOnly bool   // the box does not try the other polarity
	Record     string // the file for the box's levels, if any

	Simulated    audio.Source // in place of In, which then only names it
	SimulatedRig interface {  // likewise, in place of Out and PTT
		audio.Output
		station.PTT
	}

	isFurther bool // made by a further frequency, so it has no table
}

// Complete adds what the settings imply, before Check.
func (o *Options) Complete() error {
	o.skimForSpots()
	return o.spreadFrequencies()
}

// Check finds mistakes in the options before anything is opened.
func (o Options) Check() error {
	if err := o.checkValues(); err != nil {
		return err
	}
	return cmp.Or(o.checkServices(), o.checkSpots())
}

// checkValues is Check, but does not ask for the settings that others need beside them.
func (o Options) checkValues() error {
	_, errFormat := report.ParseFormat(o.Format, modem.Auto) // the mode may change, and be saved
	_, errPanel := o.panelAddress()
	for number, radio := range o.Radios {
		if err := radio.check(); err != nil {
			return o.about(number, err)
		}
	}
	return cmp.Or(errFormat, errPanel, o.checkLog(), o.checkSharedInputs(), o.checkSharedRigs(), o.checkSerialPorts())
}

func (r RadioOptions) check() error {
	_, err := r.Settings()
	_, errTuning := r.Tuning(r.In)
	errInput := cmp.Or(errTuning, audio.CheckInput(r.In, r.audioOptions()))
	if r.IsBox {
		_, errInput = r.boxOptions()
	}
	_, errAPRS := r.aprsSettings()
	return cmp.Or(err, r.checkSkimming(), errAPRS, checkPorts(r.Ports), r.checkLinks(), r.checkTransmit(), errInput)
}

// CheckSetting judges settings of which only one is given, for config.File.CheckEach.
func CheckSetting(radio config.Radio, station config.Station) error {
	radio.Serial = "any" // its absence is no fault of this setting
	if iq.CheckRate(int64(radio.Rate)) == nil || len(radio.Frequency) > 1 {
		radio.IQ = iq.Auto // which these may be meant for
	}
	_, errBox := RadioOptions{Radio: radio}.boxOptions()
	return cmp.Or(Options{Station: station, Radios: []RadioOptions{{Radio: radio}}}.checkValues(), errBox)
}

func (o Options) hasSeveral() bool { return len(o.Radios) > 1 }

func (o Options) about(number int, err error) error {
	if err == nil || !o.hasSeveral() {
		return err
	}
	return fmt.Errorf("radio %d: %w", number, err)
}

func (o Options) anyRadio(is func(RadioOptions) bool) bool { return slices.ContainsFunc(o.Radios, is) }
