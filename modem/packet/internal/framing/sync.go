package framing

import (
	"math"
	"math/bits"

	"markspace/modem/packet/internal/fx25"
	"markspace/modem/packet/internal/hdlc"
	"markspace/modem/packet/internal/il2p"
)

const (
	tagBits      = 8 * fx25.TagBytes
	syncBits     = 8 * il2p.SyncBytes
	preambleBits = 24

	// So many levels may be wrong. Random ones pass each test about once in 50,000 bits,
	// which costs a little time and nothing else.
	tagErrors      = 13
	syncErrors     = 2
	mostSyncErrors = 6 // behind a preamble
	preambleErrors = 8 // in the sync word and the preamble together

	// leadErrors in a preamble are passed by one in fifteen sync words that are false.
	leadErrors = 7
	// likelyTagErrors are passed once in 25 million bits.
	likelyTagErrors = 9
)

// A Sync is a place where a coded frame may begin: an FX.25 tag, or an IL2P sync word.
type Sync struct {
	First, End int // levels
	// Led says that IL2P's preamble seems to come before it. If not, it is false or follows another frame.
	Led bool

	block    *fx25.Block // nil in IL2P
	wrong    int         // levels
	inverted byte        // 1 if IL2P's levels are upside down
}

// IsTag reports whether it begins an FX.25 block.
func (s Sync) IsTag() bool { return s.block != nil }

// odds are those that an IL2P sync word is one, on a channel where a frame begins every
// thousand bits and one level in twenty is wrong.
func (s Sync) odds() float64 {
	const exactOdds, errorOdds = 5000, 0.05
	return exactOdds * math.Pow(errorOdds, float64(s.wrong))
}

// tagLevels are the tags after NRZI, the last in the lowest place. There an error spoils
// one level, and not two bits.
var tagLevels = func() (levels [len(fx25.Blocks)]uint64) {
	for i, block := range fx25.Blocks {
		var line hdlc.Line
		for place := range tagBits {
			levels[i] = levels[i]<<1 | uint64(line.Encode(byte(block.Tag>>place&1)))
		}
	}
	return levels
}()

// A correlator compares the latest levels with every sync word, either way up.
type correlator struct {
	line                hdlc.Line
	levels, unscrambled uint64   // the newest in the lowest place
	tags                []uint64 // those of tagLevels that are looked for
}

func newCorrelator(format Format) correlator {
	const noPreamble = 0x3333333333333333
	return correlator{line: hdlc.Line{Scrambled: format.Scrambled}, levels: noPreamble, tags: tagLevels[:]}
}

// push takes the next level, and reports whether a sync word may end with it. It is the quick
// part of the test, as it runs on every bit.
func (c *correlator) push(level byte) (near bool) {
	c.line.Decode(level)
	c.levels, c.unscrambled = c.levels<<1|uint64(level), c.unscrambled<<1|uint64(c.line.Unscrambled())
	if uint32(c.unscrambled^c.unscrambled>>FillBits) == 0 {
		return false // one byte over and over is a preamble, which is much of all that is sent
	}

	// Each count of levels that differ sets a bit, in which 64 is as good as 0.
	var fromTags uint64
	for _, tag := range c.tags {
		fromTags |= 1 << (bits.OnesCount64(c.unscrambled^tag) & 63)
	}
	const farFromTag = 1<<(tagBits-tagErrors) - 1<<(tagErrors+1)
	fromSync := bits.OnesCount64((c.levels ^ il2p.SyncWord) << (64 - syncBits))
	return fromTags&^farFromTag != 0 || fromSync <= mostSyncErrors || fromSync >= syncBits-mostSyncErrors
}

// match reports whether a sync word ends with the latest level, before an index.
func (c *correlator) match(end int) (Sync, bool) {
	for i, tag := range &tagLevels {
		if wrong, _ := distance(c.unscrambled, tag, tagBits); wrong <= tagErrors {
			return Sync{First: max(0, end-tagBits), End: end, block: &fx25.Blocks[i], wrong: wrong}, true
		}
	}
	wrong, inverted := distance(c.levels, il2p.SyncWord, syncBits)
	usual, _ := distance(c.levels>>syncBits, il2p.Preamble*0x010101, preambleBits)
	steady, _ := distance(c.levels>>syncBits, 0, preambleBits) // as in BPSK; flags are too like it for errors to be cheap
	leadWrong := min(usual, 2*steady)
	sync := Sync{First: max(0, end-syncBits), End: end, Led: leadWrong <= leadErrors, inverted: inverted, wrong: wrong}
	return sync, wrong <= syncErrors || wrong+leadWrong <= preambleErrors
}

// distance counts the lowest places in which levels differ from a pattern, or from its
// inverse if that is nearer.
func distance(levels, pattern uint64, width int) (wrong int, inverted byte) {
	if wrong = bits.OnesCount64((levels ^ pattern) << (64 - width)); wrong > width/2 {
		return width - wrong, 1
	}
	return wrong, 0
}
