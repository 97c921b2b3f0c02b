package panel

import (
	"context"
	"slices"
	"sync"
	"time"

	"markspace/internal/aprs/roster"
	"markspace/internal/station"
	"markspace/modem"
)

const (
	// glance is the time between looks at a channel: a fraction of a frame at
	// 1200 Bd. Shorter ones are missed and overrated by turns, which evens out.
	glance = 100 * time.Millisecond
	// loadMemory is the time constant of the channel's load. It spans several beacons of a moving station.
	loadMemory = 5 * time.Minute
)

var framings = [...]modem.Framing{modem.AX25, modem.FX25, modem.IL2P, modem.IL2PCRC}

// A tally counts a radio's traffic, and keeps the stations that it has heard.
type tally struct {
	mutex    sync.Mutex
	totals   totals
	stations *roster.Roster
}

type totals struct {
	heard                   [len(framings)]int
	sent                    int
	repaired, corrected     int // frames
	correctedBytes          int
	charsHeard, charsSent   int
	stations                int
	lastHeard               time.Time
	watched, carrier, keyed time.Duration
	load                    float64 // the share of the time lately with a carrier, or keyed
}

func (t totals) framesHeard() (sum int) {
	for _, frames := range t.heard {
		sum += frames
	}
	return sum
}

func (t *tally) count(now time.Time, event station.Event, settings modem.Settings) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	switch frame := event.Frame; {
	case frame == nil && event.Sent:
		t.totals.charsSent++
	case frame == nil:
		t.totals.charsHeard++
	case event.Sent:
		t.totals.sent++
	default:
		t.totals.heard[max(0, slices.Index(framings[:], frame.Framing))]++ // an empty one is AX.25
		t.totals.repaired += oneIf(frame.Repaired)
		t.totals.corrected += oneIf(frame.Corrected > 0)
		t.totals.correctedBytes += frame.Corrected
		t.stations.Hear(clockOf(now), *frame, settings)
		t.totals.stations, t.totals.lastHeard = t.stations.Count(), now
	}
}

// watch takes a radio's state as that of the time since the last look. The load is
// a plain mean at first, so that it does not start out too low.
func (t *tally) watch(elapsed time.Duration, now station.Status) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.totals.watched += elapsed
	if now.Carrier {
		t.totals.carrier += elapsed
	}
	if now.Keyed {
		t.totals.keyed += elapsed
	}
	weight := min(1, elapsed.Seconds()/max(glance, min(t.totals.watched, loadMemory)).Seconds())
	t.totals.load += weight * (float64(oneIf(now.Carrier || now.Keyed)) - t.totals.load)
}

func (t *tally) read() totals {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.totals
}

func (t *tally) survey(limit int) roster.Survey {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.stations.Survey(limit)
}

func (p *Panel) watchChannels(ctx context.Context) {
	ticker := time.NewTicker(glance)
	defer ticker.Stop()
	for last := time.Now(); ; {
		select {
		case now := <-ticker.C:
			for _, f := range p.faces {
				f.tally.watch(now.Sub(last), f.radio.Status())
			}
			last = now
		case <-ctx.Done():
			return
		}
	}
}

func oneIf(holds bool) int {
	if holds {
		return 1
	}
	return 0
}
