package hw

import (
	"context"
	"log/slog"
	"strings"
	"sync"
	"testing"

	"markspace/modem"
	"markspace/modem/baudot"
)

// A listener takes a running Box's characters and messages.
type listener struct {
	chars    chan modem.Char
	messages chan string
}

func (l listener) Char(char modem.Char) { l.chars <- char }
func (l listener) Frame(modem.Frame)    {}

func (l listener) Write(message []byte) (int, error) {
	l.messages <- string(message)
	return len(message), nil
}

// startBox opens a Box and runs it until the test ends.
func startBox(t testing.TB, options BoxOptions) (*Box, listener) {
	t.Helper()
	heard := listener{make(chan modem.Char, 1000), make(chan string, 100)}
	options.Log = slog.New(slog.NewTextHandler(heard, nil))
	box, err := OpenBox(options)
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { box.Run(ctx, heard) })
	t.Cleanup(func() {
		stop()
		running.Wait()
		_ = box.Close()
	})
	return box, heard
}

// take waits for so many characters.
func (l listener) take(count int) *modem.Transcript {
	var transcript modem.Transcript
	for range count {
		transcript.Char(<-l.chars)
	}
	return &transcript
}

// await waits for a message, passing over others.
func (l listener) await(words string) {
	for !strings.Contains(<-l.messages, words) {
		continue
	}
}

func baudotCodes(text string) (codes []byte) {
	encoder := baudot.NewEncoder(modem.US)
	for _, char := range text {
		codes, _ = encoder.Append(codes, char)
	}
	return codes
}

func wantError(t testing.TB, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got error %v, want one with %q", err, words)
	}
}

func must[Value any](value Value, err error) Value {
	if err != nil {
		panic(err)
	}
	return value
}
