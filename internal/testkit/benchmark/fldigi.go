package main

import (
	"cmp"
	"errors"
	"os"

	"markspace/internal/testkit/fldigi"
)

// mostStarts allows for fldigi going deaf now and then, most often on a busy machine.
const mostStarts = 4

// decodeWithFldigi needs a machine that is otherwise idle, or fldigi drops audio. With its squelch off it
// prints something even from noise. So an empty copy is no score: it means that fldigi must be started again.
func (b *bench) decodeWithFldigi(c contender, t trial) (text string, err error) {
	for range mostStarts {
		if text, err = b.tryFldigi(c, t); text != "" && err == nil {
			return text, nil
		}
		b.fldigi.Stop()
		b.fldigi = nil
	}
	return "", cmp.Or(err, errors.New("fldigi hears nothing; try again on an idle machine"))
}

func (b *bench) tryFldigi(c contender, t trial) (string, error) {
	if b.fldigi == nil {
		home, err := os.MkdirTemp(b.scratch, "")
		if err != nil {
			return "", err
		}
		if b.fldigi, err = fldigi.Start(b.ctx, home); err != nil {
			return "", err
		}
	}
	if b.fldigi.CWFilterHz = 60; c == fldigiWide {
		b.fldigi.CWFilterHz = 150
	}
	return b.fldigi.Decode(t.settings, t.audio)
}
