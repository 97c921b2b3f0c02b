package cw

import (
	"math"
	"math/rand/v2"
	"strings"
	"time"

	"markspace/internal/dsp"
	"markspace/internal/testkit/modemtest"
	"markspace/modem"
)

const (
	testRate = 4000
	testHz   = 700
)

var designs = []modem.Design{modem.Best, modem.Filter}

// send is the audio of one transmission.
func send(s modem.Settings, rate int, text string) []float32 {
	return modemtest.Send(modemtest.Must(NewTransmitter(s, rate)), 300*time.Millisecond, text)
}

func receive(s modem.Settings, rate int, audio []float32) *modem.Transcript {
	return modemtest.Hear(modemtest.Must(NewReceiver(s, rate)), audio)
}

// A sender keys letters and figures as people and old transmitters do.
type sender struct {
	wpm     float64
	scatter float64 // of each length, as a share of it
	weight  float64 // dots added to each mark and taken from each gap
	stretch float64 // dots added to each gap between letters, and in proportion between words
	chirpHz float64 // at the start of each mark
	restart bool    // each mark has a phase of its own
}

func (s sender) send(random *rand.Rand, text string) []float32 {
	const chirpSeconds = 0.03
	audio := make([]float32, testRate)
	var turns float64
	key := func(level float32, dots float64) {
		seconds := dots * dotSeconds(s.wpm) * math.Exp(s.scatter*random.NormFloat64())
		if s.restart {
			turns = random.Float64()
		}
		for i := range int(seconds * testRate) {
			turns += (testHz + s.chirpHz*math.Exp(-float64(i)/testRate/chirpSeconds)) / testRate
			audio = append(audio, level*float32(imag(dsp.Phasor(turns))))
		}
	}
	gap := 7.0
	for word := range strings.FieldsSeq(text) {
		for _, char := range word {
			sign, _ := signOfCode(char)
			for _, element := range sign.elements {
				key(0, gap-s.weight)
				key(1, dotsIn[elementOf(element)]+s.weight)
				gap = 1
			}
			gap = 3 + s.stretch
		}
		gap *= 7.0 / 3
	}
	key(0, gap)
	return audio
}

func steadyTone(hz float64, samples int) []float32 {
	oscillator := dsp.NewOscillator(hz, testRate)
	audio := make([]float32, samples)
	for i := range audio {
		audio[i] = imag(oscillator.Next())
	}
	return audio
}
