package fmafsk

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

const (
	// acquireReach blocks on each side are judged with a block: 133 ms in all, about
	// the shortest frame.
	acquireReach = 2
	// offsetBins cover a carrier 3.6 kHz either way.
	offsetBins = 24
	offsets    = 2*offsetBins + 1
	// presentScore is in standard deviations. The best of all candidates passes it
	// on noise in about one block of a thousand.
	presentScore = 5.5
)

// The candidate senders, each sending each of the levels, fill a bank.
var (
	// The corners make the space 0, 2.5 and 5 dB louder than the mark. The deviations are 22 %
	// apart, so the nearest costs at most 0.15 dB. The widest is 5 kHz clipped to square waves.
	candidates = []struct {
		cornerHz     float64
		deviationsHz []float64
	}{
		{math.Inf(1), []float64{1500, 1830, 2240, 2740, 3350, 4090, 5000, 6100}},
		{1700, []float64{1830, 2240, 2740, 3350, 4090, 5000}},
		{300, []float64{1500, 1830, 2240, 2740, 3350, 4090, 5000}},
	}
	// candidateLevels are flags on either tone, and data.
	candidateLevels = []string{"00000001", "11111110", "00101110001101001110101100001101"}
)

// An acquisition is the candidate that fits a stretch of signal best.
type acquisition struct {
	score  float32
	offset float64 // of the carrier
	sender *sender // nil for a bare carrier

	onlyCarriers bool // one or two of them, anywhere, fit better than any sender
}

func (a acquisition) present() bool { return a.sender != nil && a.score > presentScore }

// An acquirer finds a signal by correlating the spectrum with what each candidate
// would give at each offset. That needs neither the timing nor the noise's level.
type acquirer struct {
	periodogram periodogram
	senders     [columns]*sender
	expected    bank                      // half spectra, a column for each sender
	scales      [offsets][columns]float32 // bring the correlations of noise to one size

	blocks []spectrum // a ring, each with a mean of 1
	count  int64
}

func newAcquirer(tones [2]float64, baud float64, memoryBits int) acquirer {
	a := acquirer{
		periodogram: newPeriodogram(),
		expected:    make(bank, sideBins+1),
		blocks:      make([]spectrum, (memoryBits+lookAheadBits)/blockBits+1),
	}
	a.expect(0, sender{}, "0")
	column := 1
	for _, family := range candidates {
		for _, deviationHz := range family.deviationsHz {
			candidate := idealSender(tones, deviationHz/baud, family.cornerHz/baud)
			for _, levels := range candidateLevels {
				a.senders[column] = &candidate
				a.expect(column, candidate, levels)
				column++
			}
		}
	}
	return a
}

// expect fills one column.
func (a *acquirer) expect(column int, s sender, levels string) {
	half := a.periodogram.expectedSpectrum(s, levels)
	for bin, power := range half {
		a.expected[bin][column] = power
	}
	for offset := range a.scales {
		var sum, squares float32
		for bin := range len(spectrum{}) {
			if away := bin - centreBin(offset); max(away, -away) < len(half) {
				power := half[max(away, -away)]
				sum, squares = sum+power, squares+power*power
			}
		}
		a.scales[offset][column] = 1 / dsp.Sqrt(squares-sum*sum/float32(len(spectrum{})))
	}
}

func centreBin(offset int) int { return sideBins + offset - offsetBins }

// add takes the samples of one more block, with a quarter of a window on each side.
func (a *acquirer) add(samples []complex64) {
	block := &a.blocks[a.count%int64(len(a.blocks))]
	*block = a.periodogram.of(samples[:blockSamples+spectrumSize/2])
	scale := 1 / (block.mean() + fit.Tiny*fit.Tiny)
	for bin := range block {
		block[bin] *= scale
	}
	a.count++
}

// excess is by how much each bin stands above the mean in some blocks, in standard
// deviations of noise.
func (a *acquirer) excess(first, end int64) spectrum {
	first, end = max(first, 0, a.count-int64(len(a.blocks))), min(end, a.count)
	var sum spectrum
	for block := first; block < end; block++ {
		sum.add(&a.blocks[block%int64(len(a.blocks))])
	}
	// The overlap of windows and of bins leaves this many independent looks in a block.
	const looks = 5
	return sum.excess(dsp.Sqrt(looks / float32(max(end-first, 1))))
}

// search finds the candidate that best fits the blocks from first up to end.
func (a *acquirer) search(first, end int64) acquisition { return a.match(a.excess(first, end)) }

// match finds the candidate that best fits a spectrum with a mean of zero.
func (a *acquirer) match(excess spectrum) acquisition {
	var scores [offsets][columns]float32
	var best float32
	bestOffset, bestColumn := offsetBins, 1
	for offset := range scores {
		folded := fold(&excess, centreBin(offset))
		a.expected.multiply(&scores[offset], folded[:])
		for column, scale := range &a.scales[offset] {
			if scores[offset][column] *= scale; scores[offset][column] > best {
				best, bestOffset, bestColumn = scores[offset][column], offset, column
			}
		}
	}

	// The top of a parabola through three scores lies between the bins.
	bins := float64(bestOffset - offsetBins)
	if 0 < bestOffset && bestOffset < offsets-1 {
		below, above := scores[bestOffset-1][bestColumn], scores[bestOffset+1][bestColumn]
		bins += float64((above - below) / 2 / max(2*best-above-below, fit.Tiny))
	}
	return acquisition{
		score: best, offset: bins * perBit / spectrumSize, sender: a.senders[bestColumn],
		onlyCarriers: best > presentScore && (a.senders[bestColumn] == nil || excess.twoLines() > best),
	}
}

// isPause reports whether a block lacks the signal that was found around it, as one
// between two transmissions does.
func (a *acquirer) isPause(block int64, around acquisition) bool {
	// Of a steady signal, one block scores 1/√5 of what five do. So at this it would show by itself.
	const clearScore = 4 * presentScore
	return around.score > clearScore && a.search(block, block+1).score < presentScore
}

// fold adds the bins that lie equally far on each side of a centre, since the
// spectrum of FM is symmetric.
func fold(s *spectrum, centre int) (half [sideBins + 1]float32) {
	copy(half[:], s[centre:])
	for away := 1; away <= min(centre, sideBins); away++ {
		half[away] += s[centre-away]
	}
	return half
}
