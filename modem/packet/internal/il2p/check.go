package il2p

import (
	"math/bits"

	"markspace/modem/packet/internal/reedsolomon"
)

const (
	// CheckBytes hold the check sequence of AX.25, four bits in each, the highest first.
	CheckBytes = 4

	// trailerRisk is the least chance that one of them is wrong. It is high enough that a bit
	// can be mended in each, which is what their code is for.
	trailerRisk = 0.15
	// likelyCheck is a likelihood that noise reaches after about one frame in a thousand, and
	// clearCheck one that it reaches once in 50,000.
	likelyCheck, clearCheck = 30, 1000
)

// hamming holds the Hamming (7,4) codeword of each four bits.
var hamming = [16]byte{0x00, 0x71, 0x62, 0x13, 0x54, 0x25, 0x36, 0x47, 0x38, 0x49, 0x5A, 0x2B, 0x6C, 0x1D, 0x0E, 0x7F}

func appendCheck(dst []byte, check uint16) []byte {
	return append(dst, hamming[check>>12], hamming[check>>8&0xF], hamming[check>>4&0xF], hamming[check&0xF])
}

// A trailer is what was heard where a check sequence would be. Its likelihoods are over
// that of random bytes.
type trailer struct {
	nibbles   [CheckBytes][len(hamming)]float64 // of each byte, if it stands for these four bits
	unchecked float64                           // if the sender adds no check sequence
	foreign   float64                           // if it is the check sequence of some other frame
}

// fillers follow a frame that has no check sequence as often as noise does: more
// preamble, silence or a steady tone.
var fillers = [...]byte{Preamble, ^byte(Preamble), 0x00, 0xFF}

func readTrailer(w reedsolomon.Word) trailer {
	t, filled, risk := trailer{foreign: 1}, 1.0, max(w.Risk, trailerRisk)
	for i, heard := range w.Bytes {
		var chances [256]float64 // of each pattern of errors
		for flips := range chances {
			chances[flips] = risk * unforeseenShares[bits.OnesCount8(byte(flips))]
		}
		chances[0] = 1 - risk
		for _, doubt := range w.Doubts {
			for at, flips := range doubt.Changes() {
				if at == i {
					mix(&chances, flips, doubt.Chance())
				}
			}
		}
		anyNibble, anyFiller := 0.0, 1.0 // the fillers may give way to noise
		for nibble, sent := range hamming {
			t.nibbles[i][nibble] = 256 * chances[heard^sent]
			anyNibble += t.nibbles[i][nibble]
		}
		for _, sent := range fillers {
			anyFiller += 256 * chances[heard^sent]
		}
		t.foreign *= anyNibble / float64(len(hamming))
		filled *= anyFiller / float64(1+len(fillers))
	}
	t.unchecked = (1 + filled) / 2
	return t
}

// unforeseenShares are those of each pattern with so many wrong bits, among errors that the
// detector did not foresee. Most are short, but a click may do anything.
var unforeseenShares = [9]float64{1: 0.6 / 8, 2: 0.2 / 28, 1e-3, 1e-3, 1e-3, 1e-3, 1e-3, 1e-3}

// mix allows for one more way in which a byte may be wrong.
func mix(chances *[256]float64, flips byte, chance float64) {
	for a := range chances {
		if b := a ^ int(flips); a < b {
			moved := chance * (chances[b] - chances[a])
			chances[a], chances[b] = chances[a]+moved, chances[b]-moved
		}
	}
}

// likelihood is that of the trailer, if it holds a check sequence.
func (t *trailer) likelihood(check uint16) float64 {
	return t.nibbles[0][check>>12] * t.nibbles[1][check>>8&0xF] * t.nibbles[2][check>>4&0xF] * t.nibbles[3][check&0xF]
}

// refutes reports whether the trailer is clearly a check sequence, and clearly not the one
// that has a likelihood. That overrules any code, since senders too have faults.
func (t *trailer) refutes(likelihood float64) bool {
	const checks, leastChance = 1 << 16, 1e-3
	return t.foreign > clearCheck*t.unchecked && likelihood < leastChance*checks*t.foreign
}
