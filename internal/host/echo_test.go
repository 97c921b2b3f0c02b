package host_test

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"markspace/internal/host"
	"markspace/internal/host/hosttest"
	"markspace/modem"
)

// mirror attaches a client that returns what it is sent.
func mirror(b hosttest.Bench, session hosttest.Protocol, name string) {
	client, mirror := b.Attach(session), hosttest.Mirrors[name]
	type piece struct {
		text string
		due  time.Time
	}
	pieces := make(chan piece, 1000)
	go func() {
		defer close(pieces)
		buffer := make([]byte, 4096)
		for n, err := client.Read(buffer); err == nil; n, err = client.Read(buffer) {
			pieces <- piece{mirror.Mangle.Replace(string(buffer[:n])), time.Now().Add(mirror.Delay)}
		}
	}()
	go func() {
		for piece := range pieces {
			time.Sleep(time.Until(piece.due))
			_, _ = io.WriteString(client, piece.text)
		}
	}()
}

// repeatAll plays a far station that sends back whatever we send. It returns how
// often that happened before the channel went quiet, or gives up at limit.
func repeatAll(b hosttest.Bench, limit int) (rounds int) {
	subscription := b.Subscribe("a client")
	defer subscription.Close()
	for rounds < limit {
		select {
		case event := <-subscription.Events:
			if !event.Sent {
				continue
			}
			rounds++
			if event.Frame != nil {
				time.Sleep(20 * time.Second) // or the station knows the frame as its own
				b.Input.Frame(*event.Frame)
			} else {
				b.Input.Char(*event.Char)
			}
		case <-time.After(time.Hour):
			return rounds
		}
	}
	return rounds
}

func TestAnEchoNeverGoesRoundForEver(t *testing.T) {
	const limit = 2000
	for name := range hosttest.Mirrors {
		for _, c := range []struct {
			session hosttest.Protocol
			mode    modem.Mode
			heard   string
		}{
			{Text, modem.RTTY, "CQ CQ DE N0CALL\r\n"},
			{Text, modem.RTTY, "K"},
			{Text, modem.RTTY, "\n"},
			{Text, modem.RTTY, " "},
			{Raw, modem.RTTY, "\x1f\x01\x0a\x15\x1b\x1e\x0d"},
			{Raw, modem.RTTY, "\x0a\x15"},
			{Text, modem.AFSK1200, sample},
			{KISS, modem.AFSK1200, sample + "\r\x01"},
		} {
			hosttest.Run(t, c.mode, func(b hosttest.Bench) {
				mirror(b, c.session, name)
				if c.mode.IsPacket() {
					time.AfterFunc(time.Second, func() { b.Input.Frame(modem.Frame{Data: []byte(c.heard)}) })
				} else {
					time.AfterFunc(time.Second, func() {
						for _, code := range []byte(c.heard) {
							b.Input.Char(modem.Char{Code: code, Text: string(rune(code))})
						}
					})
				}
				if rounds := repeatAll(b, limit); rounds >= limit/4 || rounds == 0 && !strings.Contains(b.Log.String(), host.EchoWarning) {
					t.Errorf("%s echo of %q: %d rounds", name, c.heard, rounds)
				}
			}, hosttest.Paced)
		}
	}
}

func TestNothingOfAQuickEchoIsSent(t *testing.T) {
	for _, name := range []string{"exact", "cooked", "carets"} {
		for _, session := range []hosttest.Protocol{Text, Raw} {
			hosttest.Run(t, modem.RTTY, func(b hosttest.Bench) {
				mirror(b, session, name)
				b.HearText(strings.Repeat("THE QUICK BROWN FOX\r\n", 50), 165*time.Millisecond)
				b.Want(name+" echo sent", b.SentText(), "")
			})
		}
		for _, session := range []hosttest.Protocol{Text, KISS} {
			hosttest.Run(t, modem.AFSK1200, func(b hosttest.Bench) {
				mirror(b, session, name)
				for i := range 50 {
					b.HearFrame(fmt.Sprint(sample, i))
					time.Sleep(time.Duration(50-i) * time.Second)
				}
				b.WantFrames()
			})
		}
	}
}

func TestAFrameThatIsSentBackAtOnceIsNotLost(t *testing.T) {
	const other = sample + "2"
	for name, c := range map[string]struct {
		then func(hosttest.Bench, hosttest.Terminal)
		want []string
	}{
		"nothing follows":   {func(hosttest.Bench, hosttest.Terminal) {}, []string{sample}},
		"a frame follows":   {func(_ hosttest.Bench, c hosttest.Terminal) { c.Send(data(other)) }, []string{sample, other}},
		"ACKMODE follows":   {func(_ hosttest.Bench, c hosttest.Terminal) { c.Send("\xC0\x0CID" + other + "\xC0") }, []string{sample, other}},
		"the client leaves": {func(_ hosttest.Bench, c hosttest.Terminal) { c.Close() }, []string{sample}},
		"the input ends":    {func(b hosttest.Bench, _ hosttest.Terminal) { _ = b.Finish() }, []string{sample}},
	} {
		t.Run(name, func(t *testing.T) {
			hosttest.Run(t, modem.AFSK1200, func(b hosttest.Bench) {
				client := b.Terminal(KISS)
				b.HearFrame(sample)
				client.Send(data(sample))
				c.then(b, client)
				b.WantFrames(c.want...)
			})
		})
	}
}

func TestADigipeaterIsNoEcho(t *testing.T) {
	hosttest.Run(t, modem.AFSK1200, func(b hosttest.Bench) {
		binary, text := b.Terminal(KISS), b.Terminal(Text)
		var want []string
		for i := range 20 {
			repeated := fmt.Sprint("N0CALL>APRS,RELAY*:", i)
			b.HearFrame(hosttest.Frame(strings.Replace(repeated, "*", "", 1)))
			binary.Send(data(hosttest.Frame(repeated)))
			text.Send(repeated + "\r")
			want = append(want, hosttest.Frame(repeated), hosttest.Frame(repeated))
		}
		b.WantFrames(want...)
	})
}

func TestSayingTheSameIsNoEcho(t *testing.T) {
	const words = "RYRYRY THE QUICK BROWN FOX\r\n"
	hosttest.Run(t, modem.RTTY, func(b hosttest.Bench) {
		client := b.Terminal(Text)
		b.HearText(words, 165*time.Millisecond)
		client.Send(words) // pasted at once
		b.HearText(words, 165*time.Millisecond)
		time.Sleep(2 * time.Second)
		for _, key := range words { // typed ahead, while the other station goes on
			client.Send(string(key))
			b.HearText("E", 200*time.Millisecond)
		}
		b.Want("sent", b.SentText(), words+words)
	})
	hosttest.Run(t, modem.AFSK1200, func(b hosttest.Bench) {
		client := b.Terminal(KISS)
		var frames []string
		for i := range 50 {
			frames = append(frames, fmt.Sprint(sample, i))
			b.HearFrame(frames[i])
		}
		for _, frame := range frames {
			client.Send(data(frame))
		}
		b.WantFrames(frames...)
	})
}
