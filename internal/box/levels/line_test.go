package levels

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"markspace/modem"
	"markspace/modem/baudot"
	"markspace/uart8250"
)

// A line is a simulated box's output: the times in seconds at which it flips,
// starting from mark.
type line struct {
	random *rand.Rand
	flips  []float64
	end    float64

	bias      float64 // bits by which every mark is too long
	glitches  float64 // the share of bits with a glitch of 2 ms
	reversed  bool
	pollEvery float64 // seconds
}

func newLine(seed uint64) *line {
	return &line{random: rand.New(rand.NewPCG(seed, 1)), pollEvery: 0.001}
}

func (l *line) hold(mark bool, seconds float64) *line { return l.skewed(mark, seconds, 0) }

func (l *line) skewed(mark bool, seconds, lateness float64) *line {
	if mark != (len(l.flips)%2 == 0) {
		l.flips = append(l.flips, l.end+lateness)
	}
	l.end += seconds
	return l
}

func (l *line) send(format uart8250.Format, text string) *line {
	codes := []byte(text)
	if format.Bits == baudot.Bits {
		codes = nil
		encoder := baudot.NewEncoder(modem.US)
		for _, char := range text {
			codes, _ = encoder.Append(codes, char)
		}
	}
	return l.sendCodes(format, codes)
}

func (l *line) sendCodes(format uart8250.Format, codes []byte) *line {
	for _, code := range codes {
		for index := range format.StopIndex() {
			l.bit(format.Pack(code)>>index&1 == 1, 1/format.Baud)
		}
		l.bit(true, format.StopBits/format.Baud)
	}
	return l
}

func (l *line) bit(mark bool, seconds float64) {
	start, lateness := l.end, l.bias*seconds
	if mark {
		lateness = 0
	}
	l.skewed(mark, seconds, lateness)
	if l.random.Float64() < l.glitches {
		at := start + l.random.Float64()*seconds
		l.flips = append(l.flips, at, at+0.002)
	}
}

// noise is what a box makes of static: it flips at random, so often on average.
func (l *line) noise(seconds, meanRun float64) *line {
	for end := l.end + seconds; l.end < end; {
		l.hold(len(l.flips)%2 == 1, l.random.ExpFloat64()*meanRun)
	}
	return l
}

// poll samples the line evenly, but once a second after a longer gap.
func (l *line) poll(gap float64, decoder *Decoder) *modem.Transcript {
	slices.Sort(l.flips)
	var out modem.Transcript
	passed, nextGap := 0, l.random.Float64()
	for now := 0.0; now < l.end; {
		for passed < len(l.flips) && l.flips[passed] <= now {
			passed++
		}
		step := l.pollEvery
		if now >= nextGap {
			step, nextGap = max(step, gap), nextGap+1
		}
		decoder.Hold((passed%2 == 0) != l.reversed, time.Duration((now+step/2)*float64(time.Second)), &out)
		now += step
	}
	decoder.Flush(&out)
	return &out
}

func newDecoder(t testing.TB, settings modem.Settings) *Decoder {
	decoder, err := NewDecoder(settings, false)
	if err != nil {
		t.Fatal(err)
	}
	return decoder
}

func teleprinter(baud float64) uart8250.Format {
	return uart8250.Format{Baud: baud, Bits: baudot.Bits, StopBits: 1.5}
}
