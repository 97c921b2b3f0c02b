package station

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"markspace/internal/audio"
	"markspace/internal/station/modes"
	"markspace/internal/station/skim"
	"markspace/modem"
)

const (
	// blockSamples is the most audio taken in one go: it fits the first cache.
	blockSamples = 4096

	// staleAfter is how long a carrier and a level are believed once audio has
	// stopped coming. A pipe that pauses behind a frame must not block the transmitter.
	staleAfter = time.Second
)

// A Listener is the Input that runs audio through a receiver, or the I/Q of one
// radio channel. It can be tuned and watched before it has audio, since a pipe
// tells its sample rate only with its first bytes.
type Listener struct {
	log   *slog.Logger
	muted atomic.Bool
	skims bool

	receiving sync.Mutex // held while the receiver is at work
	settings  modem.Settings
	source    audio.Source
	levels    *audio.LevelWatcher
	receiver  modem.Receiver // nil until Attach
	band      *skim.Receiver // in its place, after AttachBand
	timeline  *timeline      // nil until either; its out is set while Run runs
	scope     Scope

	reporting sync.Mutex // held only briefly, so that asking never waits for the receiver
	reception Reception
	lastAudio time.Time
}

// NewListener makes a Listener that has no audio yet.
func NewListener(settings modem.Settings, log *slog.Logger) *Listener {
	return &Listener{settings: settings, log: log}
}

// Attach gives the Listener its audio, once and before Run, or says why the
// settings do not fit it. A source of two channels is I/Q.
func (l *Listener) Attach(source audio.Source) error {
	l.receiving.Lock()
	defer l.receiving.Unlock()
	l.attach(source, source.Kind() != audio.File)
	return l.replaceReceiver(l.settings)
}

func (l *Listener) attach(source audio.Source, bridgesPauses bool) {
	l.source = source
	valuesPerSecond, levelLog := source.Rate()*source.Channels(), l.log
	if l.isIQ() {
		levelLog = slog.New(slog.DiscardHandler) // the source has judged the whole band
	}
	l.levels = audio.NewLevelWatcher(valuesPerSecond, levelLog)
	l.timeline = newTimeline(valuesPerSecond, bridgesPauses)
}

func (l *Listener) isIQ() bool { return l.source.Channels() == 2 }

// Run decodes until the source ends, which it must do when ctx does. Whatever
// ends it, the last character or frame is not lost.
func (l *Listener) Run(_ context.Context, out modem.Sink) error {
	l.receiving.Lock()
	if l.timeline.out = out; l.skims {
		l.band.Connect(out.(skim.Sink))
	}
	l.receiving.Unlock()
	defer l.flush()

	block := make([]float32, blockSamples)
	for {
		count, err := l.source.Read(block)
		if count > 0 {
			l.receive(block[:count])
		} else if err == nil {
			l.pause()
		}
		if errors.Is(err, io.EOF) {
			l.levels.End()
			return nil
		} else if err != nil {
			return err
		}
	}
}

func (l *Listener) receive(samples []float32) {
	l.receiving.Lock()
	defer l.receiving.Unlock()
	l.levels.Watch(samples)
	if l.scope != nil && !l.isIQ() {
		l.scope.Audio(samples)
	} else if scope, takesIQ := l.scope.(BandScope); takesIQ && l.skims {
		scope.IQ(samples)
	}
	if l.muted.Load() {
		clear(samples)
	}
	var heard Reception
	if l.skims {
		l.timeline.remember(samples)
		l.band.Receive(samples)
		heard.Band, heard.Status = l.band.View(), l.band.View().Status()
	} else {
		l.timeline.play(l.receiver, samples)
		heard.Status = l.receiver.Status()
	}

	level := l.levels.Level()
	if l.isIQ() { // a narrow channel may well lie below the last bit of a sound card
		level = audio.Level{Peak: level.Peak, Silent: level.Silent && level.Peak == 0}
	}
	l.reporting.Lock()
	defer l.reporting.Unlock()
	heard.Found, heard.Seconds, heard.Level = l.reception.Found, l.timeline.seconds(), level
	l.reception, l.lastAudio = heard, time.Now()
}

func (l *Listener) pause() {
	l.receiving.Lock()
	defer l.receiving.Unlock()
	if l.skims {
		l.drainLater()
	} else {
		l.timeline.pause(l.receiver)
	}
}

func (l *Listener) flush() {
	l.receiving.Lock()
	defer l.receiving.Unlock()
	if l.skims {
		l.band.Flush()
		l.band.Connect(nil)
	} else {
		l.receiver.Flush(l.timeline)
	}
	l.timeline.out = nil

	l.reporting.Lock()
	defer l.reporting.Unlock()
	l.reception.Carrier = false
}

// Tune replaces the receiver, after taking what the old one still held.
func (l *Listener) Tune(settings modem.Settings) error {
	l.receiving.Lock()
	defer l.receiving.Unlock()
	if l.band != nil {
		return l.tuneBand(settings)
	} else if l.source != nil {
		return l.replaceReceiver(settings)
	}
	err := settings.Check(modem.MaxSampleRate)
	if err == nil && l.skims {
		err = skim.Check(settings)
	}
	if err == nil {
		l.settings = settings
	}
	return err
}

func (l *Listener) replaceReceiver(settings modem.Settings) error {
	newReceiver := modes.NewReceiver
	if l.isIQ() {
		newReceiver = modes.NewIQReceiver
	}
	receiver, err := newReceiver(settings, l.source.Rate(), func(found modem.Settings) {
		l.setFound(found)
		if settings.WithDefaults().Mode == modem.Auto {
			l.log.Info("found " + modes.Flags(found))
		} else {
			l.log.Warn("the signal is not on the default tones; try " + modes.Flags(found))
		}
	})
	if err != nil {
		return err
	}
	if l.timeline.out != nil {
		l.receiver.Flush(l.timeline)
	}
	l.receiver = receiver
	l.timeline.restart()
	l.setFound(modem.Settings{})
	l.connectScope()
	return nil
}

func (l *Listener) setFound(found modem.Settings) {
	l.reporting.Lock()
	defer l.reporting.Unlock()
	l.reception.Found = found
}

// Mute gives the receiver silence in place of the audio.
func (l *Listener) Mute(muted bool) { l.muted.Store(muted) }

// Watch shows the audio and the demodulator's output on scope.
func (l *Listener) Watch(scope Scope) {
	l.receiving.Lock()
	defer l.receiving.Unlock()
	l.scope = scope
	l.connectScope()
}

func (l *Listener) connectScope() {
	var traceRate float64
	if tracer, canTrace := l.receiver.(modem.Tracer); canTrace && l.scope == nil {
		tracer.Trace(nil)
	} else if canTrace {
		traceRate = tracer.Trace(l.scope.Trace)
	}
	switch radio, demodulates := l.receiver.(modes.Demodulator); {
	case demodulates && l.scope == nil:
		radio.Listen(nil)
	case demodulates:
		l.scope.Retuned(radio.Listen(l.scope.Audio), traceRate)
	case l.scope != nil && l.band != nil && l.isIQ():
		l.scope.Retuned(0, 0)
	case l.scope != nil && l.source != nil:
		l.scope.Retuned(l.source.Rate(), traceRate)
	}
}

// Reception is as of the last block of audio. What is no longer heard is left out.
func (l *Listener) Reception() Reception {
	l.reporting.Lock()
	defer l.reporting.Unlock()
	reception := l.reception
	if time.Since(l.lastAudio) >= staleAfter {
		reception.Stalled, reception.Carrier, reception.SNR, reception.Level = true, false, 0, audio.Level{Silent: true}
	}
	return reception
}
