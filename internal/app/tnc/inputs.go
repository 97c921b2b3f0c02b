package tnc

import (
	"context"

	"markspace/internal/app/config"
	"markspace/internal/audio"
	"markspace/internal/base/usage"
)

// openInputs gives each radio its input. Radios that name the same audio share one feed.
func (t *TNC) openInputs(ctx context.Context) error {
	var feeds []*feed
	byID := map[string]*feed{}
	for _, r := range t.radios {
		if r.options.IsBox {
			if err := t.openBox(r); err != nil {
				return t.options.about(r.number, err)
			}
			continue
		}
		id := r.options.inputID()
		if byID[id] == nil {
			byID[id] = t.newFeed(ctx, r)
			feeds = append(feeds, byID[id])
		}
		byID[id].add(r)
	}
	for _, f := range feeds {
		t.closers = append(t.closers, f)
		if first := f.inputs[0].radio; f.isPipe && t.options.Panel != "" {
			if err := t.setup.keepPipe(ctx, first.options.inputID(), f); err != nil {
				return t.options.about(first.number, err)
			}
		}
		for _, input := range f.inputs {
			if err := input.prepare(); err != nil && !input.radio.survives(err) {
				return t.options.about(input.radio.number, config.Blame("in", err))
			}
		}
	}
	return nil
}

// survives reports whether a failure to open part of one radio leaves the
// station to start. A mistake in the settings does not: it will not mend itself.
func (r *radio) survives(err error) bool { return r.patient && !usage.IsWrong(err) }

// waitsFor reports whether the station starts without a radio's devices. It does if other
// radios can work, or if the panel is there to pick others and no flag has named these.
func (o Options) waitsFor(r RadioOptions) bool {
	unflagged := func(name, value string) bool { return value == "" || r.Origin.Has(name) }
	onCards := !r.IsBox && (r.In == "" || audio.IsCard(r.In)) && (!r.transmits() || audio.IsCard(r.Out))
	return o.hasSeveral() || o.Panel != "" && onCards && unflagged("in", r.In) && unflagged("out", r.Out) && unflagged("ptt", r.PTT)
}
