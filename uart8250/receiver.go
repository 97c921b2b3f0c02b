package uart8250

// A Receiver finds characters in evenly spaced samples of a line. Like the
// chip, it starts timing at the falling edge of a start bit and looks at the
// line once, in the middle of each bit. Filter a noisy level first.
type Receiver struct {
	format        Format
	samplesPerBit float64

	previous    float32 // the last sample
	busy        bool    // within a character
	untilMiddle float64 // samples to the middle of the next bit
	index       int     // of the next bit; the start bit is 0
	word        uint16  // the bits so far, as Format.Pack orders them
	margin      float32
	decided     bool
}

// NewReceiver returns a receiver for a line sampled at sampleRate Hz. It waits
// for mark before it takes a start bit.
func NewReceiver(format Format, sampleRate float64) (*Receiver, error) {
	samplesPerBit, err := format.samplesPerBit(sampleRate)
	if err != nil {
		return nil, err
	}
	return &Receiver{format: format, samplesPerBit: samplesPerBit, previous: Space}, nil
}

// Sample takes the next sample of the line. In the middle of a stop bit it
// returns the character, and done is true.
func (r *Receiver) Sample(level float32) (char Char, done bool) {
	previous := r.previous
	r.previous, r.decided = level, false
	if r.busy {
		r.untilMiddle--
	} else if previous >= 0 && level < 0 {
		r.start(previous, level)
	}
	const nearestSample = 0.5
	if !r.busy || r.untilMiddle > nearestSample {
		return Char{}, false
	}
	return r.decide(level)
}

// Decided reports whether the last sample was taken as a bit.
func (r *Receiver) Decided() bool { return r.decided }

// start begins a character where the line crossed zero between two samples.
func (r *Receiver) start(before, after float32) {
	sinceEdge := float64(after / (after - before))
	if !(sinceEdge <= 1) { // NaN, from an infinite level
		sinceEdge = 0
	}
	r.busy, r.untilMiddle = true, r.samplesPerBit/2-sinceEdge
	r.index, r.word, r.margin = 0, 0, 1
}

func (r *Receiver) decide(level float32) (Char, bool) {
	mark := !(level < 0)
	if r.index == 0 && mark { // a glitch, not a start bit
		r.busy = false
		return Char{}, false
	}
	r.decided = true
	if mark {
		r.word |= 1 << r.index
	}
	if size := max(level, -level); size < r.margin {
		r.margin = size
	}
	if r.index < r.format.StopIndex() {
		r.index++
		r.untilMiddle += r.samplesPerBit
		return Char{}, false
	}
	r.busy = false
	char := r.format.Unpack(r.word)
	char.Margin = r.margin
	return char, true
}
