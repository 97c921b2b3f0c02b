package skim

import (
	"cmp"
	"slices"

	"markspace/internal/tones"
	"markspace/modem"
	"markspace/modem/identify"
)

// keptGone signals have their text kept after they have left the Skimmer's table, in case they return.
const keptGone = identify.MaxSignals / 2

// A table holds the transcripts of the signals that are there, and of some that were.
type table struct {
	transcripts []*transcript // by rising number
	picked      *transcript   // may be nil

	numberBase, highestNumber int // ours are the Skimmer's plus the base
	listed                    []identify.Signal
	looks                     int // at the Skimmer's table, so far
}

func (t *table) position(number int) (at int, found bool) {
	return slices.BinarySearchFunc(t.transcripts, number, func(t *transcript, number int) int { return cmp.Compare(t.Number, number) })
}

func (t *table) find(number int) *transcript {
	if at, found := t.position(number); found {
		return t.transcripts[at]
	}
	return nil
}

// enter brings a signal's transcript up to date, or begins it.
func (r *Receiver) enter(signal identify.Signal) *transcript {
	number := r.numberBase + signal.Number
	at, found := r.position(number)
	if !found {
		r.transcripts = slices.Insert(r.transcripts, at, &transcript{Signal: Signal{Number: number}})
		r.highestNumber = max(r.highestNumber, number)
	}
	t := r.transcripts[at]
	t.Settings, t.SNR, t.Carrier, t.listedAt = signal.Settings, signal.SNR, signal.Carrier, r.looks
	t.ToneHz, _ = tones.Of(signal.Settings)
	t.Hz = r.band.ZeroHz + t.ToneHz
	return t
}

// look copies the Skimmer's table, and makes the View.
func (r *Receiver) look() {
	r.looks++
	r.listed = r.skimmer.Signals(r.listed[:0])
	for _, signal := range r.listed {
		r.enter(signal)
	}
	r.view = &View{Band: r.band, Spots: r.spotted, Signals: make([]Signal, 0, len(r.listed)+1)}
	for _, t := range r.transcripts {
		isListed := t.listedAt == r.looks
		if t.Carrier, t.Picked = t.Carrier && isListed, t == r.picked; isListed || t.Picked {
			t.listedAt = r.looks
			r.view.Signals = append(r.view.Signals, t.Signal)
		}
	}
}

// forget drops the transcripts of those that have been gone longest, if there are too many.
func (r *Receiver) forget() {
	for len(r.transcripts) > len(r.view.Signals)+keptGone {
		oldest := slices.MinFunc(r.transcripts, func(a, b *transcript) int { return cmp.Compare(a.listedAt, b.listedAt) })
		r.endLine(oldest)
		at, _ := r.position(oldest.Number)
		r.transcripts = slices.Delete(r.transcripts, at, at+1)
	}
}

// View is the band as of the last quarter of a second.
func (r *Receiver) View() *View { return r.view }

// Status is that of the picked signal. Without one, there is a carrier if any
// signal within the rig's passband has one.
func (v *View) Status() (status modem.Status) {
	for _, s := range v.Signals {
		if s.Picked {
			return modem.Status{Carrier: s.Carrier, SNR: s.SNR, MarkHz: s.ToneHz, SpaceHz: s.Settings.SpaceHz, Baud: s.Settings.Baud}
		}
		status.Carrier = status.Carrier || s.Carrier && v.reaches(s)
	}
	return status
}
