package tnc

import (
	"context"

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
		for _, input := range f.inputs {
			if err := input.prepare(); err != nil && !t.survives(err) {
				return t.options.about(input.radio.number, err)
			}
		}
	}
	return nil
}

// survives reports whether a failure to open part of one radio leaves the
// others to start. A mistake in the settings does not: it will not mend itself.
func (t *TNC) survives(err error) bool { return t.patient && !usage.IsWrong(err) }
