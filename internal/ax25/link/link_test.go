package link

import (
	"bytes"
	"errors"
	"testing"
	"time"

	"markspace/internal/ax25"
	"markspace/modem"
)

func wantErr(t *testing.T, link *Link, want error) {
	t.Helper()
	if link.State() != Disconnected || !errors.Is(link.Err(), want) {
		t.Errorf("state %d with error %v, want an end with %v", link.State(), link.Err(), want)
	}
}

func TestCallingAnAbsentStationTwice(t *testing.T) {
	channel, a, _ := newAir(1)
	for call := 1; call <= 2; call++ {
		link, err := a.Connect(alice, ax25.Address{Call: "ABSENT"}, nil)
		if err != nil {
			t.Fatal(err)
		}
		channel.run(time.Hour, nil)
		wantErr(t, link, ErrNoAnswer)
		if want := call * (1 + a.Params.Retries); len(channel.history) != want {
			t.Errorf("%d frames after call %d, want %d", len(channel.history), call, want)
		}
	}
}

func TestCancellingACall(t *testing.T) {
	channel, a, _ := newAir(1)
	link, _ := a.Connect(alice, ax25.Address{Call: "ABSENT"}, nil)
	channel.run(time.Hour, func() bool { return len(channel.history) == 2 })
	link.Close()
	wantErr(t, link, nil)
	channel.run(time.Hour, nil)
	if channel.count(ax25.SABM) != 2 || len(channel.history) != 3 {
		t.Errorf("want two SABM and one DISC, got %v", channel.history)
	}
}

func TestWindowOfTwoCarriesFiveFrames(t *testing.T) {
	channel, a, b := newAir(1)
	a.Params.Window = 2
	near, far := channel.connect(t, a, b)
	for _, letter := range "abcde" {
		near.Write(ax25.NoLayer3, []byte{byte(letter)})
	}
	near.Close()
	channel.run(time.Minute, func() bool {
		if near.numbered > 2 {
			t.Fatal("the window is exceeded")
		}
		return false
	})
	if got := readAll(far); string(got) != "abcde" || channel.count(ax25.I) != 5 {
		t.Errorf("got %q in %d frames", got, channel.count(ax25.I))
	}
	wantErr(t, near, nil)
	wantErr(t, far, nil)
}

func TestOnlyTextIsCutToPacketBytes(t *testing.T) {
	const netROM = 0xCF
	channel, a, b := newAir(1)
	a.Params.PacketBytes = 64
	near, _ := channel.connect(t, a, b)
	near.Write(ax25.NoLayer3, make([]byte, 200))
	if near.Write(netROM, make([]byte, 200)); near.Outstanding() != 4+1 {
		t.Errorf("%d frames, want 4 and 1", near.Outstanding())
	}
}

func TestRefusal(t *testing.T) {
	channel, a, b := newAir(1)
	b.refuses = true
	link, _ := a.Connect(alice, bob, nil)
	if _, err := a.Connect(alice, bob, nil); !errors.Is(err, ErrInUse) {
		t.Errorf("a second call gives %v", err)
	}
	channel.run(time.Minute, nil)
	wantErr(t, link, ErrRefused)
}

// On a clean channel nothing is polled for or repeated, however long frames take.
func TestSlowChannelNeedsNoRetries(t *testing.T) {
	for _, via := range [][]ax25.Address{nil, {relay}} {
		channel, a, b := newAir(1)
		channel.add(relay)
		channel.baud, a.Params.Window = 300, 7
		near, far := channel.connect(t, a, b, via...)
		data := bytes.Repeat([]byte("x"), 10*MaxInfoBytes)
		near.Write(ax25.NoLayer3, data)
		far.Write(ax25.NoLayer3, data)
		channel.run(time.Hour, func() bool { return near.Outstanding()+far.Outstanding() == 0 })
		if !bytes.Equal(readAll(far), data) || !bytes.Equal(readAll(near), data) {
			t.Errorf("via %v: data is missing", via)
		}
		for _, frame := range channel.history[2*(1+len(via)):] {
			if frame.Poll {
				t.Fatalf("via %v: needless %s", via, frame.Summary())
			}
		}
	}
}

func TestBusyChannelStopsTheClockButNotForEver(t *testing.T) {
	channel, a, _ := newAir(1)
	link, _ := a.Connect(alice, ax25.Address{Call: "ABSENT"}, nil)
	channel.run(time.Hour, func() bool { return len(channel.history) == 1 })
	channel.jammed = true
	channel.run(maxBusy-time.Second, nil)
	if link.State() != Connecting {
		t.Errorf("the call has ended early, with %v", link.Err())
	}
	channel.run(time.Hour, nil)
	wantErr(t, link, ErrJammed)
	if len(channel.history) != 1 {
		t.Errorf("%d frames were sent into a busy channel", len(channel.history)-1)
	}
}

func TestLostFrameIsRejectedOnce(t *testing.T) {
	channel, a, b := newAir(1)
	near, far := channel.connect(t, a, b)
	channel.drop = func(frame ax25.Frame) bool { return frame.Kind == ax25.I && channel.count(ax25.I) == 2 }
	data := bytes.Repeat([]byte("x"), 4*MaxInfoBytes)
	near.Write(ax25.NoLayer3, data)
	channel.run(time.Hour, drained(near))
	if !bytes.Equal(readAll(far), data) || channel.count(ax25.REJ) != 1 || channel.count(ax25.I) != 7 {
		t.Errorf("%d REJ and %d I frames, want 1 and 7", channel.count(ax25.REJ), channel.count(ax25.I))
	}
}

func TestLostFrameIsRecoveredWhileTheOtherStationKeepsSending(t *testing.T) {
	channel, a, b := newAir(1)
	near, far := channel.connect(t, a, b)
	channel.drop = func(frame ax25.Frame) bool { return frame.Kind == ax25.I && channel.count(ax25.I) == 1 }
	near.Write(ax25.NoLayer3, []byte("stop"))
	channel.run(time.Second, nil)
	far.Write(ax25.NoLayer3, make([]byte, 50_000))
	channel.run(time.Minute, func() bool { readAll(near); return false })
	if got := readAll(far); string(got) != "stop" {
		t.Errorf("after a minute it has %q", got)
	}
}

// Dire Wolf may send RR and then REJ in one transmission.
func TestRejectOfAFrameNotYetSentIsIgnored(t *testing.T) {
	channel, a, b := newAir(1)
	near, _ := channel.connect(t, a, b)
	near.Write(ax25.NoLayer3, make([]byte, 2*MaxInfoBytes))
	channel.run(step, nil)
	a.Receive(modem.Frame{Data: ax25.Frame{From: bob, To: alice, Kind: ax25.REJ, Response: true}.Bytes()})
	channel.run(time.Minute, nil)
	if channel.count(ax25.I) != 2 || near.Outstanding() != 0 {
		t.Errorf("%d I frames for 2, with %d outstanding", channel.count(ax25.I), near.Outstanding())
	}
}

func TestSlowReaderLosesNothing(t *testing.T) {
	channel, a, b := newAir(1)
	near, far := channel.connect(t, a, b)
	data := bytes.Repeat([]byte("0123456789"), 1000)
	near.Write(ax25.NoLayer3, data)
	channel.run(time.Hour, nil)
	if channel.count(ax25.RNR) == 0 || len(far.inbox) > 2*(ax25.Modulus-1) {
		t.Errorf("%d RNR, with %d frames unread", channel.count(ax25.RNR), len(far.inbox))
	}
	var got []byte
	channel.run(time.Hour, func() bool {
		got = append(got, readAll(far)...)
		return near.Outstanding() == 0
	})
	if !bytes.Equal(got, data) {
		t.Errorf("got %d of %d bytes", len(got), len(data))
	}
}

func TestFailures(t *testing.T) {
	for name, c := range map[string]struct {
		upset func(channel *air, far *Link)
		want  error
	}{
		"it vanishes":       {func(channel *air, _ *Link) { channel.loss = 1 }, ErrNoAnswer},
		"it has restarted":  {func(_ *air, far *Link) { far.end(nil) }, ErrReset},
		"it hangs up":       {func(_ *air, far *Link) { far.Close() }, ErrUndelivered},
		"it never reads":    {func(*air, *Link) {}, ErrNoAnswer},
		"only polls arrive": {func(channel *air, _ *Link) { channel.drop = func(f ax25.Frame) bool { return f.Kind == ax25.I } }, ErrNoAnswer},
	} {
		t.Run(name, func(t *testing.T) {
			channel, a, b := newAir(1)
			near, far := channel.connect(t, a, b)
			c.upset(channel, far)
			near.Write(ax25.NoLayer3, make([]byte, 10_000))
			near.Close()
			channel.run(time.Hour, ended(near))
			wantErr(t, near, c.want)
		})
	}
}

func TestIdleLinkIsChecked(t *testing.T) {
	channel, a, b := newAir(1)
	near, _ := channel.connect(t, a, b)
	if channel.run(time.Hour, ended(near)); near.State() != Connected {
		t.Fatalf("an idle link ended with %v", near.Err())
	}
	channel.loss = 1
	channel.run(time.Hour, ended(near))
	wantErr(t, near, ErrNoAnswer)
}

func TestNewCallEndsTheOldLinkWithAnError(t *testing.T) {
	channel, a, b := newAir(1)
	near, far := channel.connect(t, a, b)
	near.Write(ax25.NoLayer3, []byte("old"))
	channel.run(time.Hour, drained(near))
	near.end(nil)
	if _, second := channel.connect(t, a, b); second == far {
		t.Error("the old link goes on")
	}
	wantErr(t, far, ErrReset)
}

func TestSeveralLinksAtOnce(t *testing.T) {
	channel, a, _ := newAir(1)
	channel.loss = 0.1
	var links []*Link
	for ssid := range uint8(4) {
		_, far := channel.connect(t, channel.add(ax25.Address{Call: "N2CALL", SSID: ssid}), a)
		far.Write(ax25.NoLayer3, bytes.Repeat([]byte{ssid}, 1000))
		links = append(links, channel.nodes[2+ssid].links[0])
	}
	channel.run(4*time.Minute, nil)
	for i, link := range links {
		if got := readAll(link); !bytes.Equal(got, bytes.Repeat([]byte{byte(i)}, 1000)) {
			t.Errorf("link %d got %d bytes", i, len(got))
		}
	}
}

func TestCallsThatAreNotForUsYet(t *testing.T) {
	call := ax25.Frame{From: alice, To: bob, Kind: ax25.SABM, Poll: true}
	unrepeated := call
	unrepeated.Via = ax25.Path([]ax25.Address{relay})
	for _, heard := range []modem.Frame{{Data: unrepeated.Bytes()}, {Data: call.Bytes(), Repaired: true}, {Data: call.Bytes()[:14]}, {}} {
		channel, _, b := newAir(1)
		b.Receive(heard)
		if channel.run(time.Minute, nil); len(channel.history) > 0 {
			t.Errorf("%s is answered with %v", ax25.Monitor(heard.Data), channel.history)
		}
	}
}

// FuzzReceive gives a link any sequence of frames, from its first call or once it
// is up. Each is a length, and that many bytes to follow the addresses.
func FuzzReceive(f *testing.F) {
	f.Add([]byte("\x03\x00\xF0x\x01\x21\x01\xE9\x01\x3F\x01\x53"), false, true)
	f.Add([]byte("\x04\x04\x00\xF0x\x03\x0D\x01\x04\x05\x00\x00\x08\x81\xCC\x01\xBF"), true, true)
	f.Add([]byte("\x01\x73\x01\x97\x01\x7F\x01\x1F"), true, false)
	f.Fuzz(func(t *testing.T, frames []byte, extended, up bool) {
		channel, a, _ := newAir(1)
		if extended {
			a.Params.Version22 = Preferred
		}
		near, _ := a.Connect(alice, bob, nil)
		channel.run(time.Minute, func() bool { return near.Opened() || !up && len(channel.history) > 0 })
		near.Write(0xCC, make([]byte, 3000))
		for len(frames) > 0 {
			end := min(1+int(frames[0]%32), len(frames))
			addresses := ax25.Frame{From: bob, To: alice, Response: frames[0]&32 != 0, Version1: frames[0] >= 0xC0}.Bytes()[:14]
			a.Receive(modem.Frame{Data: append(addresses, frames[1:end]...)})
			channel.run(step, nil)
			frames = frames[end:]
		}
		channel.run(time.Hour, func() bool { return near.State() != Connecting })
		connecting := near.State() == Connecting
		near.Close()
		if channel.run(time.Hour, ended(near)); connecting || near.State() != Disconnected {
			t.Error("the link hangs")
		}
	})
}
