package iq

import (
	"log/slog"

	"markspace/internal/base/notice"
	"markspace/internal/dsp"
)

const (
	// inspectedPerSecond samples give each share to a per cent, at next to no cost.
	// It is a prime, so that they do not keep step with a tone.
	inspectedPerSecond = 4999

	// railLevel is the highest value of a signed byte, and so of any converter.
	railLevel = 127.0 / 128
	// clippedShare of the samples on a rail raises the noise of the whole band.
	clippedShare = 0.01
	// cleanSeconds must pass before clipping counts as cured, as the loud station may be minutes apart.
	cleanSeconds = 600

	// audioLikeness is |E[z²]| / E[|z|²]: 0 for I/Q, which goes round, and 1 for one
	// signal on both sides or on one. Neighbouring samples of mono audio reach 0.8.
	audioLikeness = 0.8
	// doubtfulSeconds outlast the pause before a recording's first signal.
	doubtfulSeconds = 5

	clipping, notIQ = "clipping I/Q", "not I/Q" // the names of those faults
)

// An Inspector warns of I/Q that clips, that is silent, or that is really audio.
// Nothing else would tell: it would only fail to decode.
type Inspector struct {
	name   string
	log    *slog.Logger
	stride int // samples from one that is inspected to the next
	skip   int // values before the next

	// Of the second being measured.
	count, clipped int
	sum, squares   complex128
	power          float64

	untilClean int // seconds; 0 unless clipping has been warned of
	doubts     int // seconds without I/Q, until the first with it
	sawAudio   bool
	sawIQ      bool
}

// NewInspector inspects the named input, whose rate is in Hz.
func NewInspector(name string, rate int, log *slog.Logger) *Inspector {
	return &Inspector{name: name, log: log, stride: max(1, rate/inspectedPerSecond)}
}

// Inspect takes the next samples.
func (n *Inspector) Inspect(samples []float32) {
	for ; n.skip < len(samples); n.skip += 2 * n.stride {
		i, q := samples[n.skip], samples[n.skip+1]
		// A clean carrier at full scale touches the rails too, but stays on the unit circle.
		const beyondCircle = 1.05
		power := dsp.Power(complex(i, q))
		if power > beyondCircle {
			if larger := max(i, -i, q, -q); larger >= railLevel && larger <= 1 {
				n.clipped++
			}
		}
		z := complex128(complex(i, q))
		n.sum, n.squares, n.power = n.sum+z, n.squares+z*z, n.power+float64(power)
		if n.count++; n.count == inspectedPerSecond {
			n.judge()
		}
	}
	n.skip -= len(samples)
}

// End judges an input that was too short for it so far.
func (n *Inspector) End() {
	const fewest = 100 // samples that tell anything
	if n.count >= fewest {
		n.judge()
	}
	if !n.sawIQ && n.doubts > 0 && n.doubts < doubtfulSeconds {
		n.warnNotIQ()
	}
}

func (n *Inspector) judge() {
	n.judgeClipping()
	if !n.sawIQ {
		n.judgeShape()
	}
	n.count, n.clipped, n.sum, n.squares, n.power = 0, 0, 0, 0, 0
}

func (n *Inspector) judgeClipping() {
	if float64(n.clipped) > clippedShare*float64(n.count) {
		if n.untilClean == 0 {
			notice.Raise(n.log, clipping, "the I/Q of "+n.name+" is clipping; turn down the radio's gain, and check that --iq names its format")
		}
		n.untilClean = cleanSeconds
	} else if n.untilClean > 0 {
		if n.untilClean--; n.untilClean == 0 {
			notice.Clear(n.log, clipping, "the I/Q has not clipped for ten minutes")
		}
	}
}

func (n *Inspector) judgeShape() {
	const rounding = 1e-6 // of the power, which is all that a constant leaves
	square := func(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
	variance := n.power - square(n.sum)/float64(n.count)
	pseudoVariance := n.squares - n.sum*n.sum/complex(float64(n.count), 0)
	silent := variance <= rounding*n.power
	if !silent && square(pseudoVariance) < audioLikeness*audioLikeness*variance*variance {
		if n.sawIQ = true; n.doubts >= doubtfulSeconds {
			notice.Clear(n.log, notIQ, n.name+" brings I/Q now")
		}
		return
	}
	n.sawAudio = n.sawAudio || !silent
	if n.doubts++; n.doubts == doubtfulSeconds {
		n.warnNotIQ()
	}
}

func (n *Inspector) warnNotIQ() {
	if n.sawAudio {
		notice.Raise(n.log, notIQ, n.name+" seems to be audio, not I/Q; leave out --iq, or if it is I/Q, check the format given there")
	} else {
		notice.Raise(n.log, notIQ, "the I/Q of "+n.name+" is silent; check that the radio is running, and its gain")
	}
}
