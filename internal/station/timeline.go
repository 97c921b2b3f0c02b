package station

import (
	"slices"
	"strings"

	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	// drainSeconds of silence outlast the longest wait of any receiver.
	drainSeconds = 4
	// replaySeconds hold a frame of 256 bytes at 300 Bd.
	replaySeconds = 8

	// Two readings of the same audio agree on the time to within these seconds,
	// which are still shorter than a character or a frame.
	charJitter, frameJitter = 0.015, 0.04
)

// A timeline feeds a receiver, and puts what that decodes on the input's clock.
//
// It also bridges the input's pauses. A receiver decides only as more audio
// comes, so in a pause it is given silence. But a pause may have been a stall in
// the middle of a signal, which the silence has then broken. So when audio
// returns, the receiver first hears the last seconds again, and whatever it
// decodes for the second time is dropped.
type timeline struct {
	out  modem.Sink
	rate int // samples a second; of I/Q, each I and each Q counts

	samples int64   // of the input
	offset  float64 // seconds from the receiver's clock to the input's

	recent    []float32 // a ring of the input's last samples; empty if it cannot pause
	kept      int       // samples in it that this receiver has heard since the last silence
	paused    bool
	passedOn  float64 // the time of the last character or frame
	repeating bool    // nothing later than that has come since the replay
}

func newTimeline(rate int, canPause bool) *timeline {
	t := &timeline{rate: rate}
	if canPause {
		t.recent = make([]float32, replaySeconds*rate)
	}
	return t
}

func (t *timeline) seconds() float64 { return float64(t.samples) / float64(t.rate) }

// restart is for a new receiver, whose clock starts now.
func (t *timeline) restart() { t.offset, t.kept, t.paused, t.repeating = t.seconds(), 0, false, false }

func (t *timeline) play(receiver modem.Receiver, samples []float32) {
	if t.paused {
		t.resume(receiver)
	}
	t.remember(samples)
	receiver.Receive(samples, t)
}

func (t *timeline) remember(samples []float32) {
	for rest := samples; len(rest) > 0 && len(t.recent) > 0; {
		position := t.samples + int64(len(samples)-len(rest))
		rest = rest[copy(t.recent[position%int64(len(t.recent)):], rest):]
	}
	t.samples += int64(len(samples))
	t.kept = min(t.kept+len(samples), len(t.recent))
}

// pause brings out what the receiver still holds.
func (t *timeline) pause(receiver modem.Receiver) {
	if t.paused || t.kept == 0 {
		return
	}
	t.paused = true
	second := make([]float32, t.rate)
	for range drainSeconds {
		receiver.Receive(second, t)
	}
	t.offset -= drainSeconds
}

func (t *timeline) resume(receiver modem.Receiver) {
	t.paused = false
	next := t.samples % int64(len(t.recent))
	replay := slices.Concat(t.recent[next:], t.recent[:next])[len(t.recent)-t.kept:]
	if endsInSilence(replay, t.rate) {
		t.kept = 0
		return
	}
	t.offset -= float64(len(replay)) / float64(t.rate)
	t.repeating = true
	receiver.Receive(replay, t)
}

// endsInSilence tells a transmission that has faded out from one that was cut off.
func endsInSilence(audio []float32, rate int) bool {
	const faded = 0.03 // -30 dB
	peak := func(seconds float64) float32 {
		return dsp.Peak(audio[max(0, len(audio)-int(seconds*float64(rate))):])
	}
	return peak(0.005) <= faded*peak(1)
}

// isNew moves a time to the input's clock, and says whether to pass its event on.
func (t *timeline) isNew(time *float64, jitter float64) bool {
	*time += t.offset
	if t.repeating && *time <= t.passedOn+jitter {
		return false
	}
	t.passedOn, t.repeating = min(*time, t.seconds()), false
	return true
}

func (t *timeline) Char(char modem.Char) {
	// A character that ends in the silence was cut off, and the replay will have it whole.
	cutOff := t.paused && char.Time+t.offset > t.seconds()+charJitter && strings.TrimSpace(char.Text) != ""
	if !cutOff && t.isNew(&char.Time, charJitter) {
		t.out.Char(char)
	}
}

func (t *timeline) Frame(frame modem.Frame) {
	if t.isNew(&frame.Time, frameJitter) {
		t.out.Frame(frame)
	}
}
