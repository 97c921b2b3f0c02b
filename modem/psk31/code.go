package psk31

import "math/bits"

// A shift is the step in phase from one symbol to the next, in quarter turns forwards.
type shift uint8

const (
	noShift, reversal shift = 0, 2
	shifts                  = 4
)

var phasors = [shifts]complex64{1, 1i, -1, -1i}

func (s shift) phasor() complex64 { return phasors[s%shifts] }

// A code gives the shift that is sent for each run of last bits, the newest of
// which is the lowest. In any, idling on zeros is reversals and a run of ones is
// a steady carrier.
type code []shift

// states counts the runs of bits before the newest. Each keeps a path of its own in a trellis.
func (c code) states() uint8 { return uint8(len(c) / 2) }

// In BPSK the newest bit alone counts. Its trellises keep two, as the pulses overlap.
const binaryStates = 4

var binaryCode = code{reversal, noShift, reversal, noShift, reversal, noShift, reversal, noShift}

// QPSK31's convolutional code has rate 1/2 and constraint length 5. Its two
// generators take the bits inverted, and give the two bits of a shift.
const (
	qpskStates                          = 16
	halfTurnGenerator, quarterGenerator = 0b11001, 0b10111
)

// A sense says which way a quarter turn goes. A rig on the other sideband mirrors it.
type sense int

const (
	usualSense sense = iota
	mirroredSense
	senses
)

func (s sense) opposite() sense { return mirroredSense - s }

var qpskCodes = func() (codes [senses]code) {
	for register := range uint8(2 * qpskStates) {
		parity := func(generator uint8) shift { return shift(bits.OnesCount8(^register&generator) % 2) }
		s := reversal*parity(halfTurnGenerator) + parity(quarterGenerator)
		codes[usualSense] = append(codes[usualSense], s)
		codes[mirroredSense] = append(codes[mirroredSense], -s%shifts)
	}
	return codes
}()
