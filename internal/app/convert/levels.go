package convert

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"markspace/internal/base/usage"
	"markspace/internal/box/levels"
	"markspace/internal/box/vcd"
)

// A Wire is one signal in a VCD file.
type Wire struct {
	File       io.Reader
	FileName   string
	Signal     string // empty for the first one-bit signal
	NormalOnly bool   // 1 is mark, whatever the text suggests
}

// DecodeLevels reads a recorded line of marks and spaces to its end.
func (d Decoding) DecodeLevels(ctx context.Context, wire Wire) error {
	decoder, err := levels.NewDecoder(d.Settings, wire.NormalOnly)
	if err != nil {
		return usage.Wrong(err)
	}
	reader, err := vcd.NewReader(wire.File, wire.Signal)
	if err != nil {
		return fmt.Errorf("cannot read %s: %w", wire.FileName, err)
	}
	moved, errRead := d.follow(ctx, reader, decoder)
	decoder.Flush(d.Report.Radio(0))
	if err := cmp.Or(ctx.Err(), d.Report.End()); err != nil {
		return err
	}

	if errors.Is(errRead, vcd.ErrCutOff) {
		d.Log.Warn(wire.FileName + " is cut off; it was read as far as it goes")
	} else if !errors.Is(errRead, io.EOF) {
		return fmt.Errorf("cannot read the rest of %s: %w", wire.FileName, errRead)
	}
	switch status := decoder.Status(); {
	case !moved:
		d.Log.Warn(fmt.Sprintf("the signal %q stays at one level; check the wiring, or name another with --signal", reader.Name()))
	case d.Report.Count == 0:
		d.Log.Warn(fmt.Sprintf("found no text on the signal %q; give its --baud and --bits, or name another with --signal", reader.Name()))
	default:
		d.Log.Info("found " + levels.Describe(status.Found, status.Baud))
	}
	return nil
}

// follow feeds the decoder until there is an error, which is io.EOF at the end.
func (d Decoding) follow(ctx context.Context, reader *vcd.Reader, decoder *levels.Decoder) (moved bool, err error) {
	var wasHigh, wasLow bool
	for err == nil {
		var span vcd.Span
		if span, err = reader.Next(); err != nil {
			span = reader.Last() // a file may end with a change
			span.Until++
		} else {
			err = cmp.Or(ctx.Err(), d.Report.Flush())
		}
		wasHigh, wasLow = wasHigh || span.High, wasLow || !span.High
		decoder.Hold(span.High, span.Until, d.Report.Radio(0))
	}
	return wasHigh && wasLow, err
}
