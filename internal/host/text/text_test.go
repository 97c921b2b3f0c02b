package text

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/synctest"

	"markspace/internal/base/keyboard"
	"markspace/internal/host/hosttest"
	"markspace/internal/station/stationtest"
	"markspace/modem"
)

func Text(ctx context.Context, conn io.ReadWriteCloser, rig *stationtest.Rig) {
	Serve(ctx, conn, rig.Radio)
}

func Raw(ctx context.Context, conn io.ReadWriteCloser, rig *stationtest.Rig) {
	ServeRaw(ctx, conn, rig.Radio)
}

func TestRawIsUntouchedBothWays(t *testing.T) {
	hosttest.Run(t, modem.RTTY, func(b hosttest.Bench) {
		client := b.Terminal(Raw)
		b.HearText("\x00\x1b\x1f\r\n", 0)
		client.Send("\x1f\x0a\x00")
		b.Want("sent", b.SentText(), "{1f}{0a}{00}")
		b.Want("screen", client.Screen.String(), "\x00\x1b\x1f\r\n")
	})
}

func TestTextIsSentAsTyped(t *testing.T) {
	hosttest.Run(t, modem.ASCII, func(b hosttest.Bench) {
		client := b.Terminal(Text)
		client.Send("\xef\xbb\xbfa\r\n\xc3", "\xa9 \xa3 \xe9")
		client.Close()
		b.Want("sent", b.SentText(), "a\r\né £ é")
		b.Want("screen", client.Screen.String(), "")
	})
}

func TestTypedLinesBecomeFrames(t *testing.T) {
	hosttest.Run(t, modem.AFSK1200, func(b hosttest.Bench) {
		client := b.Terminal(Text)
		b.HearFrame(hosttest.Frame("N0CALL>APRS:<0x1b>[2J<0x0d>"))
		b.Want("screen", client.Screen.String(), "N0CALL>APRS:<0x1b>[2J<0x0d>\r\n")

		client.Send("N0CALL>AP", "RS:onx\x7fe\r\n\r\nhello\r", "N0CALL>APRS:"+strings.Repeat("x", 50_000)+"\n",
			"n0call>aprs,wide1-1:two \nN0CALL>APRS:no line end")
		client.Close()
		b.WantFrames(hosttest.Frame("N0CALL>APRS:one"), hosttest.Frame("N0CALL>APRS,WIDE1-1:two "), hosttest.Frame("N0CALL>APRS:no line end"))
		b.WantSaidOnce("the line is not a frame", "limit of 2048 bytes")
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

func TestTheLinesOfABandHaveNoRawCodes(t *testing.T) {
	hosttest.Run(t, modem.Auto, func(b hosttest.Bench) {
		text, raw := b.Terminal(Text), b.Terminal(Raw)
		b.Input.Char(modem.Char{Mode: modem.Auto, Text: "700 Hz cw K\n", Signal: 1})
		b.Input.Char(modem.Char{Mode: modem.RTTY, Code: 3, Text: "A", Signal: 2})
		synctest.Wait()
		b.Want("text", text.Screen.String(), "700 Hz cw K\r\nA")
		b.Want("raw", raw.Screen.String(), "\x03")
	})
}

func TestAPickedSignalDoesNotWaitBehindOldLines(t *testing.T) {
	hosttest.Run(t, modem.Auto, func(b hosttest.Bench) {
		slow := b.Attach(Text)
		for _, line := range []string{"on the cable\n", "waiting\n"} {
			b.Input.Char(modem.Char{Mode: modem.Auto, Text: line, Signal: 1})
			synctest.Wait()
		}
		errPick := b.Pick(1)
		b.Input.Char(modem.Char{Mode: modem.CW, Text: "K", Signal: 1})
		errEnd := b.Finish()
		screen, err := io.ReadAll(slow)
		if err := errors.Join(errPick, errEnd, err); err != nil {
			t.Fatal(err)
		}
		b.Want("screen", string(screen), "on the cable\r\nK")
	}, stationtest.Skimming(modem.Settings{Mode: modem.CW}))
}
