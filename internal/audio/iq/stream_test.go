package iq

import (
	"bytes"
	"context"
	"io"
	"log/slog"
	"net"
	"strings"
	"testing"
)

// serveOnce sends data to one client, and hangs up when that does.
func serveOnce(t *testing.T, data []byte) (address string) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	go func() {
		if conn, err := listener.Accept(); err == nil {
			defer conn.Close()
			_, _ = conn.Write(data) // the client's test shows a failure
			_ = conn.(*net.TCPConn).CloseWrite()
			_, _ = io.Copy(io.Discard, conn)
		}
	}()
	return listener.Addr().String()
}

func TestAServerThatIsNotRTLTCPIsRefusedEvenWithPatience(t *testing.T) {
	for greeting, want := range map[string]string{"SSH-2.0-OpenSSH\r\n": `begins with "SSH-2.0-Open"`, "RTL": "hung up", "": "hung up"} {
		_, err := Dongle{Address: serveOnce(t, []byte(greeting)), Rate: 960_000}.Open(t.Context(), true, slog.New(slog.DiscardHandler))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", greeting, err, want)
		}
	}
}

// lines passes on what is logged.
type lines chan string

func (l lines) Write(line []byte) (int, error) {
	l <- string(line)
	return len(line), nil
}

func TestASlowReaderLosesWholeBlocksAndIsToldOnce(t *testing.T) {
	const rate, blockBytes, blocks = 10 * blocksPerSecond, 20, 2 * queueBlocks
	data := []byte(greetingMagic + "12345678")
	for block := range byte(blocks) {
		data = append(data, bytes.Repeat([]byte{block}, blockBytes)...)
	}
	ctx, stop := context.WithCancel(t.Context())
	said := make(lines, blocks)
	stream, err := Dongle{Address: serveOnce(t, append(data, "odd"...)), Rate: rate}.Open(ctx, false, slog.New(slog.NewTextHandler(said, nil)))
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"cannot keep up", "has gone"} {
		if line := <-said; !strings.Contains(line, want) {
			t.Errorf("logged %q, want %q", line, want)
		}
	}
	got := make([]byte, queueBlocks*blockBytes)
	if _, err := io.ReadFull(stream, got); err != nil || !bytes.Equal(got, data[greetingBytes:][:len(got)]) || len(stream.full) > 0 {
		t.Errorf("the queue held %v and %d blocks more; %v", got, len(stream.full), err)
	}
	stop()
	stream.Wait()
}
