// Package sequence receives start-stop FSK by maximum-likelihood sequence
// estimation with per-survivor processing. It does not decide bits one by one.
// It asks which whole chain of characters, pauses and silences best explains
// the last two seconds, the phase of both tones included.
//
// Audio is recorded on a tape of two narrow channels. Three times a second the
// receiver goes once round this loop (decide.go):
//
//	tape ─► excerpt ─► grid ─► search ─► path ─► printer
//	          ▲          ▲       ▲        │
//	        sieve        └─ sender ◄─ fit ┘
//
// The sieve takes neighbours and carriers out of an excerpt of the tape. The
// grid matches that to the sender's tones and rate. The search finds the
// likeliest path, each hypothesis carrying its own belief about the tones. The
// part of the path that is old enough is printed, and all of it is used to fit
// the sender: its tuning, timing, phasing and levels.
//
// A reading is one sender with its excerpt, grid and path. A scout makes a
// rival reading from the settings alone, and the likelier of the two goes on.
//
// Every score is the natural logarithm of a likelihood ratio, and every cost
// that of a probability, negated. So they can be added and compared.
package sequence
