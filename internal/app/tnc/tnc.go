// Package tnc puts the running program together: an input and a radio around a
// station, and the ports, panel and records that serve its clients. The run,
// box and demo commands differ only in the input that they give it.
package tnc

import (
	"cmp"
	"context"
	"io"
	"log/slog"
	"net"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"markspace/internal/app/config"
	"markspace/internal/app/report"
	"markspace/internal/audio"
	"markspace/internal/ax25/exchange"
	"markspace/internal/base/crash"
	"markspace/internal/base/notice"
	"markspace/internal/station"
	"markspace/modem"
)

// Options are the user's settings and the program's surroundings.
type Options struct {
	config.TNC
	Rate         int    // Hz, of the audio output; zero for the default
	SettingsPath string // where the panel saves; saved TNC parameters lie beside it
	TextOnly     bool   // the input never gives frames, so no default port is for them

	InputName string // for the operator

	Stdout  io.Writer
	Logger  *slog.Logger
	Notices *notice.Board // the handler of Logger
}

// Check finds mistakes in the options before anything is opened.
func (o Options) Check() error {
	_, errSettings := o.Settings()
	_, errFormat := report.ParseFormat(o.Format, modem.Auto) // the mode may change, and be saved
	_, errPanel := o.panelAddress()
	return cmp.Or(errSettings, errFormat, errPanel, o.checkLog(), checkPorts(o.Ports), o.checkLinks(), o.checkRadio())
}

// CheckSetting judges settings of which only one is given, for config.File.CheckEach.
func CheckSetting(settings config.TNC, input config.Input, box config.Box) error {
	options := Options{TNC: settings}
	box.Serial = "any" // its absence is no fault of this setting
	_, errBox := BoxOptions(box, options)
	return cmp.Or(options.Check(), errBox, audio.CheckInput(input.In, audio.Options{Rate: input.Rate, Channel: config.Word(input.Channel)}))
}

// A TNC has everything open and is ready to Run.
type TNC struct {
	options  Options
	station  *station.Radio
	whole    *station.Station
	exchange *exchange.Radio // nil unless a port can hold links

	// Ports are where clients can attach.
	Ports         []Port
	panelListener net.Listener // nil without a panel

	// A service runs beside the station. Its context ends once the station
	// has stopped; it should then pass on what it still has, and return.
	services []func(context.Context) error
	closers  []io.Closer
}

// Open opens the ports and the radio for options that passed Check, and says
// what and where they are.
func Open(ctx context.Context, options Options, input station.Input) (_ *TNC, err error) {
	t := &TNC{options: options}
	defer func() {
		if err != nil {
			_ = t.close() // the error that stopped us matters more
		}
	}()
	settings, err := options.Settings()
	if err != nil {
		return nil, err
	}
	// Ports come first: a busy one most likely means another markspace, whose
	// radio and files must be left alone.
	if err := t.openPorts(settings.Mode); err != nil {
		return nil, err
	}
	if err := t.listenForPanel(); err != nil {
		return nil, err
	}
	radio, err := t.openRadio(settings)
	if err != nil {
		return nil, err
	}
	t.whole = station.New(options.Logger, station.RadioConfig{Settings: settings, Input: input, Transmitter: radio, Log: options.Logger})
	t.station = t.whole.Radios()[0]
	t.introduce()
	if err := t.addRecords(ctx); err != nil {
		return nil, err
	}
	if err := t.servePorts(); err != nil {
		return nil, err
	}
	t.servePanel()
	return t, nil
}

// Run serves until the input or ctx ends, and closes everything.
func (t *TNC) Run(ctx context.Context) error {
	serving, stopServing := context.WithCancel(context.WithoutCancel(ctx))
	group, running := errgroup.WithContext(ctx)
	for _, service := range t.services {
		group.Go(crash.Recover(func() error { return service(serving) }))
	}
	group.Go(crash.Recover(func() error {
		defer stopServing()
		return t.whole.Run(running)
	}))
	err := group.Wait()
	last := notice.Notice{Time: time.Now(), Text: "stopped"}
	if err != nil {
		last.Text, last.Warning = "stopped: "+err.Error(), true
	}
	t.options.Notices.Post(last) // for the log; the terminal gets the error from our caller
	return cmp.Or(err, t.close())
}

func (t *TNC) close() (err error) {
	if t.panelListener != nil {
		_ = t.panelListener.Close() // serving has closed it, if it came to that
	}
	for _, closer := range slices.Backward(t.closers) {
		err = cmp.Or(err, closer.Close())
	}
	return err
}
