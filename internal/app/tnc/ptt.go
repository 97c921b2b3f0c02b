package tnc

import (
	"context"
	"fmt"
	"log/slog"
	"strings"
	"sync"

	"markspace/hw"
	"markspace/internal/app/config"
	"markspace/internal/base/blocking"
	"markspace/internal/base/notice"
	"markspace/internal/station"
)

const missingPTT = "missing PTT" // the name of that fault

func (r RadioOptions) invertsPTT() bool { return strings.HasPrefix(r.PTT, "!") }

// openInvertedPTTs comes before any other use of a serial port. Opening one lowers
// its spare lines, which keys an inverted PTT; one that is open already stays unkeyed.
func (t *TNC) openInvertedPTTs() error {
	for _, r := range t.radios {
		if r.options.invertsPTT() && (r.options.transmits() || r.options.IsBox || t.options.hasSeveral()) {
			if _, err := t.openPTT(r); err != nil {
				return t.options.about(r.number, err)
			}
		}
	}
	return nil
}

// openPTT returns nil if the radio has none.
func (t *TNC) openPTT(r *radio) (station.PTT, error) {
	spec := r.options.PTT
	if spec == "" {
		return nil, nil
	}
	// Two modems on one rig may key it in different ways, such as for its microphone and its data socket.
	id := fmt.Sprint(lineID(spec), strings.HasSuffix(config.Word(spec), ":data"))
	if t.rigs.ptts[id] == nil {
		ptt, err := hw.OpenPTT(spec)
		if err != nil && !r.survives(err) {
			return nil, config.Blame("ptt", err)
		} else if err != nil {
			notice.Raise(r.log, missingPTT, "cannot transmit for now, as "+err.Error())
			late := &latePTT{spec: spec, log: r.log}
			ptt, t.services = late, append(t.services, late.await)
		}
		t.rigs.ptts[id], t.closers = ptt, append(t.closers, ptt)
	}
	return t.rigs.ptts[id], nil
}

// warnOfPTT catches a PTT that is never used, and a radio that would play into a rig without keying it.
func (t *TNC) warnOfPTT(r *radio) {
	o := r.options
	usesIt := func(other RadioOptions) bool { return other.transmits() && other.PTT == o.PTT }
	keysItsRig := func(other RadioOptions) bool {
		return lineID(other.PTT) != "" && t.options.routeOf(other) == t.options.routeOf(o)
	}
	switch {
	case o.ReceiveOnly:
	case o.PTT != "" && !t.options.anyRadio(usesIt):
		r.log.Warn("--ptt has no effect without an output; add --out to transmit")
	case o.PTT == "" && o.transmits() && t.options.anyRadio(keysItsRig):
		r.log.Warn("it has no ptt, but shares its output with a radio that has; give it the same")
	}
}

// A latePTT stands in for one whose device was missing at the start.
type latePTT struct {
	spec string
	log  *slog.Logger

	mutex sync.Mutex
	found hw.PTT
}

// await opens it as soon as it is there, since an inverted line keys the rig until then.
func (l *latePTT) await(ctx context.Context) error {
	for blocking.Sleep(ctx, reopenEvery) == nil {
		if _, err := l.open(); err == nil {
			break
		}
	}
	return nil
}

func (l *latePTT) open() (_ hw.PTT, err error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.found == nil {
		if l.found, err = hw.OpenPTT(l.spec); err == nil {
			notice.Clear(l.log, missingPTT, "PTT is there now")
		}
	}
	return l.found, err
}

func (l *latePTT) Set(keyed bool) error {
	found, err := l.open()
	if err == nil {
		return found.Set(keyed)
	} else if keyed {
		return err
	}
	return nil // it has never been keyed
}

func (l *latePTT) Close() error {
	if l.found == nil {
		return nil
	}
	return l.found.Close()
}
