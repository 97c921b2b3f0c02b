// Package sequence receives start-stop FSK by maximum-likelihood sequence
// estimation with per-survivor processing. It does not decide bits one by one.
// It asks which whole chain of characters, pauses and silences best explains
// the last two seconds, the phase of both tones included.
//
// Audio is brought down to a baseband of two narrow channels. Three times a
// second the receiver goes once round this loop (decide.go):
//
//	baseband ─► window ─► grid ─► search ─► path ─► printer
//	              ▲         ▲       ▲        │
//	           excisor      └─ sender ◄─ fit ┘
//
// The excisor takes neighbours and carriers out of a window on the baseband.
// The grid holds the output of filters matched to the sender's tones and rate.
// The search finds the likeliest path, each hypothesis carrying its own estimate
// of the channel. The part of the path that is sure or old enough is printed, and
// all of it is used to fit the sender: its tuning, timing, phasing and levels,
// the interference on each tone among them.
//
// A reading is one sender with its window, grid and path. Acquisition makes a
// rival reading from the settings alone, and the better of the two goes on.
//
// Every score is the natural logarithm of a likelihood ratio, and every cost
// that of a probability, negated. So they can be added and compared.
//
// A constant whose comment gives no formula or figure is empirical. The signals
// that it has to suit are those of sensitivity_test.go and interference_test.go.
// "Flat" gives the range of a sweep, over white noise, switched oscillators, a poor
// path, flutter and static near their limits, in which no error rate rose by two in 100.
package sequence
