package modemtest

import (
	"slices"

	"markspace/modem"
)

// Delays plays audio in blocks of 20 ms, as a sound card would. It returns, in
// rising order, the seconds of audio between the end of each printed character
// and its handing over. What only Flush brings out counts until the audio's end.
func Delays(receiver modem.Receiver, rate int, audio []float32) []float64 {
	var sink stopwatch
	for block := range slices.Chunk(audio, rate/50) {
		sink.now += float64(len(block)) / float64(rate)
		receiver.Receive(block, &sink)
	}
	receiver.Flush(&sink)
	slices.Sort(sink.delays)
	return sink.delays
}

type stopwatch struct {
	discard
	now    float64 // seconds of audio played
	delays []float64
}

func (s *stopwatch) Char(char modem.Char) {
	if char.Text != "" {
		s.delays = append(s.delays, s.now-char.Time)
	}
}
