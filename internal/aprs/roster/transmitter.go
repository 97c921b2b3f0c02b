package roster

import (
	"math"
	"slices"
	"time"

	"markspace/modem"
)

const (
	// keptReadings of a station outvote a few collisions, and yet follow a repair within five frames.
	keptReadings = 9
	// keptPeers are the stations that one is compared with: those measured last.
	keptPeers = 16
	// quorum is the fewest frames, or stations, in which a majority can outvote one.
	quorum = 3
	// sameTime is how long our volume and tuning are trusted to stay, with nothing to show that they have.
	sameTime = 2 * time.Minute
)

// A transmitter is the history of one station's readings.
//
// Our receiver's volume, filters, tuning and clock are in every reading, so
// they cancel between stations, unless a knob was turned in between. While a
// station's own readings stay steady, none was; so it is compared with those
// that were heard in that time.
type transmitter struct {
	readings    []reading
	steadySince time.Time
	jumped      bool    // the last reading is unlike those before
	others      figures // what its peers agreed on
}

func (t *transmitter) last() reading { return t.readings[len(t.readings)-1] }

func (t *transmitter) add(r reading) {
	switch jumps := t.isJump(r); {
	case len(t.readings) == 0 || t.last().mode != r.mode:
		*t = transmitter{steadySince: r.at.Add(-sameTime), others: unknownFigures()}
	case jumps && t.jumped: // twice running is a change, here or there
		*t = transmitter{readings: []reading{t.last()}, steadySince: t.last().at, others: unknownFigures()}
	default:
		t.jumped = jumps
	}
	if len(t.readings) == keptReadings {
		t.readings = slices.Delete(t.readings, 0, 1)
	}
	t.readings = append(t.readings, r)
}

// isJump looks at what our own knobs can move.
func (t *transmitter) isJump(r reading) bool {
	return slices.ContainsFunc([]quantity{level, carrierOffset, dialOffset}, func(q quantity) bool {
		return math.Abs(r.figures[q]-median(valuesOf(t.readings, q))) > standards[q].apart/2
	})
}

// peers are the transmitters that were measured last, the latest first.
type peers []*transmitter

// add compares a transmitter that has a new reading with the others. Those heard
// just before it, if they lacked peers then, get another chance.
func (p *peers) add(latest *transmitter) {
	now := latest.last()
	*p = slices.DeleteFunc(*p, func(t *transmitter) bool { return t == latest })
	*p = slices.Insert((*p)[:min(len(*p), keptPeers-1)], 0, latest)
	for _, t := range *p {
		if t.jumped || now.at.Sub(t.last().at) > sameTime {
			continue
		}
		for q, value := range p.agreed(t.last().mode, t.steadySince, t) {
			if t == latest || math.IsNaN(t.others[q]) {
				t.others[q] = value
			}
		}
	}
}

// consensus is what most of the stations have in common, which is likely to be our receiver's doing.
func (p peers) consensus() figures {
	if len(p) == 0 {
		return unknownFigures()
	}
	return p.agreed(p[0].last().mode, time.Time{}, nil)
}

// agreed returns the medians of the last readings in a mode since a time, where
// enough stations are known and most of them are close to it.
func (p peers) agreed(mode modem.Mode, since time.Time, except *transmitter) figures {
	var readings []reading
	for _, t := range p {
		if last := t.last(); t != except && last.mode == mode && !last.at.Before(since) {
			readings = append(readings, last)
		}
	}
	agreed := unknownFigures()
	for q := range quantities {
		values := valuesOf(readings, q)
		middle := median(values)
		near := count(values, func(value float64) bool { return math.Abs(value-middle) < standards[q].apart })
		if len(values) >= quorum && 2*near > len(values) {
			agreed[q] = middle
		}
	}
	return agreed
}
