// Package convert turns a whole recording into text or frames, and the other
// way round, as fast as possible. It is what decode and encode do.
package convert

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"time"

	"golang.org/x/sync/errgroup"

	"markspace/internal/app/report"
	"markspace/internal/audio"
	"markspace/internal/audio/iq"
	"markspace/internal/base/crash"
	"markspace/internal/base/notice"
	"markspace/internal/station"
	"markspace/internal/station/skim"
	"markspace/modem"
)

// A Decoding is one recording on its way to a report.
type Decoding struct {
	Input    audio.Options
	Settings modem.Settings
	All      bool // copy every signal
	Report   *report.Writer
	Log      *slog.Logger

	Trace    string              // names a WAV file for the demodulator's output, if not empty
	Progress func(share float64) // called now and then with the share read, if it is known
}

// Decode reads the recording that spec names to its end.
func (d Decoding) Decode(ctx context.Context, spec string) error {
	if d.Input.Log = d.Log; d.All {
		d.Input.IQ.Whole, d.Input.IQ.Bandscope = true, new(iq.Bandscope)
	}
	opened, err := audio.Open(ctx, spec, d.Input)
	if err != nil {
		return err
	}
	defer opened.Close()
	source := &reportingSource{Source: opened, decoding: d}
	sources, band := d.tune(source)
	source.heard = make(collator, len(sources))

	listeners := make([]*station.Listener, len(sources))
	for radio := range sources {
		defer sources[radio].Close()
		log := d.Log
		if len(sources) > 1 {
			log = notice.About(log, fmt.Sprintf("radio %d", radio))
		}
		if listeners[radio], err = d.listen(sources[radio], band, log); err != nil {
			return err
		}
	}
	var trace traceFile
	if d.Trace != "" {
		if err := trace.create(ctx, d.Trace, source.Rate()); err != nil {
			return err
		}
		listeners[0].Watch(&trace)
	}
	var group errgroup.Group
	for radio, listener := range listeners {
		group.Go(crash.Recover(func() error {
			defer sources[radio].Close() // lest the others wait for it
			return listener.Run(ctx, source.heard.radio(radio))
		}))
	}
	err = group.Wait()
	source.heard.passTo(d.Report)
	if err := cmp.Or(err, d.Report.End(), trace.close()); err != nil {
		return err
	}
	if heard := listeners[0].Reception(); d.Report.Count == 0 && heard.Seconds > 0 && !heard.Level.Silent { // silence has its own warning
		d.Log.Warn("found no signal; " + d.advice(opened))
	}
	return nil
}

func (d Decoding) listen(source audio.Source, band skim.Band, log *slog.Logger) (*station.Listener, error) {
	if d.All {
		listener := station.NewBandListener(d.Settings, log)
		return listener, listener.AttachBand(source, band)
	}
	listener := station.NewListener(d.Settings, log)
	return listener, listener.Attach(source)
}

// tune gives each frequency of I/Q a source of its own. The band is of use only with All.
func (d Decoding) tune(source audio.Source) (sources []audio.Source, band skim.Band) {
	tuners := make([]audio.Tuner, source.Channels()/2)
	switch {
	case d.All && len(tuners) > 0:
		band, tuners[0] = skim.OfIQ(d.Input.IQ.Bandscope.View(), 0, d.Log)
		return audio.Split(source, tuners...), band
	case len(tuners) < 2:
		return []audio.Source{source}, skim.OfAudio(source.Rate(), cmp.Or(d.Input.IQ.FrequenciesHz...))
	}
	for i := range tuners {
		tuners[i] = audio.Baseband(source, i)
	}
	return audio.Split(source, tuners...), band
}

func (d Decoding) advice(source audio.Source) string {
	switch {
	case source.Channels() > 1 && d.All:
		return "check the format and rate of the I/Q, and any --mode and --frequency"
	case source.Channels() > 1:
		return "check --frequency, --center and the format and rate of the I/Q, or try --swap-iq; " +
			"a sideband signal must lie 200 to 3500 Hz above the --frequency"
	case audio.IsStereo(source):
		return d.modemAdvice() + ". If it is the I/Q of a software radio, add --iq auto"
	}
	return d.modemAdvice()
}

func (d Decoding) modemAdvice() string {
	switch mode := d.Settings.WithDefaults().Mode; {
	case d.All:
		return "leave out any --mode and --baud to search for all; or for one weak signal, leave out --all and name its mode and tones"
	case mode == modem.Auto:
		return "if there is one, name it with --mode and its tones, and add --squelch off for weak text"
	case mode.IsPacket() && d.Settings.MinFrameBytes != 1:
		return "leave out --mode to search for one, or check the recording's level and --channel; " +
			"frames shorter than AX.25 has need a lower --min-frame"
	case mode.IsPacket():
		return "leave out --mode to search for one, or check the recording's level and --channel"
	}
	return "leave out --mode and the tones to search for one, or try --reverse or --squelch off"
}

// fileReportEvery is often enough to watch, and spares a write for each character.
const fileReportEvery = 50 * time.Millisecond

// A reportingSource passes on what has been decoded before each read that may
// wait long, and stops the decoding if that cannot be written.
type reportingSource struct {
	audio.Source
	decoding Decoding
	heard    collator
	reported time.Time
}

func (s *reportingSource) Read(samples []float32) (int, error) {
	s.heard.passTo(s.decoding.Report) // all radios are waiting for this read
	if s.Kind() != audio.File || time.Since(s.reported) >= fileReportEvery {
		if err := s.report(); err != nil {
			return 0, err
		}
	}
	return s.Source.Read(samples)
}

func (s *reportingSource) report() error {
	s.reported = time.Now()
	err := s.decoding.Report.Flush()
	if share := s.Progress(); share >= 0 && s.decoding.Progress != nil {
		s.decoding.Progress(share)
	}
	return err
}
