//go:build linux

package e2e

import (
	wire "encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

const (
	agwpeHeader = 36
	transferred = 10 << 10
	ourCall     = "N0CALL-1"
	theirCall   = "N1CALL"
)

// agwpeRequest is a client's message, from theirCall to ourCall.
func agwpeRequest(kind byte, data []byte) string {
	header := make([]byte, agwpeHeader)
	header[4], header[6] = kind, 0xF0
	copy(header[8:], theirCall)
	copy(header[18:], ourCall)
	wire.LittleEndian.PutUint32(header[28:], uint32(len(data)))
	return string(header) + string(data)
}

// agwpeData joins the data of all the whole messages of one kind.
func agwpeData(stream string, kind byte) string { return agwpeDataOn(0, stream, kind) }

func agwpeDataOn(radio byte, stream string, kind byte) string {
	var data strings.Builder
	for len(stream) >= agwpeHeader {
		size := agwpeHeader + int(wire.LittleEndian.Uint32([]byte(stream[28:32])))
		if size > len(stream) {
			break
		}
		if stream[0] == radio && stream[4] == kind {
			data.WriteString(stream[agwpeHeader:size])
		}
		stream = stream[size:]
	}
	return data.String()
}

func noise(seed byte) []byte { return noiseOf(transferred, seed) }

func noiseOf(size int, seed byte) []byte {
	data := make([]byte, size)
	Must(rand.NewChaCha8([32]byte{seed}).Read(data))
	return data
}

// awaitData is patient for as long as data keeps coming.
func awaitData(t *testing.T, who string, got func() string, want []byte) {
	t.Helper()
	for have := 0; have < len(want); have = len(got()) {
		Eventually(t, fmt.Sprintf("%s to get more than %d bytes", who, have), func() bool { return len(got()) > have })
	}
	if got() != string(want) {
		t.Errorf("%s got wrong data", who)
	}
}

func TestLinkWithDireWolfCarries10KiBBothWays(t *testing.T) {
	t.Parallel()
	for name, call := range map[string]func(terminal, far *Client){
		"we call":  func(terminal, _ *Client) { terminal.Send("c " + theirCall + "\r") },
		"it calls": func(_, far *Client) { far.Send(agwpeRequest('C', nil)) }, // with SABME, which is refused
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			direWolf := StartDireWolf(t, 9600, "FULLDUP OFF", "TXDELAY 10", "TXTAIL 5", "PERSIST 127", "SLOTTIME 3", "MAXFRAME 7")
			tnc, ours := startOnAir(t, "--mode g3ruh9600 --v22 off --command pty:tnc --mycall "+ourCall)
			join(t, ours, radio{sends: direWolf.sends, hears: direWolf.hears})
			terminal, far := Connect(t, tnc.Ports[0]), Connect(t, direWolf.AGWPE)
			far.Send(agwpeRequest('X', nil))
			terminal.Send("txdelay 10\rtxtail 2\rpersist 127\rslottime 3\rmaxframe 7\rpaclen 0\rresptime 1\rconmode trans\r")
			terminal.Screen.Await(t, "CONMODE was")
			Eventually(t, "the registration", func() bool { return agwpeData(far.Screen.String(), 'X') == "\x01" })

			call(terminal, far)
			const connected = "*** CONNECTED to " + theirCall + "\r\n"
			terminal.Screen.Await(t, connected)
			far.Screen.Await(t, "*** CONNECTED")

			up, down := noise(1), noise(2)
			terminal.Send(string(up))
			for piece := range slices.Chunk(down, 256) {
				far.Send(agwpeRequest('D', piece))
			}
			awaitData(t, "Dire Wolf", func() string { return agwpeData(far.Screen.String(), 'D') }, up)
			awaitData(t, "the terminal", func() string {
				_, data, _ := strings.Cut(terminal.Screen.String(), connected)
				return data
			}, down)

			time.Sleep(time.Second) // the quiet before the escape
			terminal.Send("\x03\x03\x03")
			Eventually(t, "the prompt", func() bool { return strings.HasSuffix(terminal.Screen.String(), "cmd:") })
			terminal.Send("d\r")
			terminal.Screen.Await(t, "cmd:\r\n*** DISCONNECTED")
			far.Screen.Await(t, "*** DISCONNECTED From")
		})
	}
}

// Dire Wolf takes our second call for a reset, and forgets the greeting that we
// have yet to hear. Its program may greet again or not.
func TestSlowDireWolfKeepsItsLink(t *testing.T) {
	t.Parallel()
	for name, again := range map[string]string{"greets once": "", "greets twice": "Welcome\r"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			direWolf := StartDireWolf(t, 9600, "FULLDUP OFF", "TXDELAY 10", "TXTAIL 5", "PERSIST 127", "SLOTTIME 3")
			tnc, ours := startOnAir(t, "--mode g3ruh9600 --command pty:tnc --mycall "+ourCall)
			var held atomic.Bool
			held.Store(true)
			join(t, ours, radio{sends: direWolf.sends, hears: direWolf.hears, held: &held})
			terminal, far := Connect(t, tnc.Ports[0]), Connect(t, direWolf.AGWPE)
			far.Send(agwpeRequest('X', nil))
			Eventually(t, "the registration", func() bool { return agwpeData(far.Screen.String(), 'X') == "\x01" })

			terminal.Send("c " + theirCall + "\r")
			far.Screen.Await(t, "*** CONNECTED")
			far.Send(agwpeRequest('D', []byte("Welcome\r")))
			direWolf.Output.Await(t, "Welcome")
			Eventually(t, "a call after the greeting", func() bool { return strings.Count(far.Screen.String(), "*** CONNECTED") > 1 })
			if again != "" {
				far.Send(agwpeRequest('D', []byte(again)))
			}
			held.Store(false)

			terminal.Screen.Await(t, "Welcome")
			terminal.Send("question\r")
			ended := func() bool { return strings.Contains(terminal.Screen.String(), "DISCONNECTED") }
			Eventually(t, "the question", func() bool { return ended() || agwpeData(far.Screen.String(), 'D') == "question\r" })
			far.Send(agwpeRequest('D', []byte("answer\r")))
			Eventually(t, "the answer", func() bool { return ended() || strings.Contains(terminal.Screen.String(), "answer") })
			const want = "*** CONNECTED to " + theirCall + "\r\nWelcome\r\nquestion\r\nanswer\r\n"
			Eventually(t, "the end of the line", func() bool { return ended() || strings.HasSuffix(terminal.Screen.String(), "\n") })
			if screen := terminal.Screen.String(); !strings.HasSuffix(screen, want) {
				t.Fatalf("the terminal shows %q", screen)
			}
			terminal.Send("\x03d\r")
			far.Screen.Await(t, "*** DISCONNECTED From")
		})
	}
}

func TestPacLenGovernsAGWPELinks(t *testing.T) {
	t.Parallel()
	for name, flags := range map[string]string{"flag": "--paclen 64", "prompt": "--command pty:tnc"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			near, nearRadio := startOnAir(t, "--mode g3ruh9600 --agwpe tcp:0 "+flags)
			far, farRadio := startOnAir(t, "--mode g3ruh9600 --command pty:tnc --kiss tcp:0 --mycall "+ourCall)
			join(t, nearRadio, farRadio)
			monitor, reader := Connect(t, far.Ports[0]), Connect(t, far.Ports[1])
			monitor.AwaitService(t)
			reader.Screen.Await(t, "cmd:")
			if name == "prompt" {
				terminal := Connect(t, near.Ports[0])
				terminal.Send("paclen 64\r")
				terminal.Screen.Await(t, "PACLEN was")
			}
			text := strings.Repeat("0123456789", 30)
			Connect(t, near.Ports[len(near.Ports)-1]).Send(agwpeRequest('C', nil) + agwpeRequest('D', []byte(text)))
			reader.Screen.Await(t, text)
			const header = 16
			longest := 0
			for _, frame := range DataFrames(monitor.Screen.String()) {
				longest = max(longest, len(frame)-header)
			}
			if longest != 64 {
				t.Errorf("the longest frame has %d bytes", longest)
			}
		})
	}
}
