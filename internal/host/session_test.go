package host

import (
	"context"
	"io"
	"log/slog"
	"net"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/base/keyboard"
	"markspace/internal/station"
	"markspace/internal/station/stationtest"
	"markspace/modem"
)

type sessionFunc = func(context.Context, io.ReadWriteCloser, *station.Radio, *slog.Logger)

// A bench is a station with a pretend radio, in simulated time.
type bench struct {
	*stationtest.Rig
	t *testing.T
}

func onBench(t *testing.T, mode modem.Mode, test func(b bench), changes ...func(*station.RadioConfig, *stationtest.Air)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		test(bench{stationtest.Start(t, modem.Settings{Mode: mode}, changes...), t})
	})
}

func paced(_ *station.RadioConfig, air *stationtest.Air) { air.Paced = true }

// attach starts a session and returns the client's end.
func (b bench) attach(session sessionFunc) net.Conn {
	ours, theirs := net.Pipe()
	go session(b.t.Context(), ours, b.Radio, slog.New(slog.NewTextHandler(b.Log, nil)))
	b.t.Cleanup(func() { theirs.Close() })
	synctest.Wait()
	return theirs
}

// A terminal is a client that reads all the time.
type terminal struct {
	net.Conn
	screen *stationtest.Log
}

func (b bench) terminal(session sessionFunc) terminal {
	client := terminal{b.attach(session), &stationtest.Log{}}
	go func() { _, _ = io.Copy(client.screen, client.Conn) }()
	return client
}

func (c terminal) send(pieces ...string) {
	for _, piece := range pieces {
		_, _ = io.WriteString(c, piece)
	}
	synctest.Wait()
}

func (b bench) hearText(text string, gap time.Duration) {
	for _, letter := range text {
		b.Input.Char(modem.Char{Code: byte(letter), Text: string(letter)})
		time.Sleep(gap)
	}
	synctest.Wait()
}

func (b bench) hearFrame(frame string) {
	b.Input.Frame(modem.Frame{Data: []byte(frame)})
	synctest.Wait()
}

// sentFrames waits for the radio, and returns what it has sent since last time.
func (b bench) sentFrames() (frames []string) {
	for {
		select {
		case frame := <-b.Air.Frames:
			frames = append(frames, string(frame))
		case <-time.After(time.Minute):
			return frames
		}
	}
}

// sentText waits for the radio, and returns all that it has sent but idle fill.
func (b bench) sentText() string {
	time.Sleep(time.Minute)
	return strings.NewReplacer("[", "", "]", "", "~", "").Replace(b.Air.Story.String())
}

func (b bench) want(what, got, want string) {
	b.t.Helper()
	if got != want {
		b.t.Errorf("%s: got %q, want %q", what, got, want)
	}
}

func (b bench) wantFrames(want ...string) {
	b.t.Helper()
	b.want("frames sent", strings.Join(b.sentFrames(), "|"), strings.Join(want, "|"))
}

func (b bench) wantSaidOnce(messages ...string) {
	b.t.Helper()
	for _, message := range messages {
		if count := strings.Count(b.Log.String(), message); count != 1 {
			b.t.Errorf("%q is said %d times in:\n%s", message, count, b.Log)
		}
	}
}

func frameOf(line string) string {
	frame, err := ax25.ParseMonitor(line)
	if err != nil {
		panic(err)
	}
	return string(frame)
}

func TestRawIsUntouchedBothWays(t *testing.T) {
	onBench(t, modem.RTTY, func(b bench) {
		client := b.terminal(Raw)
		b.hearText("\x00\x1b\x1f\r\n", 0)
		client.send("\x1f\x0a\x00")
		b.want("sent", b.sentText(), "{1f}{0a}{00}")
		b.want("screen", client.screen.String(), "\x00\x1b\x1f\r\n")
	})
}

func TestTextIsSentAsTyped(t *testing.T) {
	onBench(t, modem.ASCII, func(b bench) {
		client := b.terminal(Text)
		client.send("\xef\xbb\xbfa\r\n\xc3", "\xa9 \xa3 \xe9")
		client.Close()
		b.want("sent", b.sentText(), "a\r\né £ é")
		b.want("screen", client.screen.String(), "")
	})
}

func TestTypedLinesBecomeFrames(t *testing.T) {
	onBench(t, modem.AFSK1200, func(b bench) {
		client := b.terminal(Text)
		b.hearFrame(frameOf("N0CALL>APRS:<0x1b>[2J<0x0d>"))
		b.want("screen", client.screen.String(), "N0CALL>APRS:<0x1b>[2J<0x0d>\r\n")

		client.send("N0CALL>AP", "RS:onx\x7fe\r\n\r\nhello\r", "N0CALL>APRS:"+strings.Repeat("x", 50_000)+"\n",
			"n0call>aprs,wide1-1:two \nN0CALL>APRS:no line end")
		client.Close()
		b.wantFrames(frameOf("N0CALL>APRS:one"), frameOf("N0CALL>APRS,WIDE1-1:two "), frameOf("N0CALL>APRS:no line end"))
		b.wantSaidOnce("the line is not a frame", "limit of 2048 bytes")
	})
}

func TestNoOutputIsSaidOnce(t *testing.T) {
	onBench(t, modem.RTTY, func(b bench) {
		b.terminal(Text).send("a", "b", "c")
		b.wantSaidOnce("name an output")
	}, func(config *station.RadioConfig, _ *stationtest.Air) { config.Transmitter = nil })
}

func TestWhatWasHeardOutlivesTheStation(t *testing.T) {
	onBench(t, modem.RTTY, func(b bench) {
		client, text := b.attach(Text), strings.Repeat("RY", 4000)
		b.hearText(text, 0)
		if err := b.Finish(); err != nil {
			t.Error(err)
		}
		got, _ := io.ReadAll(client)
		b.want("screen", string(got), text)
	})
}

func TestInputOnItsWayAtTheEndIsStillSent(t *testing.T) {
	onBench(t, modem.AFSK1200, func(b bench) {
		client := b.terminal(KISS)
		time.AfterFunc(50*time.Millisecond, func() { _, _ = io.WriteString(client, data(sample)) })
		if err := b.Finish(); err != nil {
			t.Error(err)
		}
		b.wantFrames(sample)
	})
}

func TestAStalledClientCostsTheOthersNothing(t *testing.T) {
	onBench(t, modem.AFSK1200, func(b bench) {
		const frames = 10_000
		stalled, reading := b.attach(KISS), b.terminal(KISS)
		for range frames {
			b.hearFrame(sample)
		}
		if reading.screen.String() != strings.Repeat(data(sample), frames) {
			t.Error("the reader missed frames")
		}
		_ = b.Finish()
		late, _ := io.ReadAll(stalled)
		b.want("what is not whole frames", strings.ReplaceAll(string(late), data(sample), ""), "")
	})
}

// The keys must not depend on how the input is cut.
func FuzzKeyboard(f *testing.F) {
	f.Add([]byte("a\xc3\xa9\xe9\b\r\n\xef\xbb\xbf\xf0\x9f"))
	f.Fuzz(func(t *testing.T, input []byte) {
		var whole, cut keyboard.Decoder
		var got string
		for i := range input {
			got += cut.Decode(input[i : i+1])
		}
		if got, want := got+cut.Flush(), whole.Decode(input)+whole.Flush(); got != want {
			t.Errorf("%q by the byte, %q whole", got, want)
		}
		var editor lineEditor
		for _, key := range got {
			if line, _ := editor.press(key); strings.ContainsAny(line, "\r\n\b") {
				t.Errorf("line %q", line)
			}
		}
	})
}

func TestStopHoldsAClientOnASlowCable(t *testing.T) {
	const byteTime = time.Second / 30 // 300 Bd, at which a frame takes longer than a pause
	text := strings.Repeat("x", 200)
	for piece, session := range map[string]sessionFunc{"\xC0\x00" + text + "\xC0": KISS, "N0CALL>APRS:" + text + "\r": Text} {
		onBench(t, modem.AFSK1200, func(b bench) {
			client := b.terminal(session)
			for i := range 5 {
				for _, next := range []byte(piece) {
					client.send(string([]byte{next}))
					time.Sleep(byteTime)
				}
				if i == 0 {
					<-b.Air.Frames
					b.Abort()
				}
			}
			if time.Sleep(time.Minute); len(b.Air.Frames) > 0 {
				t.Errorf("%d frames like %.12q were sent after the stop", len(b.Air.Frames), piece)
			}
		})
	}
}
