package main

import "markspace/internal/testkit/fldigi"

// decodeWithFldigi needs a machine that is otherwise idle, or fldigi drops audio.
func (b *bench) decodeWithFldigi(c contender, t trial) (text string, err error) {
	if b.fldigi == nil {
		if b.fldigi, err = fldigi.Start(b.ctx, b.scratch); err != nil {
			return "", err
		}
	}
	if b.fldigi.CWFilterHz = 60; c == fldigiWide {
		b.fldigi.CWFilterHz = 150
	}
	return b.fldigi.Decode(t.settings, t.audio)
}
