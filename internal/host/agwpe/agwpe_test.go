package agwpe

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/ax25/exchange/exchangetest"
	"markspace/modem"
)

const (
	moment = 100 * time.Millisecond
	aWhile = 30 * time.Second
	sample = "\x82\xA0\xA4\xA6\x40\x40\xE0\x9C\x60\x86\x82\x98\x98\x61\x03\xF0>hi"
)

// A program is a client of a station of its own.
type program struct {
	*exchangetest.Site
	*exchangetest.Client
	server *Server
	t      *testing.T
}

func start(t *testing.T) *program {
	site := exchangetest.New(t, modem.Settings{Mode: modem.G3RUH9600})
	p := program{Site: site, server: New(site.Exchange, site.Radio.Log()), t: t}
	site.Run()
	return p.another()
}

func (p program) another() *program {
	p.Client = p.Attach(p.server.Serve)
	return &p
}

func (p *program) ask(kind byte, from, to, data string) {
	p.Send(string(message{kind: kind, from: from, to: to, data: []byte(data)}.bytes()))
}

func (p *program) read(wait time.Duration) (messages []message) {
	text, _ := p.Receive(wait)
	for rest := []byte(text); len(rest) > 0; {
		size, err := messageSize(rest)
		if err != nil || size > len(rest) {
			p.t.Fatalf("a broken message: %q", rest)
		}
		messages, rest = append(messages, parseMessage(rest[:size])), rest[size:]
	}
	return messages
}

// expect wants exactly these messages, each written as "kind from>to data".
func (p *program) expect(wait time.Duration, want ...string) {
	p.t.Helper()
	var got []string
	for _, m := range p.read(wait) {
		got = append(got, fmt.Sprintf("%c %s>%s %s", m.kind, m.from, m.to, m.data))
	}
	if !slices.Equal(got, want) {
		p.t.Errorf("got  %q\nwant %q", got, want)
	}
}

func path(calls ...string) string {
	text := string(rune(len(calls)))
	for _, call := range calls {
		text += call + strings.Repeat("\x00", callBytes-len(call))
	}
	return text
}

func TestHeaderLayout(t *testing.T) {
	want := "\x01\x00\x00\x00D\x00\xF0\x00N0CALL-15\x00APRS\x00\x00\x00\x00\x00\x00\x02\x00\x00\x00\x00\x00\x00\x00hi"
	if got := (message{1, 'D', 0xF0, "N0CALL-15", "APRS", []byte("hi")}).bytes(); string(got) != want {
		t.Errorf("got % X", got)
	}
}

func TestQuestions(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := start(t)
		for _, kind := range []byte("PZRGgy") {
			p.ask(kind, "", "", "")
		}
		p.expect(moment, "R > \xD5\x07\x00\x00\x7F\x00\x00\x00", "G > 1;Port1 markspace g3ruh9600;\x00",
			"g > \x03\xFF\x1E\x0A\x3F\x0A\x04\x00\x00\x00\x00\x00", "y > \x00\x00\x00\x00")
	})
}

func TestACallSignHasOneOwner(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		first := start(t)
		second := first.another()
		register := func(p *program, call, answer string) {
			t.Helper()
			p.ask('X', call, "", "")
			p.expect(moment, "X "+call+"> "+answer)
		}
		register(first, "N0CALL", "\x01")
		register(second, "n0call-0", "\x00")
		register(second, "N0 CALL", "\x00")
		first.ask('x', "N0CALL", "", "")
		register(second, "N0CALL", "\x01")
		second.Close()
		synctest.Wait()
		register(first, "N0CALL", "\x01")
	})
}

func TestSendingAndMonitoring(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := start(t)
		for _, piece := range (message{kind: 'M', from: "N0CALL", to: "APRS", data: []byte("one")}).bytes() {
			p.Send(string([]byte{piece}))
		}
		p.ask('V', "N0CALL", "APRS", path("WIDE1-1", "WIDE2-1")+"two")
		p.ask('V', "N0CALL", "APRS", "\x02short")
		p.ask('K', "", "", "")
		p.ask('K', "", "", "\x00"+sample)
		want := []string{"N0CALL>APRS:one", "N0CALL>APRS,WIDE1-1,WIDE2-1:two", "N0CALL>APRS:>hi"}
		if sent := p.Sent(aWhile); !slices.Equal(sent, want) || strings.Count(p.Log.String(), "refused") != 2 {
			t.Errorf("sent %q, and the log is %s", sent, p.Log)
		}

		p.ask('k', "", "", "")
		p.Hear([]byte(sample))
		p.expect(moment, "K N0CALL>APRS \x00"+sample)
		p.ask('k', "", "", "")
		p.ask('m', "", "", "")
		clock := time.Now().Format("[15:04:05]")
		p.HearLine("A>B,C*,D:text")
		a, b := ax25.Address{Call: "A"}, ax25.Address{Call: "B"}
		p.Hear(ax25.Frame{From: a, To: b, NS: 1, NR: 2, PID: 0xCF, Info: []byte("x")}.Bytes())
		p.Hear(ax25.Frame{From: a, To: b, Kind: ax25.RR, NR: 3}.Bytes())
		p.expect(moment, "U A>B  1:Fm A To B Via C*,D <UI pid=F0 Len=4 >"+clock+"\rtext\r\x00",
			"I A>B  1:Fm A To B <I S1 R2 pid=CF Len=1 >"+clock+"\rx\r\x00", "S A>B  1:Fm A To B <RR R3 >"+clock+"\r\x00")
		p.ask('M', "A", "B", "ours")
		if got := p.read(aWhile); len(got) != 1 || got[0].kind != 'T' {
			t.Errorf("our own frame shows as %+v", got)
		}
	})
}

func connected(t *testing.T) (near, far *program) {
	near, far = start(t), start(t)
	exchangetest.Join(near.Site, far.Site)
	far.ask('X', "n1call", "", "")
	near.ask('C', "N0CALL-0", "N1CALL", "")
	near.expect(aWhile, "C N1CALL>N0CALL-0 *** CONNECTED With Station N1CALL\r\x00")
	far.expect(moment, "X n1call> \x01", "C N0CALL>n1call *** CONNECTED To Station N0CALL\r\x00")
	return near, far
}

func TestLink(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far := connected(t)
		far.Input.Carrier.Store(true)
		far.ask('D', "N1CALL", "N0CALL", "hello")
		far.ask('Y', "N0CALL", "N1CALL", "")
		far.Input.Carrier.Store(false)
		near.expect(aWhile, "D N1CALL>N0CALL-0 hello")
		far.ask('Y', "N1CALL", "N0CALL", "")
		far.expect(moment, "Y N0CALL>N1CALL \x01\x00\x00\x00", "Y N1CALL>N0CALL \x00\x00\x00\x00")

		near.ask('D', "N0CALL", "N1CALL", "bye")
		near.ask('d', "N0CALL", "N1CALL", "")
		near.expect(aWhile, "d N1CALL>N0CALL-0 *** DISCONNECTED From Station N1CALL\r\x00")
		far.expect(moment, "D N0CALL>n1call bye", "d N0CALL>n1call *** DISCONNECTED From Station N0CALL\r\x00")
	})
}

func TestFastWriterAndSlowReaderLoseNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far := connected(t)
		var requests, sent, got []byte
		for i := range 100 {
			data := bytes.Repeat([]byte{byte(i)}, 1000)
			requests = append(requests, message{kind: 'D', from: "N0CALL", to: "N1CALL", data: data}.bytes()...)
			sent = append(sent, data...)
		}
		near.Send(string(requests))
		time.Sleep(5 * time.Minute)
		for _, m := range far.read(15 * time.Minute) {
			got = append(got, m.data...)
		}
		if !bytes.Equal(got, sent) {
			t.Errorf("%d of %d bytes arrived", len(got), len(sent))
		}
	})
}

func TestFailedCalls(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := start(t)
		p.ask('v', "N0CALL", "ABSENT", path("RELAY"))
		p.expect(5*time.Minute, "d ABSENT>N0CALL *** DISCONNECTED RETRYOUT With ABSENT\r\x00")
		if sent := p.Sent(0); len(sent) != 11 || sent[0] != "N0CALL>ABSENT,RELAY:<SABM P>" {
			t.Errorf("sent %q", sent)
		}
		p.ask('C', "N0CALL", "?", "")
		p.expect(moment, "d ?>N0CALL *** DISCONNECTED RETRYOUT With ?\r\x00")
	})
}

func TestOnlyATimeOutIsRetryOut(t *testing.T) {
	for _, kind := range []ax25.Kind{ax25.DISC, ax25.DM, ax25.FRMR} {
		synctest.Test(t, func(t *testing.T) {
			p := start(t)
			node := ax25.Frame{From: ax25.Address{Call: "NODE"}, To: ax25.Address{Call: "N0CALL"}, Kind: ax25.UA, Response: true, Poll: true}
			p.ask('C', "N0CALL", "NODE", "")
			p.Hear(node.Bytes())
			p.ask('D', "N0CALL", "NODE", "B\r")
			node.Kind, node.Response = kind, kind != ax25.DISC
			p.Hear(node.Bytes())
			p.expect(moment, "C NODE>N0CALL *** CONNECTED With Station NODE\r\x00", "d NODE>N0CALL *** DISCONNECTED From Station NODE\r\x00")
		})
	}
}

func TestStationsHeard(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		time.Sleep(time.Until(time.Date(2000, 2, 21, 11, 14, 30, 0, time.Local)))
		p := start(t)
		for _, call := range []string{"N1CALL-4", "N2CALL", "N1CALL-4"} {
			p.HearLine(call + ">APRS:x")
			time.Sleep(time.Minute)
		}
		p.ask('H', "", "", "")
		answers := p.read(moment)
		if len(answers) != 20 {
			t.Fatalf("%d answers", len(answers))
		}
		const day = "\xD0\x07\x02\x00\x01\x00\x15\x00\x0B\x00"
		for i, want := range []string{
			"N1CALL-4 Mon,21Feb2000 11:14:30 Mon,21Feb2000 11:16:30\x00" + day + "\x0E\x00\x1E\x00\x00\x00" + day + "\x10\x00\x1E\x00\x00\x00",
			"N2CALL Mon,", "  ",
		} {
			if got := answers[i]; got.kind != 'H' || !strings.HasPrefix(string(got.data), want) {
				t.Errorf("answer %d is %c %q", i, got.kind, got.data)
			}
		}
	})
}

func TestXastirsDirectPath(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := start(t)
		p.ask('V', "N0CALL", "APRS", path("")+"one")
		p.ask('V', "N0CALL", "APRS", path("WIDE1-1", " ")+"two")
		p.ask('V', "N0CALL", "APRS", path("WIDE/1")+"bad")
		p.ask('M', "N0CALL/P", "APRS", "bad")
		if sent := p.Sent(aWhile); !slices.Equal(sent, []string{"N0CALL>APRS:one", "N0CALL>APRS,WIDE1-1:two"}) {
			t.Errorf("sent %q", sent)
		}
	})
}

func TestXastirsPortZero(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := start(t)
		p.Send(string(message{port: 0xFF, kind: 'M', from: "N0CALL", to: "APRS"}.bytes()))
		if sent := p.Sent(aWhile); sent != nil || !strings.Contains(p.Log.String(), "Xastir counts from 1") {
			t.Errorf("sent %q, and the log is %s", sent, p.Log)
		}
	})
}

func TestRepairedAndShortFrames(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := start(t)
		p.ask('k', "", "", "")
		p.Input.Frame(modem.Frame{Data: []byte(sample), Repaired: true})
		p.expect(moment, "K N0CALL>APRS \x00"+sample)
		p.ask('m', "", "", "")
		p.Input.Frame(modem.Frame{Data: []byte(sample[:14] + "\x00\xF0x"), Repaired: true})
		p.Hear([]byte("short"))
		p.expect(moment, "K > \x00short")
	})
}

func TestBadClientIsDisconnectedAlone(t *testing.T) {
	falseLength := message{kind: 'D'}.bytes()
	binary.LittleEndian.PutUint32(falseLength[lengthAt:], 0xFFFFFFFF)
	for input, want := range map[string]string{string(falseLength): "the limit is 2048", strings.Repeat("\xC0", 40): "another protocol"} {
		synctest.Test(t, func(t *testing.T) {
			bad := start(t)
			good := bad.another()
			bad.Send(input)
			if _, open := bad.Receive(moment); open || !strings.Contains(bad.Log.String(), want) {
				t.Errorf("open: %t, and the log is %s", open, bad.Log)
			}
			good.ask('y', "", "", "")
			good.expect(moment, "y > \x00\x00\x00\x00")
		})
	}
}

func FuzzRequests(f *testing.F) {
	f.Add([]byte("XvDYdd"), "N0CALL", path("A")+"text")
	f.Add([]byte("kmVKMx"), "?", "\x08")
	f.Fuzz(func(t *testing.T, kinds []byte, call, data string) {
		synctest.Test(t, func(t *testing.T) {
			p := start(t)
			var requests []byte
			for _, kind := range kinds {
				requests = append(requests, message{kind: kind, from: call, to: "N1CALL", data: []byte(data)}.bytes()...)
			}
			p.Send(string(requests) + data)
			p.read(time.Duration(1+len(kinds)) * moment)
		})
	})
}
