package audio

import (
	"cmp"
	"context"
	"strings"
	"sync"
)

// CreateStereo is Create for a rig on each side. The sides of a card can play at
// once. Those of a file or pipe must take turns, and the other is then silent.
// Each must be closed, but only when neither is needed any more.
func CreateStereo(spec string, o Options) (sides [2]Output, err error) {
	o, err = o.checked()
	if err := cmp.Or(err, CheckOutput(spec)); err != nil {
		return sides, err
	}
	if name, isCard := strings.CutPrefix(spec, cardPrefix); isCard {
		return createStereoCard(name, o)
	}
	both, err := createRecorder(spec, len(sides), o)
	if err != nil {
		return sides, err
	}
	return [2]Output{&recordedSide{recorder: both}, &recordedSide{recorder: both, channel: 1}}, nil
}

type recordedSide struct {
	*recorder
	channel int
	frames  []float32
}

func (s *recordedSide) Write(ctx context.Context, samples []float32) error {
	s.frames = s.frames[:0]
	for _, sample := range samples {
		var frame [2]float32
		frame[s.channel] = sample
		s.frames = append(s.frames, frame[:]...)
	}
	return s.recorder.Write(ctx, s.frames)
}

// A stereoCard runs one card for two playbacks, since a card can often be opened
// only once. Whichever finds it dead stops it, and whichever needs it starts it again.
type stereoCard struct {
	sides [2]*playback
	mono  []float32 // of the card's thread

	mutex   sync.Mutex
	request cardRequest
	stop    func() // nil while the card is not running
}

func newStereoCard(name string, o Options) *stereoCard {
	c := &stereoCard{}
	c.request = cardRequest{name: name, rate: o.rateOrDefault(), channels: len(c.sides), exchange: c.supply}
	for i := range c.sides {
		side := newPlayback(name, o)
		c.sides[i], side.start = side, func(ctx context.Context) (func(), error) { return c.startFor(ctx, side) }
	}
	return c
}

func createStereoCard(name string, o Options) (sides [2]Output, err error) {
	card := newStereoCard(name, o)
	for i, side := range card.sides {
		if sides[i], err = side.openFirst(o.Patient); err != nil {
			card.sides[0].Close()
			return [2]Output{}, err
		}
	}
	return sides, nil
}

func (c *stereoCard) startFor(ctx context.Context, side *playback) (func(), error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.stop == nil {
		c.sides[0].forgetBuffer()
		c.sides[1].forgetBuffer()
		release, err := c.request.start(ctx)
		if err != nil {
			return nil, err
		}
		c.stop = sync.OnceFunc(func() {
			c.mutex.Lock()
			defer c.mutex.Unlock()
			release()
			c.stop = nil
		})
	}
	side.request.name, side.request.delay = c.request.name, c.request.delay
	return c.stop, nil
}

// supply is the card's callback.
func (c *stereoCard) supply(frames []float32) {
	if count := len(frames) / len(c.sides); len(c.mono) != count {
		c.mono = append(c.mono[:0], frames[:count]...)
	}
	for channel, side := range c.sides {
		side.supply(c.mono)
		for i, sample := range c.mono {
			frames[i*len(c.sides)+channel] = sample
		}
	}
}
