package convert

import (
	"cmp"
	"context"
	"errors"
	"math"

	"markspace/internal/audio"
	"markspace/internal/base/usage"
)

const (
	// traceGain puts mark and space at half of full scale.
	traceGain = 0.5
	// traceLimit clips the output there, so that only ticks reach full scale.
	traceLimit = 0.8
	// traceBlock is how many samples are written at a time.
	traceBlock = 8192
)

// A traceFile is the station.Scope behind --trace. It writes the demodulator's
// output at the rate of the recording, so that an editor shows the two side by
// side. Each decision is a tick at full scale: up for mark, down for space.
type traceFile struct {
	out   audio.Output
	write func() // empties block
	block []float32
	err   error

	rate            int // Hz
	samplesPerPoint float64
	owed            float64 // samples not yet written for the points so far
}

func (t *traceFile) create(ctx context.Context, path string, rate int) (err error) {
	if path == "-" {
		return usage.Wrong(errors.New("standard output carries the text; give --trace the name of a WAV file"))
	}
	t.rate = rate
	t.out, err = audio.Create(path, audio.Options{Rate: rate})
	t.write = func() {
		t.err = cmp.Or(t.err, t.out.Write(ctx, t.block))
		t.block = t.block[:0]
	}
	return err
}

func (t *traceFile) Retuned(_ int, traceRate float64) {
	t.samplesPerPoint = float64(t.rate) / traceRate
}

func (*traceFile) Audio([]float32) {}

func (t *traceFile) Trace(level float32, decided bool) {
	for t.owed += t.samplesPerPoint; t.owed >= 1; t.owed-- {
		t.block = append(t.block, max(-traceLimit, min(traceGain*level, traceLimit)))
	}
	if decided && len(t.block) > 0 {
		t.block[len(t.block)-1] = float32(math.Copysign(1, float64(level)))
	}
	if len(t.block) >= traceBlock {
		t.write()
	}
}

func (t *traceFile) close() error {
	if t.out == nil {
		return nil
	}
	t.write()
	return cmp.Or(t.err, t.out.Close())
}
