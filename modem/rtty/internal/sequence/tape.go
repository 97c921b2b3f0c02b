package sequence

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem"
)

// A tone is one of the two, numbered as the bit that it stands for.
type tone = uint8

const (
	space tone = 0
	mark  tone = 1
)

const (
	// A channel passes its tone wherever it may drift, and its main keying
	// sidebands. It ends soon after, because the sidelobes of a filter matched
	// to one bit would let a strong neighbour in.
	sidebandsPerBaud  = 0.7
	transitionPerBaud = 2
	rejectionDB       = 50

	// tapeSeconds covers the longest excerpt.
	tapeSeconds = 4

	// quietestPower, 160 dB below full scale, keeps silence from dividing by zero.
	quietestPower = 1e-16
)

// A tape keeps the last seconds of two narrow channels, one around each tone.
type tape struct {
	converters [2]*dsp.Downconverter
	channels   [2]dsp.History[complex64]
	rate       float64 // of the channels, Hz
	count      int64   // samples recorded in each channel
}

func newTape(s modem.Settings, rate int) tape {
	var t tape
	factor := dsp.DecimationFactor(float64(rate), stepsPerBit*s.Baud)
	t.rate = float64(rate) / float64(factor)
	band := dsp.Band{PassHz: reachHz(s) + sidebandsPerBaud*s.Baud, StopDB: rejectionDB}
	band.StopHz = band.PassHz + transitionPerBaud*s.Baud
	for tone, hz := range tonesOf(s) {
		band.CentreHz = hz
		t.converters[tone] = dsp.NewDownconverter(band, float64(rate), factor)
		t.channels[tone] = dsp.NewHistory[complex64](int(tapeSeconds * t.rate))
	}
	return t
}

func tonesOf(s modem.Settings) [2]float64 { return [2]float64{space: s.SpaceHz, mark: s.MarkHz} }

func (t *tape) record(audio []float32) {
	var samples []complex64
	for tone, converter := range t.converters {
		samples = converter.Convert(audio)
		for _, sample := range samples {
			t.channels[tone].Push(sample)
		}
	}
	t.count += int64(len(samples))
}

// delay is the time in seconds that audio takes to reach the tape.
func (t *tape) delay() float64 { return t.converters[mark].Delay() }

// now is the time in the audio at which the last recorded sample ends.
func (t *tape) now() float64 { return (float64(t.count)-0.5)/t.rate - t.delay() }

// An excerpt is the end of the tape.
type excerpt struct {
	channels [2][]complex64
	power    []float32 // in both channels, smoothed
	rate     float64   // Hz
	start    float64   // seconds at which the first sample begins
	from     float64   // seconds at which reading begins, within the first sample
	joined   bool      // a transmission is known to be between characters at from

	powerSums []float64
}

// cut copies the tape from the given time on.
func (e *excerpt) cut(t *tape, from float64, joined bool) {
	length := max(1, min(int(math.Ceil((t.now()-from)*t.rate)), len(t.channels[mark].Values())))
	e.rate, e.start, e.joined = t.rate, t.now()-float64(length)/t.rate, joined
	e.from = max(from, e.start)
	for tone := range e.channels {
		all := t.channels[tone].Values()
		e.channels[tone] = append(e.channels[tone][:0], all[len(all)-length:]...)
	}
	e.measurePower()
}

func (e *excerpt) end() float64 { return e.start + float64(len(e.power))/e.rate }

// measurePower averages over about a bit and a half: long enough to see both
// tones at an edge, and short enough to follow a static crash.
func (e *excerpt) measurePower() {
	const reach = stepsPerBit * 3 / 4 // samples on each side
	length := len(e.channels[mark])
	e.powerSums, e.power = sized(e.powerSums, length+1), sized(e.power, length)
	for i := range length {
		e.powerSums[i+1] = e.powerSums[i] + float64(dsp.Power(e.channels[mark][i])+dsp.Power(e.channels[space][i]))
	}
	for i := range length {
		first, last := max(0, i-reach), min(length, i+reach+1)
		e.power[i] = float32(e.powerSums[last]-e.powerSums[first])/float32(last-first) + quietestPower
	}
}

// level copies another excerpt with its power held at one, as a limiter would.
// Then one guess at the levels suits any signal, and no crash can outweigh it.
func (e *excerpt) level(other *excerpt) {
	e.rate, e.start, e.from, e.joined = other.rate, other.start, other.from, other.joined
	e.power = sized(e.power, len(other.power))
	for tone := range e.channels {
		e.channels[tone] = sized(e.channels[tone], len(other.power))
	}
	for i, power := range other.power {
		gain := 1 / sqrt(power)
		e.channels[mark][i] = dsp.Scale(other.channels[mark][i], gain)
		e.channels[space][i] = dsp.Scale(other.channels[space][i], gain)
		e.power[i] = 1
	}
}
