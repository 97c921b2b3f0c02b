package identify

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"markspace/internal/base/pool"
	"markspace/internal/tones"
	"markspace/modem"
	"markspace/modem/identify/internal/search"
)

// The limits of a Skimmer.
const (
	MaxSignals       = 256
	MaxSkimmerIQRate = 192_000 // Hz
)

// wpmPerBaud follows from the 50 dots of the standard word.
const wpmPerBaud = 60.0 / 50

// SkimmerOptions say what a Skimmer's input is, and how its work is shared out.
type SkimmerOptions struct {
	Rate int // Hz

	// IQ says that the samples are I and Q in turn. All frequencies are then those
	// of an upper sideband whose dial is at the centre, and are negative below it.
	IQ bool

	// Spread calls job once with each index from 0 to count-1, in any order or all at
	// once, and returns when all have. The output does not depend on how. It may be nil.
	Spread func(count int, job func(index int))
}

// A Signal is one station in a Skimmer's table.
type Signal struct {
	Number   int            // as in [modem.Char]
	Settings modem.Settings // that would receive it, with its tones and speed as last measured
	SNR      float64        // dB, in 3 kHz
	Carrier  bool           // it is being heard at this moment
}

// A Skimmer is a [modem.Receiver] that finds and copies every signal in its input.
// Each signal's characters come in order, but those heard while it was being
// recognized come late, with their true time. In audio it copies packet as well.
//
//	input ─► bands ─► surveys ─► suspects ─► examination ─► table of signals ─► text
//	           └──────────────── the audio of each track ─────────┘
type Skimmer struct {
	input    skimmerInput
	bands    []*band
	table    signalTable
	finders  pool.Pool[*search.Finder] // any can serve any band
	found    func(Signal)
	packets  *packetListener // nil if there is no packet to copy
	slice    []float32
	surveyed float64 // the time of the last survey, seconds
}

// NewSkimmer makes a Skimmer. The mode, the rate and the format of s narrow the
// search if they are set, and its tones and speed do not. It calls found, which
// may be nil, before the first character of each new signal.
func NewSkimmer(s modem.Settings, options SkimmerOptions, found func(Signal)) (*Skimmer, error) {
	s.MarkHz, s.SpaceHz, s.ToneHz, s.WPM, s.Reverse, s.NoSquelch = 0, 0, 0, 0, false, false
	if cmp.Or(s.Mode, modem.Auto) == modem.Auto {
		s.Design = modem.Best // no other has every mode
	}
	modes, err := skimmedModes(s, options)
	if err != nil {
		return nil, err
	}
	k := &Skimmer{found: found}
	k.table = signalTable{limit: MaxSignals, owner: k, spread: options.Spread}
	if options.Spread == nil {
		k.table.spread = oneByOne
	}
	if options.IQ {
		k.input, k.bands = newIQInput(options.Rate, k.table.spread)
	} else {
		k.input, k.bands = newAudioInput(options.Rate)
	}
	k.finders.New = func() *search.Finder { return search.New(s, modes, k.bands[0].rate) }
	if options.IQ || !slices.ContainsFunc(modes, modem.Mode.IsPacket) {
		return k, nil
	}
	k.packets = &packetListener{given: s, modes: modes, history: k.bands[0].history, traffic: &traffic{}}
	k.packets.tracer, k.packets.announcer = newTracer(k.packets.history, options.Rate), &announcer{found: func(modem.Settings) {}}
	return k, k.packets.listenAtUsualTones(options.Rate)
}

func skimmedModes(s modem.Settings, options SkimmerOptions) ([]modem.Mode, error) {
	if options.IQ && options.Rate > MaxSkimmerIQRate {
		return nil, fmt.Errorf("every signal can be copied from at most %d Hz of I/Q, and this is %d Hz; use a lower sample rate", MaxSkimmerIQRate, options.Rate)
	}
	if s.Mode.IsPacket() {
		return nil, errors.New("every signal can be copied only in a text mode, or in mode auto")
	}
	// Which tones fit into the input is for the search to find.
	if err := cmp.Or(modem.Settings{}.Check(options.Rate), s.Check(modem.MaxSampleRate)); err != nil {
		return nil, err
	}
	if cmp.Or(s.Mode, modem.Auto) != modem.Auto {
		return []modem.Mode{s.Mode}, nil
	}
	return fittingModes(s, options.Rate)
}

// Receive implements [modem.Receiver].
func (k *Skimmer) Receive(samples []float32, out modem.Sink) {
	for len(samples) > 0 {
		taken := min(len(samples), k.input.room()-len(k.slice))
		k.slice, samples = append(k.slice, samples[:taken]...), samples[taken:]
		if len(k.slice) < k.input.room() {
			return
		}
		if k.hearSlice(out); k.now() >= k.surveyed+1 {
			k.search(false, out)
		}
	}
}

// Flush examines every peak once more, and makes do with less evidence.
func (k *Skimmer) Flush(out modem.Sink) {
	k.hearSlice(out)
	k.hearSlice(out) // a filter bank holds a little back
	k.search(true, out)
	k.table.stopAll(out)
	if k.packets != nil {
		k.packets.flushUsual(out)
		k.packets.stopTunable(out)
	}
}

func (k *Skimmer) now() float64 { return k.bands[0].now() }

func (k *Skimmer) hearSlice(out modem.Sink) {
	k.input.take(k.slice)
	k.table.receive(out)
	if k.packets != nil {
		k.packets.receive(k.slice, out)
	}
	k.slice = k.slice[:0]
}

// Status is that of the strongest signal that is being heard.
func (k *Skimmer) Status() (status modem.Status) {
	if k.packets != nil {
		status = k.packets.status()
	}
	var strongest float64
	for _, t := range k.table.tracks {
		if own := t.Status(); own.Carrier && t.power > strongest {
			status, strongest = own, t.power
			status.MarkHz, status.SpaceHz = k.inInput(t, own.MarkHz), k.inInput(t, own.SpaceHz)
		}
	}
	return status
}

// Signals appends those that are being copied to dst, by rising number.
func (k *Skimmer) Signals(dst []Signal) []Signal {
	before := len(dst)
	for _, t := range k.table.tracks {
		dst = append(dst, k.describe(t))
	}
	slices.SortFunc(dst[before:], func(a, b Signal) int { return a.Number - b.Number })
	return dst
}

func (k *Skimmer) describe(t *track) Signal {
	last, _ := t.recent.last()
	settings, status := tones.Moved(t.latestPlace(), -k.input.zeroHz()), t.Status()
	if settings.Mode == modem.CW {
		settings.WPM = wpmPerBaud * status.Baud
	}
	return Signal{Number: t.number, Settings: settings, SNR: last.SNR, Carrier: status.Carrier}
}

// inInput is where a tone of a track's band lies in the input. Zero stands for no tone.
func (k *Skimmer) inInput(t *track, hz float64) float64 {
	if hz == 0 {
		return 0
	}
	return hz + t.band.dialHz - k.input.zeroHz()
}

// SetLimit keeps only so many of the strongest signals from now on: 1 to [MaxSignals].
func (k *Skimmer) SetLimit(signals int) { k.table.limit = min(max(signals, 1), MaxSignals) }

// IsFull reports whether a signal has lately been dropped or passed over because of the limit.
func (k *Skimmer) IsFull() bool { return k.table.fullAt > 0 && k.now()-k.table.fullAt < retireSeconds }
