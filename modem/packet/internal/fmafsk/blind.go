package fmafsk

import (
	"math"
	"slices"

	"markspace/modem/packet/internal/fit"
	"markspace/modem/packet/internal/trellis"
)

// DetectBlind decides the loaded bits knowing only their spectrum, under the numbered
// hypothesis. It reports false when those are used up.
func (d *Demodulator) DetectBlind(hypothesis int) (trellis.Sequence, bool) {
	// The sender is sought in all the bits, and then in each half, since another may fill the rest.
	parts := [...][2]float64{{0, 1}, {0.5, 1}, {0, 0.5}}
	if hypothesis >= len(parts) {
		return trellis.Sequence{}, false
	}
	for k, edge := range d.edges {
		d.segments[k].time, d.segments[k].offset = edge/levelsPerBit, 0
	}
	last := len(d.segments) - 1
	d.acquire(int(parts[hypothesis][0]*float64(last)), int(parts[hypothesis][1]*float64(last)), d.searchBlocks)
	if hypothesis == 0 && d.acquireSubaudible() {
		d.acquire(0, last, d.searchSegments) // the tone smeared the spectrum of the blocks
	}
	d.memory = blind.memory
	d.assumeWeakSignal()
	return d.detector.detect(d.segments, &d.model, blind), true
}

// acquire sets the model, and adds to every offset, by the spectrum of the segments from first
// to last. Many of them are searched in pieces, between whose middles the carrier drifts evenly.
func (d *Demodulator) acquire(first, last int, search func(first, last int) acquisition) {
	// pieceBits, or up to twice as many, see a satellite on 70 cm move by one bin.
	const pieceBits = 1024
	pieces := max(1, (last-first)/pieceBits)
	best := acquisition{sender: d.acquirer.senders[1]}
	var k int
	var offset float64 // of the segment before k
	for piece := range pieces {
		start, end := first+(last-first)*piece/pieces, first+(last-first)*(piece+1)/pieces
		found := search(start, end)
		if found.sender != nil && found.score > best.score {
			best = found
		}
		if piece == 0 {
			offset = found.offset
		}
		for middle := (start + end) / 2; k < middle; k++ {
			offset += (found.offset - offset) / float64(middle-k)
			d.segments[k].offset += offset
		}
	}
	for ; k < len(d.segments); k++ {
		d.segments[k].offset += offset
	}
	d.model.reset(best.sender)
	d.resample()
}

// searchBlocks goes by the spectra that were taken as the signal came in.
func (d *Demodulator) searchBlocks(first, last int) acquisition {
	blockAt := func(k int) int64 { return int64(math.Round(d.segments[k].time / blockBits)) }
	return d.acquirer.search(blockAt(first), max(blockAt(last), blockAt(first)+1))
}

// searchSegments goes by the samples as they are now.
func (d *Demodulator) searchSegments(first, last int) acquisition {
	var sum spectrum
	for block := range slices.Chunk(d.segments[first:last], blockBits) {
		samples := d.samples[:0]
		for k := range block {
			samples = append(samples, block[k].samples[:]...)
		}
		power := d.acquirer.periodogram.of(samples)
		sum.add(&power)
	}
	return d.acquirer.match(sum.excess(1 / (sum.mean() + fit.Tiny*fit.Tiny)))
}
