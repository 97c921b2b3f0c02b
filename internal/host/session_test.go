package host_test

import (
	"context"
	"io"
	"strings"
	"testing"
	"time"

	"markspace/internal/host/hosttest"
	"markspace/internal/host/kiss"
	"markspace/internal/host/text"
	"markspace/internal/station"
	"markspace/internal/station/stationtest"
	wire "markspace/kiss"
	"markspace/modem"
)

const sample = hosttest.Sample

func Text(ctx context.Context, conn io.ReadWriteCloser, rig *stationtest.Rig) {
	text.Serve(ctx, conn, rig.Radio)
}

func Raw(ctx context.Context, conn io.ReadWriteCloser, rig *stationtest.Rig) {
	text.ServeRaw(ctx, conn, rig.Radio)
}

func KISS(ctx context.Context, conn io.ReadWriteCloser, rig *stationtest.Rig) {
	kiss.Serve(ctx, conn, rig.Station, rig.Radio.Log())
}

func data(frame string) string { return string(wire.Frame{Data: []byte(frame)}.Append(nil)) }

func TestNoOutputIsSaidOnce(t *testing.T) {
	hosttest.Run(t, modem.RTTY, func(b hosttest.Bench) {
		b.Terminal(Text).Send("a", "b", "c")
		b.WantSaidOnce("name an output")
	}, func(config *station.RadioConfig, _ *stationtest.Air) { config.Transmitter = nil })
}

func TestWhatWasHeardOutlivesTheStation(t *testing.T) {
	hosttest.Run(t, modem.RTTY, func(b hosttest.Bench) {
		client, text := b.Attach(Text), strings.Repeat("RY", 4000)
		b.HearText(text, 0)
		if err := b.Finish(); err != nil {
			t.Error(err)
		}
		got, _ := io.ReadAll(client)
		b.Want("screen", string(got), text)
	})
}

func TestInputOnItsWayAtTheEndIsStillSent(t *testing.T) {
	hosttest.Run(t, modem.AFSK1200, func(b hosttest.Bench) {
		client := b.Terminal(KISS)
		time.AfterFunc(50*time.Millisecond, func() { _, _ = io.WriteString(client, data(sample)) })
		if err := b.Finish(); err != nil {
			t.Error(err)
		}
		b.WantFrames(sample)
	})
}

func TestAStalledClientCostsTheOthersNothing(t *testing.T) {
	hosttest.Run(t, modem.AFSK1200, func(b hosttest.Bench) {
		const frames = 10_000
		stalled, reading := b.Attach(KISS), b.Terminal(KISS)
		for range frames {
			b.HearFrame(sample)
		}
		if reading.Screen.String() != strings.Repeat(data(sample), frames) {
			t.Error("the reader missed frames")
		}
		_ = b.Finish()
		late, _ := io.ReadAll(stalled)
		b.Want("what is not whole frames", strings.ReplaceAll(string(late), data(sample), ""), "")
	})
}

func TestStopHoldsAClientOnASlowCable(t *testing.T) {
	const byteTime = time.Second / 30 // 300 Bd, at which a frame takes longer than a pause
	text := strings.Repeat("x", 200)
	for piece, session := range map[string]hosttest.Protocol{"\xC0\x00" + text + "\xC0": KISS, "N0CALL>APRS:" + text + "\r": Text} {
		hosttest.Run(t, modem.AFSK1200, func(b hosttest.Bench) {
			client := b.Terminal(session)
			for i := range 5 {
				for _, next := range []byte(piece) {
					client.Send(string([]byte{next}))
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

func TestATextOrRawPortServesOneRadio(t *testing.T) {
	for _, session := range []hosttest.Protocol{Text, Raw} {
		hosttest.RunSeveral(t, []modem.Mode{modem.RTTY, modem.RTTY}, func(all []hosttest.Bench) {
			client := all[1].Terminal(session)
			all[0].HearText("ZERO", 0)
			all[1].HearText("ONE", 0)
			client.Send("K")
			all[1].Want("screen", client.Screen.String(), "ONE")
			if other, own := all[0].SentText(), all[1].SentText(); other != "" || own == "" {
				t.Errorf("the radios sent %q and %q", other, own)
			}
		})
	}
}
