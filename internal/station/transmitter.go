package station

import (
	"cmp"
	"context"
	"time"

	"markspace/internal/audio"
	"markspace/internal/base/blocking"
	"markspace/modem"
)

// A Transmitter is the sending side of a Radio. Its owner closes Output and PTT.
type Transmitter struct {
	Output         audio.Output // a card, a file, or a line that keys FSK
	PTT            PTT          // nil if the radio keys itself
	NewTransmitter func(settings modem.Settings, rate int) (modem.Transmitter, error)

	// Rig is the same for all radios that send through one rig. They take turns,
	// and each waits for the others' carrier. Nil: it is this radio's alone.
	Rig *Rig

	Gain    float32       // peak of the audio, up to 1
	LeadIn  time.Duration // more lead before each transmission, for VOX to open on
	Timeout time.Duration // longest transmission; zero: 2 minutes of packet, 10 of text
	Unheard bool          // the output is only saved, so the receiver need not be deaf to it
}

// A PTT keys the transmitter.
type PTT interface {
	Set(keyed bool) error
}

// paced holds a file or pipe to real time. PTT needs that: whatever plays the
// other end of a pipe is not done when the last sample has been written.
type paced struct {
	audio.Output
	playedBy time.Time // when all that was written will have played
}

const (
	// pipeLatency is allowed for the program that plays a pipe.
	pipeLatency = 200 * time.Millisecond
	// readerPatience is how long that program may take over what is left in the
	// pipe before the radio is keyed.
	readerPatience = time.Second
)

func (*paced) RealTime() bool { return true }

// Ready keeps the radio from being keyed for a pipe that nobody reads.
func (p *paced) Ready() error {
	ctx, cancel := context.WithTimeout(context.Background(), readerPatience)
	defer cancel()
	return cmp.Or(p.Output.Ready(), p.awaitReader(ctx))
}

func (p *paced) awaitReader(ctx context.Context) error {
	if pipe, isPipe := p.Output.(audio.PipedOutput); isPipe {
		return pipe.AwaitReader(ctx)
	}
	return nil
}

func (p *paced) Write(ctx context.Context, samples []float32) error {
	if err := blocking.Sleep(ctx, time.Until(p.playedBy.Add(-pipeLatency))); err != nil {
		return err
	}
	if now := time.Now(); now.After(p.playedBy) {
		p.playedBy = now
	}
	p.playedBy = p.playedBy.Add(playTime(len(samples), p.Rate()))
	return p.Output.Write(ctx, samples)
}

func (p *paced) Drain(ctx context.Context) error {
	if err := cmp.Or(p.Output.Drain(ctx), p.awaitReader(ctx)); err != nil {
		return err
	}
	return blocking.Sleep(ctx, max(0, time.Until(p.playedBy))+pipeLatency)
}

func (p *paced) Discard() {
	p.playedBy = time.Time{}
	p.Output.Discard()
}

func playTime(samples, rate int) time.Duration {
	return time.Duration(samples) * time.Second / time.Duration(rate)
}
