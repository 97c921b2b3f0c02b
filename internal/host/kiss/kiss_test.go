package kiss

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"markspace/internal/base/version"
	"markspace/internal/host"
	"markspace/internal/host/hosttest"
	"markspace/internal/station"
	"markspace/internal/station/stationtest"
	wire "markspace/kiss"
	"markspace/modem"
)

const sample = hosttest.Sample

func KISS(ctx context.Context, conn io.ReadWriteCloser, rig *stationtest.Rig) {
	Serve(ctx, conn, rig.Station, rig.Radio.Log())
}

func command(command wire.Command, data string) string {
	return string(wire.Frame{Command: command, Data: []byte(data)}.Append(nil))
}

func data(frame string) string { return command(wire.Data, frame) }

func TestAFrameMayBeCutAnywhere(t *testing.T) {
	hosttest.Run(t, modem.AFSK1200, func(b hosttest.Bench) {
		client, frame := b.Terminal(KISS), sample+"\xC0\r\xDB"
		whole := data(frame)
		for cut := range len(whole) {
			client.Send(whole[:cut/2], whole[cut/2:cut], whole[cut:cut+1], whole[cut+1:])
			b.WantFrames(frame)
		}
		b.Want("screen", client.Screen.String(), "")
	})
}

func TestBadFramesAreDroppedWithAMessage(t *testing.T) {
	hosttest.Run(t, modem.AFSK1200, func(b hosttest.Bench) {
		client := b.Terminal(KISS)
		client.Send(data(""), data("abc"), data(strings.Repeat("x", 5000)), command(9, "x"), command(13, ""),
			"\xC0\x00"+sample+"\xDBx\xC0", "\xC0\x10"+sample+"\xC0", command(wire.TXDelay, ""),
			data(sample), "\xC0\x00"+sample)
		client.Close()
		b.WantFrames(sample)
		b.WantSaidOnce("frame of 0 bytes", "frame of 3 bytes", "limit of 2048", "command 9 is unknown", "0xDB",
			"radio port 1", "takes one byte", "in the middle")
		b.Want("screen", client.Screen.String(), "")
	})
}

func TestSMACKAndFlexNetFramesAreSent(t *testing.T) {
	hosttest.Run(t, modem.AFSK1200, func(b hosttest.Bench) {
		client := b.Terminal(KISS)
		client.Send("\xC0\x80"+sample+"\x81\xE3\xC0", "\xC0\x20"+sample+"\x09\x1C\xC0", data(sample))
		b.WantFrames(sample, sample, sample)
		b.Want("the log", b.Log.String(), "")

		client.Send("\xC0\x80"+sample+"\x81\xE4\xC0", "\xC0\x20"+sample+"\xC0", "\xC0\x80\xC0", "\xC0\x90"+sample+"\x43\x70\xC0")
		b.WantFrames()
		b.WantSaidOnce("port 8, or has a bad checksum", "port 2, or has a bad checksum", "radio port 1;")
	})
}

func TestOnlyUIFramesAreDeliveredWhenRepaired(t *testing.T) {
	hosttest.Run(t, modem.AFSK1200, func(b hosttest.Bench) {
		client := b.Terminal(KISS)
		numbered, status, short := sample[:14]+"\x00\xF0x", sample[:14]+"\x21", sample[:6]
		for _, repaired := range []bool{true, false} {
			for _, frame := range []string{sample, numbered, status, short} {
				b.Input.Frame(modem.Frame{Data: []byte(frame), Repaired: repaired})
			}
		}
		time.Sleep(time.Second)
		b.Want("screen", client.Screen.String(), data(sample)+data(sample)+data(numbered)+data(status)+data(short))
	})
}

func TestRubbishCannotFloodTheLog(t *testing.T) {
	hosttest.Run(t, modem.AFSK1200, func(b hosttest.Bench) {
		client := b.Terminal(KISS)
		for length := range 200 {
			client.Send(command(wire.TXDelay, strings.Repeat("x", length)))
		}
		if lines := strings.Count(b.Log.String(), "\n"); lines != 10 {
			t.Errorf("%d lines", lines)
		}
	})
}

func TestParameters(t *testing.T) {
	hosttest.Run(t, modem.AFSK1200, func(b hosttest.Bench) {
		client := b.Terminal(KISS)
		client.Send("\xC0\x01\x32\xC0\x02\xDB\xDC\xC0\x03\x0D\xC0\x04\x0A\xC0\x05\x01\xC0") // with shared delimiters
		b.Want("parameters", fmt.Sprint(b.Access()), fmt.Sprint(station.Access{
			TXDelay: 500 * time.Millisecond, Persistence: 192, SlotTime: 130 * time.Millisecond,
			TXTail: 100 * time.Millisecond, FullDuplex: true,
		}))
		b.Want("screen", client.Screen.String(), "")
	})
}

func TestQueriesAndAcknowledgements(t *testing.T) {
	hosttest.Run(t, modem.AFSK1200, func(b hosttest.Bench) {
		client, other := b.Terminal(KISS), b.Terminal(KISS)
		b.Input.Carrier.Store(true)
		client.Send(command(wire.AckMode, "\xC01"+sample), command(wire.Poll, ""),
			command(wire.Hardware, "TNC:"), command(wire.Hardware, "TXBUF:"))
		answers := command(wire.Hardware, "TNC:markspace "+version.String()) + command(wire.Hardware, "TXBUF:19")
		b.WantFrames()
		b.Want("while the channel is busy", client.Screen.String(), answers)

		b.Input.Carrier.Store(false)
		b.WantFrames(sample)
		b.Want("once sent", client.Screen.String(), answers+command(wire.AckMode, "\xC01"))
		b.Want("the other client", other.Screen.String(), "")
	})
}

func TestStartUpCommandsGetAPrompt(t *testing.T) {
	for typed, prompts := range map[string]int{
		"\r\rXFLOW OFF\rFULLDUP OFF\rKISS ON\rRESTART\r": 6,
		"\x1b@k\r":             1,
		"KISS ON\r\nRESTART\n": 2,
		"\xC0\xFF\xC0\x03\x03\x03\rTC 1\rTN 2,0\r":          3,
		command(wire.TXDelay, "\x1e") + "\rINTFACE KISS\r":  2,
		"\xC0\xFF\xC0\x03\x03":                              0,
		"\x00" + sample + "\r":                              0,
		command(wire.SlotTime, "\r") + "\xC0\xC0\xC0\x0D\r": 0,
	} {
		hosttest.Run(t, modem.AFSK1200, func(b hosttest.Bench) {
			client := b.Terminal(KISS)
			client.Send(typed, data(sample))
			b.WantFrames(sample)
			b.Want(fmt.Sprintf("after %q", typed), client.Screen.String(), strings.Repeat("\r\ncmd:", prompts))
		})
	}
}

// A parrot is a protocol that returns its input, and shows nothing else.
type parrot struct{ *host.Session }

func (parrot) Show(dst []byte, _ station.Event) []byte { return dst }
func (parrot) End(context.Context)                     {}

func (p parrot) Take(_ context.Context, input []byte) (int, error) {
	p.Send(bytes.Clone(input))
	return len(input), nil
}

func TestLeavingKISS(t *testing.T) {
	hosttest.Run(t, modem.AFSK1200, func(b hosttest.Bench) {
		client := b.Terminal(func(ctx context.Context, conn io.ReadWriteCloser, rig *stationtest.Rig) {
			next := ServeUntilLeft(ctx, host.NewSession(conn, rig.Radio.Log()), rig.Radio, false)
			next.RunStream(ctx, rig.Subscribe("a client"), parrot{next})
		})
		client.Send(data(sample) + "\xC0\xFF\xC0MYCALL\r")
		b.HearFrame(hosttest.Frame("N0CALL-1>APRS:too late"))
		b.WantFrames(sample)
		b.Want("screen", client.Screen.String(), "MYCALL\r")
	})
}

func TestAFullQueueHoldsTheWriterBack(t *testing.T) {
	hosttest.Run(t, modem.G3RUH9600, func(b hosttest.Bench) {
		var frames []string
		for i := range 600 {
			frames = append(frames, fmt.Sprint(sample, i))
		}
		client := b.Terminal(KISS)
		b.Input.Carrier.Store(true)
		time.AfterFunc(time.Hour, func() { b.Input.Carrier.Store(false) })
		began := time.Now()
		for _, frame := range frames {
			client.Send(data(frame))
		}
		if client.Close(); time.Since(began) < time.Hour {
			t.Error("the writer was not held back")
		}
		b.WantFrames(frames...)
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
		var reader reader
		for _, b := range append(before, wire.Delimiter) {
			_, _, _ = reader.read(b)
		}
		var frame *wire.Frame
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

func TestAnEchoedPromptIsNotAnsweredForEver(t *testing.T) {
	for name, mirror := range hosttest.Mirrors {
		var reader reader
		input, prompts := "\r", 0
		for ; input != "" && prompts < 100; input = input[1:] {
			if _, wantsPrompt, _ := reader.read(input[0]); wantsPrompt {
				input += mirror.Mangle.Replace("\r\n" + host.Prompt)
				prompts++
			}
		}
		if prompts > 3 {
			t.Errorf("%s: %d prompts", name, prompts)
		}
	}
}
