package rtty

import (
	"markspace/internal/base/latin1"
	"markspace/modem"
	"markspace/modem/baudot"
)

const (
	// chunk is how many samples pass between readings of the meter.
	chunk = 2048
	// mostBits in a character: start, eight of data, parity and stop.
	mostBits = 11
	// carrierHangSeconds is how long after its last character a signal counts as present.
	carrierHangSeconds = 1
)

// A terminal is all that the published designs have in common. It leads a
// design's characters through the squelch and prints them.
type terminal struct {
	design
	settings modem.Settings
	rate     float64 // of the audio, Hz
	squelch  squelch
	meter    meter
	decoder  *baudot.Decoder
	trace    func(level float32, decided bool)

	levels     []float32
	bits       []float32 // of the character being received
	levelCount int64
	lastHeard  float64 // seconds
	intoChunk  int     // samples
	snr        float64 // dB, as last read
	restOwed   float64 // bits of mark that must pass before the next start bit
}

func newTerminal(s modem.Settings, rate float64, chosen design) *terminal {
	return &terminal{
		design:   chosen,
		settings: s,
		rate:     rate,
		squelch:  newSquelch(chosen.noiseScatter),
		meter:    newMeter(s, rate),
		decoder:  baudot.NewDecoder(s),
		levels:   make([]float32, 0, chunk),
		bits:     make([]float32, 0, mostBits),
	}
}

func (t *terminal) Receive(samples []float32, out modem.Sink) {
	for len(samples) > 0 {
		piece := samples[:min(len(samples), chunk-t.intoChunk)]
		samples = samples[len(piece):]
		t.levels = t.demodulator.demodulate(t.levels[:0], piece)
		for _, level := range t.levels {
			t.take(level, out)
		}
		t.meter.listen(piece)
		if t.intoChunk = (t.intoChunk + len(piece)) % chunk; t.intoChunk == 0 {
			t.snr = t.meter.snr()
		}
	}
}

// Flush pushes what is still in the filters through with silence.
func (t *terminal) Flush(out modem.Sink) {
	t.Receive(make([]float32, int((t.delay+0.5/t.settings.Baud)*t.rate)), out)
	if t.squelch.open {
		t.print(t.squelch.release(), out)
	}
}

func (t *terminal) Status() modem.Status {
	status := modem.Status{MarkHz: t.settings.MarkHz, SpaceHz: t.settings.SpaceHz, Baud: t.settings.Baud}
	if t.squelch.open && t.now()-t.lastHeard < carrierHangSeconds {
		status.Carrier, status.SNR = true, t.snr
	}
	return status
}

func (t *terminal) Trace(point func(level float32, decided bool)) float64 {
	t.trace = point
	return t.levelRate
}

// take leads one level through the UART.
func (t *terminal) take(level float32, out modem.Sink) {
	t.levelCount++
	var got reading
	switch {
	case t.restOwed <= 0:
		got = t.uart.sample(level)
	case level < 0:
		t.restOwed = t.shortestStop()
	default:
		t.restOwed -= t.settings.Baud / t.levelRate
	}
	if t.trace != nil {
		t.trace(level, got.decided)
	}
	if got.decided {
		t.bits = append(t.bits, got.bit)
	}
	if got.done {
		t.finish(got, out)
	}
}

// shortestStop is the mark, in bits, that is awaited after a framing error.
// Taking the very next edge could leave the UART out of step for good, as
// text is alike from one character to the next.
func (t *terminal) shortestStop() float64 { return t.settings.StopBits - 0.5 }

// finish weighs a character whose stop bit has just been taken.
func (t *terminal) finish(got reading, out modem.Sink) {
	scatter := scatterOf(t.bits)
	if got.char.FramingError {
		t.restOwed = t.shortestStop()
	}
	t.lastHeard = t.now()
	char := modem.Char{
		Time:         t.now() + (t.settings.StopBits-0.5)/t.settings.Baud,
		Mode:         t.settings.Mode,
		Code:         got.char.Code,
		Confidence:   max(0, 1-scatter/t.noiseScatter),
		ParityError:  got.char.ParityError,
		FramingError: got.char.FramingError,
		MarkHz:       t.settings.MarkHz,
		SpaceHz:      t.settings.SpaceHz,
	}
	passed := t.squelch.weigh(char, scatter, len(t.bits))
	if t.settings.NoSquelch {
		t.squelch.release()
		passed = []modem.Char{char}
	}
	t.bits = t.bits[:0]
	t.print(passed, out)
}

func (t *terminal) print(chars []modem.Char, out modem.Sink) {
	for _, char := range chars {
		char.SNR = t.snr // by now the meter has heard more of the signal
		if t.settings.Bits == baudot.Bits {
			char.Text = t.decoder.Decode(char.Code)
		} else {
			char.Text = latin1.Text[char.Code]
		}
		out.Char(char)
	}
}

// now is the time in the audio that the demodulator's output has reached.
func (t *terminal) now() float64 { return max(0, float64(t.levelCount)/t.levelRate-t.delay) }
