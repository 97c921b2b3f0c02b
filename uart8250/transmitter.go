package uart8250

import "math"

// A Transmitter turns characters into evenly spaced samples of a line, each
// Mark or Space. Every edge falls on the sample nearest to its true time, so
// the rate stays exact even when a bit is not a whole number of samples.
type Transmitter struct {
	format        Format
	samplesPerBit float64
	owed          float64 // samples not yet made, within ±0.5
}

// NewTransmitter returns a transmitter that makes sampleRate samples a second.
func NewTransmitter(format Format, sampleRate float64) (*Transmitter, error) {
	samplesPerBit, err := format.samplesPerBit(sampleRate)
	if err != nil {
		return nil, err
	}
	return &Transmitter{format: format, samplesPerBit: samplesPerBit}, nil
}

// Send appends one character to dst and returns the longer slice.
func (t *Transmitter) Send(dst []float32, code byte) []float32 {
	word := t.format.Pack(code)
	for index := range t.format.StopIndex() {
		level := Space
		if word>>index&1 == 1 {
			level = Mark
		}
		dst = t.Hold(dst, level, 1)
	}
	return t.Hold(dst, Mark, t.format.StopBits)
}

// Hold appends a steady level that lasts for so many bits: Mark to idle, or
// Space to send a break.
func (t *Transmitter) Hold(dst []float32, level float32, bits float64) []float32 {
	if !(bits > 0) {
		return dst
	}
	t.owed += bits * t.samplesPerBit
	count := math.Round(t.owed)
	t.owed -= count
	for range int(count) {
		dst = append(dst, level)
	}
	return dst
}
