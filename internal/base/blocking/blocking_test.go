package blocking

import (
	"context"
	"errors"
	"io"
	"testing"
	"testing/synctest"
	"time"
)

func TestAWriterServesASlowReaderAndLeavesAStalledOne(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, stop := context.WithCancel(t.Context())
		reader, pipe := io.Pipe()
		defer reader.Close()
		out := Writer(ctx, pipe)
		expectWrite := func(readAfter time.Duration, want error) {
			t.Helper()
			time.AfterFunc(readAfter, func() { _, _ = reader.Read(make([]byte, 1)) })
			if _, err := out.Write([]byte("x")); !errors.Is(err, want) {
				t.Errorf("read after %v: got %v, want %v", readAfter, err, want)
			}
		}
		expectWrite(time.Hour, nil)
		stop()
		expectWrite(writePatience/2, nil)
		expectWrite(time.Hour, context.Canceled)
		expectWrite(0, context.Canceled)
	})
}

func TestAReaderEndsWithItsContext(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	silent, _ := io.Pipe()
	defer silent.Close()
	in := Reader(ctx, func() (io.Reader, error) { return silent, nil })
	stop()
	if _, err := in.Read(make([]byte, 1)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
