package audio

import (
	"slices"
	"testing"

	"markspace/internal/testkit/channel"
)

func TestLevelWatcher(t *testing.T) {
	const rate = 8000
	overdriven := fsk(2, rate, 1275, 1445, 45, 2)
	for i, sample := range overdriven {
		overdriven[i] = max(-1, min(sample, 1))
	}
	dead := slices.Repeat([]float32{19.0 / fullScale16, 20.0 / fullScale16, 21.0 / fullScale16}, 2*rate)
	for name, c := range map[string]struct {
		audio  []float32
		level  Level
		logged []string
	}{
		"good":           {tone(6, rate), Level{Peak: 0.5}, nil},
		"full scale":     {fsk(2, rate, 1000, 1000, 1, 1), Level{Peak: 1}, nil},
		"closed squelch": {slices.Concat(tone(1, rate), channel.Silence(20, rate)), Level{}, nil},
		"static crash":   {slices.Concat(overdriven[:rate/20], tone(1, rate)), Level{Peak: 0.5}, nil},
		"silent":         {channel.Silence(20, rate), Level{Silent: true}, []string{"turn up"}},
		"offset":         {dead, Level{Peak: 21.0 / fullScale16, Silent: true}, []string{"silent"}},
		"turned up":      {slices.Concat(channel.Silence(6, rate), tone(1, rate)), Level{Peak: 0.5}, []string{"turn up", "has sound"}},
		"short silence":  {channel.Silence(1, rate), Level{Silent: true}, []string{"turn up"}},
		"clipping again": {
			slices.Concat(overdriven, channel.Silence(601, rate), overdriven),
			Level{Peak: 1, Clipping: true}, []string{"turn down", "has not clipped", "turn down"},
		},
		"clipping": {slices.Concat(overdriven, tone(1, rate), overdriven), Level{Peak: 1, Clipping: true}, []string{"turn down"}},
	} {
		t.Run(name, func(t *testing.T) {
			logger, logged := newLog()
			watcher := NewLevelWatcher(rate, logger)
			for block := range slices.Chunk(c.audio, 333) {
				watcher.Watch(block)
			}
			watcher.End()
			logged.expect(t, c.logged...)
			if got := watcher.Level(); got != c.level {
				t.Errorf("got %+v, want %+v", got, c.level)
			}
		})
	}
}

// BenchmarkLevelWatcher watches a minute of 48 kHz audio.
func BenchmarkLevelWatcher(b *testing.B) {
	logger, _ := newLog()
	watcher, signal := NewLevelWatcher(48_000, logger), rtty(0.1, 48_000)
	for b.Loop() {
		for range 600 {
			watcher.Watch(signal)
		}
	}
}
