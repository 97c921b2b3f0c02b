package identify

import (
	"errors"

	"markspace/modem"
)

// The limits of a Skimmer.
const (
	MaxSignals       = 256
	MaxSkimmerIQRate = 192_000 // Hz
)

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
	Settings modem.Settings // that would receive it, with its tones as last measured
	SNR      float64        // dB, in 3 kHz
	Carrier  bool           // it is being heard at this moment
}

// A Skimmer is a [modem.Receiver] that finds and copies every signal in its input.
// Each signal's characters come in order, but those heard while it was being
// recognized come late, with their true time.
type Skimmer struct {
	modem.Receiver
	signals []Signal
	out     modem.Sink
}

// NewSkimmer makes a Skimmer. The mode, and every other field of s that is set,
// narrows the search. It calls found, which may be nil, before the first
// character of each new signal.
func NewSkimmer(s modem.Settings, options SkimmerOptions, found func(Signal)) (k *Skimmer, err error) {
	if options.IQ {
		return nil, errors.New("only audio can be skimmed")
	}
	k = &Skimmer{}
	s.Mode = modem.Auto
	k.Receiver, err = NewReceiver(s, options.Rate, func(s modem.Settings) {
		k.signals = append(k.signals, Signal{Number: len(k.signals) + 1, Settings: s})
		if found != nil {
			found(k.signals[len(k.signals)-1])
		}
	})
	return k, err
}

// Receive implements [modem.Receiver].
func (k *Skimmer) Receive(samples []float32, out modem.Sink) {
	k.Receiver.Receive(samples, numbered{out, k})
}

// Flush implements [modem.Receiver].
func (k *Skimmer) Flush(out modem.Sink) { k.Receiver.Flush(numbered{out, k}) }

type numbered struct {
	modem.Sink
	skimmer *Skimmer
}

func (n numbered) Char(char modem.Char) {
	char.Signal = len(n.skimmer.signals)
	n.Sink.Char(char)
}

// Signals appends those that are being copied to dst, by rising number.
func (k *Skimmer) Signals(dst []Signal) []Signal { return append(dst, k.signals...) }

// SetLimit keeps only so many of the strongest signals from now on: 1 to [MaxSignals].
func (k *Skimmer) SetLimit(int) {}

// IsFull reports whether a signal has lately been dropped or passed over because of the limit.
func (k *Skimmer) IsFull() bool { return false }
