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

	receiving sync.Mutex     // held while the decoder is at work
	settings  modem.Settings // until there is a decoder
	decoder   decoder        // nil until attached, as are source and levels
	source    audio.Source
	levels    *audio.LevelWatcher
	values    int64 // read so far; of I/Q, each I and each Q counts
	scope     Scope

	reporting sync.Mutex // held only briefly, so that asking never waits for the receiver
	reception Reception
	lastAudio time.Time
}

// A decoder is the receiver of one signal or that of a whole band, as a Listener
// drives it. The Listener's receiving mutex is held in every call.
type decoder interface {
	start(out modem.Sink)
	// receive tells what is heard after these samples. Only a band has a view.
	receive(samples []float32) (modem.Status, *skim.View)
	// pause is for when the source has nothing for now.
	pause()
	// finish brings out what is still held, and lets go of the Sink.
	finish()
	tune(modem.Settings) error
	// connectScope follows each change of the Listener's scope.
	connectScope()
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
	l.attach(source)
	l.decoder = &signalDecoder{listener: l, timeline: newTimeline(l.valuesPerSecond(), source.Kind() != audio.File)}
	return l.decoder.tune(l.settings)
}

func (l *Listener) attach(source audio.Source) {
	l.source = source
	levelLog := l.log
	if l.isIQ() {
		levelLog = slog.New(slog.DiscardHandler) // the source has judged the whole band
	}
	l.levels = audio.NewLevelWatcher(l.valuesPerSecond(), levelLog)
}

func (l *Listener) valuesPerSecond() int { return l.source.Rate() * l.source.Channels() }

func (l *Listener) isIQ() bool { return l.source.Channels() == 2 }

// Run decodes until the source ends, which it must do when ctx does. Whatever
// ends it, the last character or frame is not lost.
func (l *Listener) Run(_ context.Context, out modem.Sink) error {
	l.receiving.Lock()
	l.decoder.start(out)
	l.receiving.Unlock()
	defer l.finish()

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
	heard.Status, heard.Band = l.decoder.receive(samples)
	l.values += int64(len(samples))

	level := l.levels.Level()
	if l.isIQ() { // a narrow channel may well lie below the last bit of a sound card
		level = audio.Level{Peak: level.Peak, Silent: level.Silent && level.Peak == 0}
	}
	l.reporting.Lock()
	defer l.reporting.Unlock()
	heard.Found, heard.Seconds, heard.Level = l.reception.Found, float64(l.values)/float64(l.valuesPerSecond()), level
	l.reception, l.lastAudio = heard, time.Now()
}

func (l *Listener) pause() {
	l.receiving.Lock()
	defer l.receiving.Unlock()
	l.decoder.pause()
}

func (l *Listener) finish() {
	l.receiving.Lock()
	defer l.receiving.Unlock()
	l.decoder.finish()

	l.reporting.Lock()
	defer l.reporting.Unlock()
	l.reception.Carrier = false
}

// Tune replaces the receiver, after taking what the old one still held.
func (l *Listener) Tune(settings modem.Settings) error {
	l.receiving.Lock()
	defer l.receiving.Unlock()
	if l.decoder != nil {
		return l.decoder.tune(settings)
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

// Mute gives the receiver silence in place of the audio.
func (l *Listener) Mute(muted bool) { l.muted.Store(muted) }

// Watch shows the audio and the demodulator's output on scope.
func (l *Listener) Watch(scope Scope) {
	l.receiving.Lock()
	defer l.receiving.Unlock()
	if l.scope = scope; l.decoder != nil {
		l.decoder.connectScope()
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
