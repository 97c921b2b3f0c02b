package host

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"testing"
	"time"

	"markspace/internal/base/version"
	"markspace/internal/station"
	"markspace/kiss"
	"markspace/modem"
)

// sample is N0CALL>APRS:>hi.
const sample = "\x82\xA0\xA4\xA6\x40\x40\xE0\x9C\x60\x86\x82\x98\x98\x61\x03\xF0>hi"

func command(command kiss.Command, data string) string {
	return string(kiss.Frame{Command: command, Data: []byte(data)}.Append(nil))
}

func data(frame string) string { return command(kiss.Data, frame) }

func TestAFrameMayBeCutAnywhere(t *testing.T) {
	onBench(t, modem.AFSK1200, func(b bench) {
		client, frame := b.terminal(KISS), sample+"\xC0\r\xDB"
		wire := data(frame)
		for cut := range len(wire) {
			client.send(wire[:cut/2], wire[cut/2:cut], wire[cut:cut+1], wire[cut+1:])
			b.wantFrames(frame)
		}
		b.want("screen", client.screen.String(), "")
	})
}

func TestBadFramesAreDroppedWithAMessage(t *testing.T) {
	onBench(t, modem.AFSK1200, func(b bench) {
		client := b.terminal(KISS)
		client.send(data(""), data("abc"), data(strings.Repeat("x", 5000)), command(9, "x"), command(13, ""),
			"\xC0\x00"+sample+"\xDBx\xC0", "\xC0\x10"+sample+"\xC0", command(kiss.TXDelay, ""),
			data(sample), "\xC0\x00"+sample)
		client.Close()
		b.wantFrames(sample)
		b.wantSaidOnce("frame of 0 bytes", "frame of 3 bytes", "limit of 2048", "command 9 is unknown", "0xDB",
			"radio port 1", "takes one byte", "in the middle")
		b.want("screen", client.screen.String(), "")
	})
}

func TestSMACKAndFlexNetFramesAreSent(t *testing.T) {
	onBench(t, modem.AFSK1200, func(b bench) {
		client := b.terminal(KISS)
		client.send("\xC0\x80"+sample+"\x81\xE3\xC0", "\xC0\x20"+sample+"\x09\x1C\xC0", data(sample))
		b.wantFrames(sample, sample, sample)
		b.want("the log", b.Log.String(), "")

		client.send("\xC0\x80"+sample+"\x81\xE4\xC0", "\xC0\x20"+sample+"\xC0", "\xC0\x80\xC0", "\xC0\x90"+sample+"\x43\x70\xC0")
		b.wantFrames()
		b.wantSaidOnce("port 8, or has a bad checksum", "port 2, or has a bad checksum", "radio port 1;")
	})
}

func TestOnlyUIFramesAreDeliveredWhenRepaired(t *testing.T) {
	onBench(t, modem.AFSK1200, func(b bench) {
		client := b.terminal(KISS)
		numbered, status, short := sample[:14]+"\x00\xF0x", sample[:14]+"\x21", sample[:6]
		for _, repaired := range []bool{true, false} {
			for _, frame := range []string{sample, numbered, status, short} {
				b.Input.Frame(modem.Frame{Data: []byte(frame), Repaired: repaired})
			}
		}
		time.Sleep(time.Second)
		b.want("screen", client.screen.String(), data(sample)+data(sample)+data(numbered)+data(status)+data(short))
	})
}

func TestRubbishCannotFloodTheLog(t *testing.T) {
	onBench(t, modem.AFSK1200, func(b bench) {
		client := b.terminal(KISS)
		for length := range 200 {
			client.send(command(kiss.TXDelay, strings.Repeat("x", length)))
		}
		if lines := strings.Count(b.Log.String(), "\n"); lines != maxComplaints {
			t.Errorf("%d lines", lines)
		}
	})
}

func TestParameters(t *testing.T) {
	onBench(t, modem.AFSK1200, func(b bench) {
		client := b.terminal(KISS)
		client.send("\xC0\x01\x32\xC0\x02\xDB\xDC\xC0\x03\x0D\xC0\x04\x0A\xC0\x05\x01\xC0") // with shared delimiters
		b.want("parameters", fmt.Sprint(b.Access()), fmt.Sprint(station.Access{
			TXDelay: 500 * time.Millisecond, Persistence: 192, SlotTime: 130 * time.Millisecond,
			TXTail: 100 * time.Millisecond, FullDuplex: true,
		}))
		b.want("screen", client.screen.String(), "")
	})
}

func TestQueriesAndAcknowledgements(t *testing.T) {
	onBench(t, modem.AFSK1200, func(b bench) {
		client, other := b.terminal(KISS), b.terminal(KISS)
		b.Input.Carrier.Store(true)
		client.send(command(kiss.AckMode, "\xC01"+sample), command(kiss.Poll, ""),
			command(kiss.Hardware, "TNC:"), command(kiss.Hardware, "TXBUF:"))
		answers := command(kiss.Hardware, "TNC:markspace "+version.String()) + command(kiss.Hardware, "TXBUF:19")
		b.wantFrames()
		b.want("while the channel is busy", client.screen.String(), answers)

		b.Input.Carrier.Store(false)
		b.wantFrames(sample)
		b.want("once sent", client.screen.String(), answers+command(kiss.AckMode, "\xC01"))
		b.want("the other client", other.screen.String(), "")
	})
}

func TestStartUpCommandsGetAPrompt(t *testing.T) {
	for typed, prompts := range map[string]int{
		"\r\rXFLOW OFF\rFULLDUP OFF\rKISS ON\rRESTART\r": 6,
		"\x1b@k\r":             1,
		"KISS ON\r\nRESTART\n": 2,
		"\xC0\xFF\xC0\x03\x03\x03\rTC 1\rTN 2,0\r":          3,
		command(kiss.TXDelay, "\x1e") + "\rINTFACE KISS\r":  2,
		"\xC0\xFF\xC0\x03\x03":                              0,
		"\x00" + sample + "\r":                              0,
		command(kiss.SlotTime, "\r") + "\xC0\xC0\xC0\x0D\r": 0,
	} {
		onBench(t, modem.AFSK1200, func(b bench) {
			client := b.terminal(KISS)
			client.send(typed, data(sample))
			b.wantFrames(sample)
			b.want(fmt.Sprintf("after %q", typed), client.screen.String(), strings.Repeat("\r\ncmd:", prompts))
		})
	}
}

func TestLeavingKISS(t *testing.T) {
	onBench(t, modem.AFSK1200, func(b bench) {
		client := b.terminal(func(ctx context.Context, conn io.ReadWriteCloser, st *station.Radio, log *slog.Logger) {
			rest, left := KISSUntilLeft(ctx, conn, st, log)
			fmt.Fprint(conn, left, " ", string(rest))
		})
		client.send(data(sample) + "\xC0\xFF\xC0MYCALL\r")
		b.hearFrame(frameOf("N0CALL-1>APRS:too late"))
		b.wantFrames(sample)
		b.want("screen", client.screen.String(), "true MYCALL\r")
	})
}

func TestAFullQueueHoldsTheWriterBack(t *testing.T) {
	onBench(t, modem.G3RUH9600, func(b bench) {
		var frames []string
		for i := range 600 {
			frames = append(frames, fmt.Sprint(sample, i))
		}
		client := b.terminal(KISS)
		b.Input.Carrier.Store(true)
		time.AfterFunc(time.Hour, func() { b.Input.Carrier.Store(false) })
		began := time.Now()
		for _, frame := range frames {
			client.send(data(frame))
		}
		if client.Close(); time.Since(began) < time.Hour {
			t.Error("the writer was not held back")
		}
		b.wantFrames(frames...)
	})
}

// Whatever came before, a frame is found, and never taken for a command.
func FuzzKISSReader(f *testing.F) {
	f.Add([]byte("KISS ON\r\xC0\xFF\xC0"), []byte(sample))
	f.Add([]byte("\xC0\x00\xDB"), []byte("\r\nRESET\r"))
	f.Fuzz(func(t *testing.T, before, content []byte) {
		if len(content) > modem.MaxFrameBytes {
			t.Skip()
		}
		var reader kissReader
		for _, b := range append(before, kiss.Delimiter) {
			_, _, _ = reader.read(b)
		}
		var frame *kiss.Frame
		for _, b := range []byte(data(string(content))) {
			var wantsPrompt bool
			if frame, wantsPrompt, _ = reader.read(b); wantsPrompt {
				t.Fatal("prompted")
			}
		}
		if frame == nil || string(frame.Data) != string(content) {
			t.Errorf("read %v", frame)
		}
	})
}
