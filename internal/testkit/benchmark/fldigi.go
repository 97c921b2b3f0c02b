package main

import "markspace/internal/testkit/fldigi"

// decodeWithFldigi needs a machine that is otherwise idle, or fldigi drops audio.
func (b *bench) decodeWithFldigi(t trial) (text string, err error) {
	if b.fldigi == nil {
		if b.fldigi, err = fldigi.Start(b.ctx, b.scratch); err != nil {
			return "", err
		}
	}
	return b.fldigi.Decode(t.settings, t.audio)
}
