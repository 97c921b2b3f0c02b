// Package modem holds the contracts that every mode fulfils: audio samples in,
// characters or frames out, and back again.
//
// Receivers and transmitters are synchronous state machines. They start no
// goroutine, read no clock and do no I/O; time is the count of samples. So the
// result is the same however the audio is cut into blocks. Samples are mono,
// with full scale at ±1.
package modem

import "time"

// Limits that hold for every mode.
const (
	MinSampleRate = 4_000   // Hz
	MaxSampleRate = 384_000 // Hz
	MaxFrameBytes = 2048    // without the frame check sequence
)

// A Receiver turns audio into characters or frames.
type Receiver interface {
	// Receive takes the next block of audio and hands to out whatever has
	// become certain. It does not keep samples.
	Receive(samples []float32, out Sink)

	// Flush ends the input and hands over what was still being decided. More
	// audio needs a new Receiver.
	Flush(out Sink)

	// Status tells what the receiver hears at this moment.
	Status() Status
}

// An IQReceiver is a [Receiver] for the complex baseband (I/Q) of one radio
// channel, with the channel's centre at zero frequency.
type IQReceiver interface {
	// ReceiveIQ takes the next block of samples and hands to out whatever has
	// become certain. It does not keep samples.
	ReceiveIQ(samples []complex64, out Sink)

	// Flush ends the input and hands over what was still being decided.
	Flush(out Sink)

	// Status tells what the receiver hears at this moment.
	Status() Status
}

// A Sink takes what a Receiver has decoded, in the order it was heard.
type Sink interface {
	Char(Char)
	Frame(Frame)
}

// Status is a receiver's view of the channel. A figure that the mode does not
// have, or that has not been measured yet, is zero.
type Status struct {
	Carrier bool    // a signal of this mode is present: do not transmit
	SNR     float64 // dB, in 3 kHz
	MarkHz  float64 // as tracked; the pitch in CW and PSK31
	SpaceHz float64 // as tracked
	Baud    float64 // as tracked; dots a second in CW
}

// A Tracer is a Receiver that can show its demodulator's output.
type Tracer interface {
	// Trace makes Receive call point for each output sample from now on, and
	// returns how many there are in a second. The level is near +1 on mark
	// and -1 on space; decided is true where a bit was taken. A nil function
	// stops the trace and its cost.
	Trace(point func(level float32, decided bool)) (rateHz float64)
}

// A Transmitter makes the audio of one transmission after another, each from
// Begin to End, with continuous phase, shaped edges and a peak of at most 1.
// Every method appends samples to dst and returns the longer slice.
type Transmitter interface {
	// Begin sends at least lead of what lets a receiver settle: flags,
	// steady mark, phase reversals, or silence in CW.
	Begin(dst []float32, lead time.Duration) []float32

	// End sends at least tail of the same, and fades out.
	End(dst []float32, tail time.Duration) []float32
}

// A TextTransmitter sends characters.
type TextTransmitter interface {
	Transmitter

	// Char sends one character with any shift that it needs. If the alphabet
	// lacks it, the nearest thing is sent and exact is false.
	Char(dst []float32, char rune) (samples []float32, exact bool)

	// Code sends one code untouched, as Char.Code would report it.
	Code(dst []float32, code byte) []float32

	// Idle fills about the time of one character and prints nothing.
	Idle(dst []float32) []float32
}

// A FrameTransmitter sends frames.
type FrameTransmitter interface {
	Transmitter

	// Frame sends one frame, adding its check sequence and closing flag.
	Frame(dst []float32, frame []byte) []float32
}
