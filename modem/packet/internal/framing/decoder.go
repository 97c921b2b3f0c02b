package framing

import (
	"iter"

	"markspace/modem"
	"markspace/modem/packet/internal/fx25"
	"markspace/modem/packet/internal/il2p"
	"markspace/modem/packet/internal/trellis"
)

const (
	// leastOdds of an IL2P frame's being right are a little over what the most doubtful HDLC
	// frame has once it has passed its check.
	leastOdds = 1e4
	// Below soundOdds, a frame that has no check sequence is a guess if it took more than the
	// code alone can do.
	soundOdds = 1e6
)

// A Decoder finds and mends the coded frames in a detector's sequence. It needs only its Format.
type Decoder struct {
	Format Format

	source source
	fx25   fx25.Decoder
	il2p   il2p.Decoder
}

// A Reading is what became of a Sync.
type Reading struct {
	Frame // if Found
	Found bool

	// Needs is how long the sequence must be to hold the frame, as far as can be told. If
	// it is shorter, try again when it has grown.
	Needs int
	// Likely says that a frame of that length seems to be there, and not just noise.
	Likely bool
}

// Syncs yields the places where a coded frame may begin. A few are false.
func (d *Decoder) Syncs(levels []byte) iter.Seq[Sync] {
	return func(yield func(Sync) bool) {
		c := newCorrelator(d.Format)
		for k, level := range levels {
			if !c.push(level) {
				continue
			}
			if sync, ok := c.match(k + 1); ok && !yield(sync) {
				return
			}
		}
	}
}

// Decode reads the frame that follows a Sync. The sequence's error events show the
// code where to look; if its Stage is Hard, it has none.
func (d *Decoder) Decode(sequence trellis.Sequence, sync Sync) Reading {
	d.source.load(sequence, sync, d.Format)
	if sync.IsTag() {
		return d.decodeFX25(sync)
	}
	return d.decodeIL2P(sync)
}

func (d *Decoder) decodeFX25(sync Sync) Reading {
	length := sync.block.Data + sync.block.Parity
	r := Reading{Needs: sync.End + 8*length, Likely: sync.wrong <= likelyTagErrors}
	if d.source.Len() < length {
		return r
	}
	if found, ok := d.fx25.Decode(*sync.block, d.source.Word(0, length), d.Format.MinBytes); ok {
		r.Found, r.Frame = true, Frame{
			Data: found.Data, Framing: modem.FX25, Corrected: found.Corrected, Coded: true,
			First: sync.First, End: r.Needs, Closed: sync.End + found.Closed,
		}
	}
	return r
}

func (d *Decoder) decodeIL2P(sync Sync) Reading {
	const likelyOdds = 100
	length, odds := d.il2p.Needs(&d.source)
	r := Reading{Needs: sync.End + 8*length, Likely: odds >= likelyOdds}
	if odds == 0 {
		return r
	}
	found := d.il2p.Decode(&d.source, sync.odds())
	if found.Odds < leastOdds || len(found.Data) < d.Format.ShortestBytes() {
		return r
	}
	end := sync.End + 8*found.Length
	r.Found, r.Frame = true, Frame{
		Data: found.Data, Framing: modem.IL2P, Corrected: found.Corrected, Coded: true,
		Repaired: found.BeyondCode && !found.Checked && found.Odds < soundOdds, First: sync.First, End: end, Closed: end,
	}
	if found.Checked {
		r.Framing, r.End = modem.IL2PCRC, end+8*il2p.CheckBytes
	}
	return r
}
