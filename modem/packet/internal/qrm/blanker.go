// Package qrm takes interference out of a sideband receiver's audio, as the rig's own
// noise blanker and automatic notch would if they did not spoil data signals.
package qrm

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

const (
	// blockSeconds is about the shortest impulse that a rig's filter lets through.
	blockSeconds = 0.0005
	// An impulse is shorter than blankerReach blocks, which are looked at on each side of it.
	blankerReach = 8
	// impulseRatio is by how much its peak exceeds the median of theirs.
	impulseRatio = 3
	// It also exceeds the mean of usualBlocks so. Where an echo cancels a tone, all that is left of
	// the signal is a short burst at each change, and those must stay.
	usualBlocks = 200
)

// A Blanker turns down the impulses of ignition, electric fences and power lines, before a
// narrow filter spreads each over several bits. Unlike [dsp.NoiseBlanker] it looks ahead: to
// blank the start of a strong neighbour's dot would put a key click into our channel.
type Blanker struct {
	block int // samples

	peaks   dsp.History[float32] // of the blocks; the one in the middle is judged
	usual   float32              // their mean, without the impulses
	waiting []float32            // from the middle block on
	scanned int                  // samples of those whose peaks have been taken
	output  []float32
}

// NewBlanker makes a Blanker for audio at rate Hz.
func NewBlanker(rate float64) *Blanker {
	return &Blanker{block: int(math.Ceil(blockSeconds * rate)), peaks: dsp.NewHistory[float32](2*blankerReach + 1)}
}

// Blank takes more audio and returns what that completes, which is valid until the next call.
// A few milliseconds are held back, but nothing is moved in time.
func (b *Blanker) Blank(audio []float32) []float32 {
	b.waiting = append(b.waiting, audio...)
	done := 0
	for ; b.scanned+b.block <= len(b.waiting); b.scanned += b.block {
		b.peaks.Push(dsp.Tame(dsp.Peak(b.waiting[b.scanned:][:b.block])))
		if b.scanned-done == blankerReach*b.block {
			b.judge(b.waiting[done:][:b.block])
			done += b.block
		}
	}
	b.output = append(b.output[:0], b.waiting[:done]...)
	b.waiting, b.scanned = b.waiting[:copy(b.waiting, b.waiting[done:])], b.scanned-done
	return b.output
}

// Flush returns what was held back.
func (b *Blanker) Flush() []float32 {
	b.output, b.waiting, b.scanned = append(b.output[:0], b.waiting...), b.waiting[:0], 0
	return b.output
}

// judge weighs a block that stands out by the inverse of its power, as is best for a detector.
func (b *Blanker) judge(block []float32) {
	peak := b.peaks.Ago(blankerReach)
	if peak > impulseRatio*b.usual {
		peaks := [2*blankerReach + 1]float32(b.peaks.Values())
		if median := dsp.Median(peaks[:]); peak > impulseRatio*median {
			for i := range block {
				block[i] *= (median / peak) * (median / peak)
			}
			peak = median
		}
	}
	b.usual += (peak + fit.Tiny - b.usual) / usualBlocks
}
