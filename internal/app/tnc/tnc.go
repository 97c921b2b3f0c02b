// Package tnc puts the running program together: an input and a transmitter for
// each radio of a station, and the ports, panel and records that serve its
// clients. The run, box and demo commands differ only in the input of radio 0.
package tnc

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"markspace/internal/audio/iq"
	"markspace/internal/ax25/exchange"
	"markspace/internal/base/crash"
	"markspace/internal/base/notice"
	"markspace/internal/host/cluster"
	"markspace/internal/host/command"
	"markspace/internal/host/xmlrpc"
	"markspace/internal/station"
)

// A TNC has everything open and is ready to Run.
type TNC struct {
	options  Options
	radios   []*radio
	station  *station.Station
	exchange *exchange.Exchange
	rigs     rigs
	setup    *setup
	cluster  *cluster.Server // nil without a port for spots

	// Ports are where clients can attach.
	Ports []Port

	// A service runs beside the station. Its context ends once the station
	// has stopped; it should then pass on what it still has, and return.
	services []func(context.Context) error
	closers  []io.Closer
}

// A radio is one of the station's, with what it was made of.
type radio struct {
	options RadioOptions
	number  int
	log     *slog.Logger
	patient bool // it waits for a device that is missing

	input       station.Input
	inputName   string        // for the operator
	channel     int           // its place in a shared input: a side, or a frequency of I/Q
	bandscope   *iq.Bandscope // nil unless the input is I/Q
	transmitter *station.Transmitter

	running *exchange.Radio // once the station is made
	aprs    aprsServices
	prompt  *command.Server // nil without a command port
	fldigi  *xmlrpc.Server  // nil without a port for XML-RPC
}

func newTNC(options Options, setup *setup, patient func(RadioOptions) bool) *TNC {
	t := &TNC{options: options, rigs: newRigs(setup.recordings), setup: setup}
	for number, given := range options.Radios {
		r := &radio{options: given, number: number, log: options.Logger, patient: patient(given)}
		if options.hasSeveral() {
			r.log = notice.About(r.log, fmt.Sprintf("radio %d", number))
		}
		t.radios = append(t.radios, r)
	}
	return t
}

// Open opens the radios and the ports for options that passed Check, and says
// what and where they are.
func Open(ctx context.Context, options Options) (*TNC, error) {
	s := newSetup(options)
	if err := s.open(ctx, options, options.waitsFor); err != nil {
		_ = s.close() // the error that stopped us matters more
		return nil, err
	}
	s.announcePanel()
	return s.current, nil
}

// open makes the next TNC, which is then the current one.
func (s *setup) open(ctx context.Context, options Options, patient func(RadioOptions) bool) (err error) {
	t := newTNC(options, s, patient)
	defer func() {
		if err != nil {
			_ = t.close() // the error that stopped us matters more
		}
	}()
	for _, step := range []func() error{
		func() error { return t.openInputs(ctx) },
		// Ports come before transmitters: a busy one most likely means another
		// markspace, whose rig and files must be left alone.
		t.openPorts, t.listenForPanel,
		t.openTransmitters,
		t.makeStation,
		func() error { return t.addRecords(ctx) },
		t.servePorts,
	} {
		if err := step(); err != nil {
			return err
		}
	}
	t.servePanel()
	s.current = t
	return nil
}

func (t *TNC) makeStation() error {
	var parts []station.RadioConfig
	for _, r := range t.radios {
		settings, err := r.options.Settings()
		if err != nil {
			return err
		}
		parts = append(parts, station.RadioConfig{Settings: settings, Input: r.input, Transmitter: r.transmitter, Log: r.log})
	}
	t.station = station.New(t.options.Logger, parts...)
	t.startLinks()
	for _, line := range t.describeRadios() {
		t.options.Logger.Info(line)
	}
	return nil
}

// Run serves until the input or ctx ends, and closes everything. Meanwhile the
// panel may put another TNC in this one's place.
func (t *TNC) Run(ctx context.Context) error { return t.setup.run(ctx) }

func (t *TNC) serve(ctx context.Context) error {
	serving, stopServing := context.WithCancel(context.WithoutCancel(ctx))
	group, running := errgroup.WithContext(ctx)
	for _, service := range t.services {
		group.Go(crash.Recover(func() error { return service(serving) }))
	}
	group.Go(crash.Recover(func() error {
		defer stopServing()
		return t.station.Run(running)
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
	for _, closer := range slices.Backward(t.closers) {
		err = cmp.Or(err, closer.Close())
	}
	return err
}
