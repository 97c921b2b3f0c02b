package rtty

import (
	"markspace/modem"
	"markspace/uart8250"
)

// silence is an amplitude far below any signal. It keeps a divisor above zero.
const silence = 1e-9

// A design is what sets one published receiver apart from the others.
type design struct {
	demodulator demodulator
	uart        uart

	levelRate    float64 // of the demodulator's output, Hz
	delay        float64 // seconds by which that lags the audio
	noiseScatter float64 // what scatterOf usually makes of its bits on noise
}

// A demodulator appends the line levels that the samples complete: near +1 on
// mark and -1 on space.
type demodulator interface {
	demodulate(levels, samples []float32) []float32
}

// A uart finds bits and characters in line levels.
type uart interface {
	sample(level float32) reading
}

// A reading is what a uart made of one level.
type reading struct {
	decided bool    // a bit was taken
	bit     float32 // its level
	done    bool    // it was the stop bit, taken at its middle
	char    uart8250.Char
}

// A plainUART is the PC's serial port, to which a demodulator alone is wired.
type plainUART struct{ line *uart8250.Receiver }

func newPlainUART(s modem.Settings, levelRate float64) (plainUART, error) {
	line, err := uart8250.NewReceiver(uart8250.FormatOf(s), levelRate)
	return plainUART{line}, err
}

func (u plainUART) sample(level float32) reading {
	char, done := u.line.Sample(level)
	return reading{decided: u.line.Decided(), bit: level, done: done, char: char}
}
