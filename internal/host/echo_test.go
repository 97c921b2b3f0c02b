package host

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"markspace/kiss"
	"markspace/modem"
)

// mirrors are ways in which a client returns what it is sent.
var mirrors = map[string]struct {
	mangle *strings.Replacer
	delay  time.Duration
}{
	"exact":  {strings.NewReplacer(), 0},
	"slow":   {strings.NewReplacer(), 5 * time.Second},
	"cooked": {strings.NewReplacer("\r", "\r\n", "\n", "\r\n", "\t", "    ", "\x11", "", "\x7f", "\b \b"), 20 * time.Millisecond},
	"carets": {strings.NewReplacer("\r", "^M", "\x01", "^A", "\x1b", "^[", "\x1e", "^^", "\x1f", "^_"), 0},
}

// mirror attaches such a client.
func (b bench) mirror(session sessionFunc, name string) {
	client, mirror := b.attach(session), mirrors[name]
	type piece struct {
		text string
		due  time.Time
	}
	pieces := make(chan piece, 1000)
	go func() {
		defer close(pieces)
		buffer := make([]byte, 4096)
		for n, err := client.Read(buffer); err == nil; n, err = client.Read(buffer) {
			pieces <- piece{mirror.mangle.Replace(string(buffer[:n])), time.Now().Add(mirror.delay)}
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
func (b bench) repeatAll(limit int) (rounds int) {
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
	for name := range mirrors {
		for _, c := range []struct {
			session sessionFunc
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
			onBench(t, c.mode, func(b bench) {
				b.mirror(c.session, name)
				if c.mode.IsPacket() {
					time.AfterFunc(time.Second, func() { b.Input.Frame(modem.Frame{Data: []byte(c.heard)}) })
				} else {
					time.AfterFunc(time.Second, func() {
						for _, code := range []byte(c.heard) {
							b.Input.Char(modem.Char{Code: code, Text: string(rune(code))})
						}
					})
				}
				if rounds := b.repeatAll(limit); rounds >= limit/4 || rounds == 0 && !strings.Contains(b.Log.String(), EchoWarning) {
					t.Errorf("%s echo of %q: %d rounds", name, c.heard, rounds)
				}
			}, paced)
		}
	}
}

func TestNothingOfAQuickEchoIsSent(t *testing.T) {
	for _, name := range []string{"exact", "cooked", "carets"} {
		for _, session := range []sessionFunc{Text, Raw} {
			onBench(t, modem.RTTY, func(b bench) {
				b.mirror(session, name)
				b.hearText(strings.Repeat("THE QUICK BROWN FOX\r\n", 50), 165*time.Millisecond)
				b.want(name+" echo sent", b.sentText(), "")
			})
		}
		for _, session := range []sessionFunc{Text, KISS} {
			onBench(t, modem.AFSK1200, func(b bench) {
				b.mirror(session, name)
				for i := range 50 {
					b.hearFrame(fmt.Sprint(sample, i))
					time.Sleep(time.Duration(50-i) * time.Second)
				}
				b.wantFrames()
			})
		}
	}
}

func TestAFrameThatIsSentBackAtOnceIsNotLost(t *testing.T) {
	const other = sample + "2"
	for name, c := range map[string]struct {
		then func(bench, terminal)
		want []string
	}{
		"nothing follows":   {func(bench, terminal) {}, []string{sample}},
		"a frame follows":   {func(_ bench, c terminal) { c.send(data(other)) }, []string{sample, other}},
		"ACKMODE follows":   {func(_ bench, c terminal) { c.send(command(kiss.AckMode, "ID"+other)) }, []string{sample, other}},
		"the client leaves": {func(_ bench, c terminal) { c.Close() }, []string{sample}},
		"the input ends":    {func(b bench, _ terminal) { _ = b.Finish() }, []string{sample}},
	} {
		t.Run(name, func(t *testing.T) {
			onBench(t, modem.AFSK1200, func(b bench) {
				client := b.terminal(KISS)
				b.hearFrame(sample)
				client.send(data(sample))
				c.then(b, client)
				b.wantFrames(c.want...)
			})
		})
	}
}

func TestAnEchoedPromptIsNotAnsweredForEver(t *testing.T) {
	for name, mirror := range mirrors {
		var reader kissReader
		input, prompts := "\r", 0
		for ; input != "" && prompts < 100; input = input[1:] {
			if _, wantsPrompt, _ := reader.read(input[0]); wantsPrompt {
				input += mirror.mangle.Replace("\r\n" + Prompt)
				prompts++
			}
		}
		if prompts > 3 {
			t.Errorf("%s: %d prompts", name, prompts)
		}
	}
}

func TestADigipeaterIsNoEcho(t *testing.T) {
	onBench(t, modem.AFSK1200, func(b bench) {
		binary, text := b.terminal(KISS), b.terminal(Text)
		var want []string
		for i := range 20 {
			repeated := fmt.Sprint("N0CALL>APRS,RELAY*:", i)
			b.hearFrame(frameOf(strings.Replace(repeated, "*", "", 1)))
			binary.send(data(frameOf(repeated)))
			text.send(repeated + "\r")
			want = append(want, frameOf(repeated), frameOf(repeated))
		}
		b.wantFrames(want...)
	})
}

func TestSayingTheSameIsNoEcho(t *testing.T) {
	const words = "RYRYRY THE QUICK BROWN FOX\r\n"
	onBench(t, modem.RTTY, func(b bench) {
		client := b.terminal(Text)
		b.hearText(words, 165*time.Millisecond)
		client.send(words) // pasted at once
		b.hearText(words, 165*time.Millisecond)
		time.Sleep(2 * time.Second)
		for _, key := range words { // typed ahead, while the other station goes on
			client.send(string(key))
			b.hearText("E", 200*time.Millisecond)
		}
		b.want("sent", b.sentText(), words+words)
	})
	onBench(t, modem.AFSK1200, func(b bench) {
		client := b.terminal(KISS)
		var frames []string
		for i := range 50 {
			frames = append(frames, fmt.Sprint(sample, i))
			b.hearFrame(frames[i])
		}
		for _, frame := range frames {
			client.send(data(frame))
		}
		b.wantFrames(frames...)
	})
}

func TestTheGuardsMemoryIsBounded(t *testing.T) {
	var guard EchoGuard
	now := time.Now()
	for i := range 200_000 {
		now = now.Add(time.Duration(i) * 10 * time.Nanosecond) // from a flood to a trickle
		guard.Wrote([]byte(sample), now)
		if len(guard.written) > 3*maxRemembered || len(guard.marks) > int(slowEcho/markEvery)+1 {
			t.Fatalf("%d letters and %d marks", len(guard.written), len(guard.marks))
		}
	}
}
