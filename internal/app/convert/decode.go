// Package convert turns a whole recording into text or frames, and the other
// way round, as fast as possible. It is what decode and encode do.
package convert

import (
	"cmp"
	"context"
	"log/slog"
	"time"

	"markspace/internal/app/report"
	"markspace/internal/audio"
	"markspace/internal/station"
	"markspace/modem"
)

// A Decoding is one recording on its way to a report.
type Decoding struct {
	Settings modem.Settings
	Report   *report.Writer
	Log      *slog.Logger

	Trace    string              // names a WAV file for the demodulator's output, if not empty
	Progress func(share float64) // called now and then with the share read, if it is known
}

// Decode reads source to its end.
func (d Decoding) Decode(ctx context.Context, source audio.Source) error {
	listener := station.NewListener(d.Settings, d.Log)
	if err := listener.Attach(&reportingSource{Source: source, decoding: d}); err != nil {
		return err
	}
	var trace traceFile
	if d.Trace != "" {
		if err := trace.create(ctx, d.Trace, source.Rate()); err != nil {
			return err
		}
		listener.Watch(&trace)
	}
	if err := cmp.Or(listener.Run(ctx, d.Report.Radio(0)), d.Report.End(), trace.close()); err != nil {
		return err
	}
	if heard := listener.Reception(); d.Report.Count == 0 && heard.Seconds > 0 && !heard.Level.Silent { // silence has its own warning
		d.Log.Warn("found no signal; " + advice(d.Settings))
	}
	return nil
}

func advice(settings modem.Settings) string {
	switch mode := settings.WithDefaults().Mode; {
	case mode == modem.Auto:
		return "if there is one, name it with --mode and its tones, and add --squelch off for weak text"
	case mode.IsPacket() && settings.MinFrameBytes != 1:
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
	reported time.Time
}

func (s *reportingSource) Read(samples []float32) (int, error) {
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
