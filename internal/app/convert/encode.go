package convert

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"time"

	"markspace/internal/audio"
	"markspace/internal/ax25"
	"markspace/internal/base/textfile"
	"markspace/internal/station"
	"markspace/internal/station/modes"
	"markspace/modem"
)

const (
	// frameGap is the silence behind each frame's transmission.
	frameGap = 200 * time.Millisecond
	// longestLine is a whole frame with every byte spelt as <0x00>.
	longestLine = len("<0x00>") * modem.MaxFrameBytes
)

// An Encoding is text, or monitor lines, on the way to becoming audio.
type Encoding struct {
	Settings modem.Settings
	Rate     int // Hz
	Gain     float32
	Log      *slog.Logger

	// Create opens the output. It is called only once there is something to
	// send, so that a mistake does not cost an existing file.
	Create func() (audio.Output, error)
}

// Encode reads input to its end. Text becomes one transmission, and each
// monitor line one of its own.
func (e Encoding) Encode(ctx context.Context, input io.Reader) error {
	transmitter, err := modes.NewTransmitter(e.Settings, e.Rate)
	if err != nil {
		return err
	}
	encoder := encoder{Encoding: e, text: textfile.NewReader(input)}
	if framer, isPacket := transmitter.(modem.FrameTransmitter); isPacket {
		err = encoder.frames(ctx, framer)
	} else {
		err = encoder.chars(ctx, transmitter.(modem.TextTransmitter))
	}
	if encoder.out == nil {
		return cmp.Or(err, errors.New("there is nothing to encode; give text, or SRC>DST,PATH:text lines, on standard input"))
	}
	return cmp.Or(err, encoder.out.Drain(ctx), encoder.out.Close())
}

type encoder struct {
	Encoding
	text    *textfile.Reader
	out     audio.Output // nil until the first samples
	samples []float32    // made, and not yet written
}

func (e *encoder) write(ctx context.Context) (err error) {
	if e.out == nil {
		if e.out, err = e.Create(); err != nil {
			e.out = nil
			return err
		}
	}
	for i := range e.samples {
		e.samples[i] *= e.Gain
	}
	err = e.out.Write(ctx, e.samples)
	e.samples = e.samples[:0]
	return cmp.Or(err, ctx.Err())
}

func (e *encoder) chars(ctx context.Context, typist modem.TextTransmitter) error {
	e.samples = typist.Begin(e.samples, station.DefaultAccess.TXDelay)
	replaced := map[rune]bool{}
	char, err := e.text.Next()
	for ; err == nil; char, err = e.text.Next() {
		var exact bool
		if e.samples, exact = typist.Char(e.samples, char); !exact && !replaced[char] {
			replaced[char] = true
			e.Log.Warn(modes.Lacking(e.Settings, char))
		}
		if err := e.write(ctx); err != nil {
			return err
		}
	}
	if !errors.Is(err, io.EOF) {
		return fmt.Errorf("cannot read the text: %w", err)
	} else if e.out == nil {
		return nil
	}
	e.samples = typist.End(e.samples, station.DefaultAccess.TXTail)
	return e.write(ctx)
}

// frames sends every line that it can, and then fails if there were others.
func (e *encoder) frames(ctx context.Context, framer modem.FrameTransmitter) error {
	skipped := 0
	for row := 1; ; row++ {
		line, err := e.text.Line(longestLine)
		var frame []byte
		switch {
		case errors.Is(err, io.EOF):
			return skippedLines(skipped)
		case errors.Is(err, textfile.ErrLongLine):
			err = fmt.Errorf("it is too long for the limit of %d bytes a frame; split the text", modem.MaxFrameBytes)
		case err != nil:
			return fmt.Errorf("cannot read line %d: %w", row, err)
		case strings.TrimSpace(line) == "":
			continue
		default:
			frame, err = ax25.ParseMonitor(line)
		}
		if err != nil {
			e.Log.Error(fmt.Sprintf("line %d: %v", row, err))
			skipped++
			continue
		}
		e.samples = framer.Begin(e.samples, station.DefaultAccess.TXDelay)
		e.samples = framer.Frame(e.samples, frame)
		e.samples = framer.End(e.samples, station.DefaultAccess.TXTail)
		e.samples = append(e.samples, make([]float32, int(frameGap.Seconds()*float64(e.Rate)))...)
		if err := e.write(ctx); err != nil {
			return err
		}
	}
}

func skippedLines(count int) error {
	if count > 0 {
		return fmt.Errorf("%d of the lines could not be encoded", count)
	}
	return nil
}
