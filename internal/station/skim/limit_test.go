package skim

import (
	"log/slog"
	"strings"
	"testing"
	"time"

	"markspace/modem"
	"markspace/modem/identify"
)

func (b *bench) crowd(signals int) {
	for b.signals = nil; len(b.signals) < signals; {
		b.add(modem.CW, float64(100*len(b.signals)))
	}
}

func (b *bench) wantMessages(words ...string) {
	b.t.Helper()
	lines := strings.Split(b.messages.String(), "\n")
	for i, word := range words {
		if len(lines) != len(words)+1 || !strings.Contains(lines[i], word) {
			b.t.Fatalf("the messages are %q, want %q", lines, words)
		}
	}
}

// A processor is the clock of a live bench, and takes so many seconds for a second of one signal.
type processor struct {
	perSignal     float64
	now           time.Time
	behind, worst float64 // seconds that wait in the source
}

func (b *bench) goLive(perSignal float64) *processor {
	p := &processor{perSignal: perSignal}
	b.governor = newGovernor()
	b.governor.now = func() time.Time { return p.now }
	b.work = func(seconds float64) {
		spent := seconds * p.perSignal * float64(min(len(b.signals), b.limit))
		p.now, p.behind = p.now.Add(time.Duration(spent*float64(time.Second))), max(0, p.behind+spent-seconds)
		p.worst = max(p.worst, p.behind)
	}
	return p
}

func TestAFullBandIsToldOnceAndTakenBack(t *testing.T) {
	b := newBench(t, 0)
	for range 3 {
		b.crowd(300)
		b.pass(2)
		b.crowd(200)
		b.pass(20)
	}
	b.wantMessages("limit of 256")
	b.pass(60)
	b.wantMessages("limit of 256", "within the limit")
}

func TestASlowProcessorCostsSignalsAndNoAudio(t *testing.T) {
	for _, load := range []float64{0.9, 1.2, 2, 3.5} {
		b := newBench(t, 0)
		p := b.goLive(0.1 / 200)
		b.crowd(200)
		b.pass(9)
		p.perSignal = load / 200
		b.pass(300)
		if kept := float64(b.limit) * p.perSignal; p.worst >= 2 || p.behind > 0 || kept < 0.5 || kept > fullLoad {
			t.Errorf("at a load of %v, it fell %.2f s behind, and %d signals are kept", load, p.worst, b.limit)
		}
		b.wantMessages("cannot keep up")
		p.perSignal = 0.1 / 200
		if b.pass(60); b.limit != identify.MaxSignals {
			t.Errorf("with room again, the limit is %d", b.limit)
		}
		b.wantMessages("cannot keep up", "keeps up")
	}
}

func TestBurstsOfWorkCostNoSignal(t *testing.T) {
	b := newBench(t, 0)
	p := b.goLive(0)
	b.crowd(60)
	for range 20 {
		p.perSignal = 0.8 / 0.25 / 60
		b.pass(0.25)
		p.perSignal = 0.3 / 60
		b.pass(2)
	}
	if b.limit != identify.MaxSignals || b.messages.Len() > 0 {
		t.Errorf("the limit is %d, and the messages %q", b.limit, b.messages.String())
	}
}

func TestOnlyALiveInputIsGoverned(t *testing.T) {
	for _, live := range []bool{false, true} {
		if r, err := NewReceiver(modem.Settings{}, OfAudio(8000, 0), live, slog.New(slog.DiscardHandler)); err != nil || (r.governor != nil) != live {
			t.Errorf("live %v: %v", live, err)
		}
	}
}
