//go:build linux

package e2e

import (
	wire "encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
)

const (
	agwpeHeader = 36
	transferred = 10 << 10
	ourCall     = "N0CALL-1"
	theirCall   = "N1CALL"
)

// agwpeRequest is a message from the program at Dire Wolf's end.
func agwpeRequest(kind byte, data []byte) string {
	header := make([]byte, agwpeHeader)
	header[4], header[6] = kind, 0xF0
	copy(header[8:], theirCall)
	copy(header[18:], ourCall)
	wire.LittleEndian.PutUint32(header[28:], uint32(len(data)))
	return string(header) + string(data)
}

// agwpeData joins the data of all the whole messages of one kind.
func agwpeData(stream string, kind byte) string {
	var data strings.Builder
	for len(stream) >= agwpeHeader {
		size := agwpeHeader + int(wire.LittleEndian.Uint32([]byte(stream[28:32])))
		if size > len(stream) {
			break
		}
		if stream[4] == kind {
			data.WriteString(stream[agwpeHeader:size])
		}
		stream = stream[size:]
	}
	return data.String()
}

func noise(seed byte) []byte {
	data := make([]byte, transferred)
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
		"it calls": func(_, far *Client) { far.Send(agwpeRequest('C', nil)) }, // with SABME first
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			direWolf := StartDireWolf(t, 9600, "FULLDUP OFF", "TXDELAY 10", "TXTAIL 5", "PERSIST 127", "SLOTTIME 3", "MAXFRAME 7")
			tnc, ours := startOnAir(t, "--mode g3ruh9600 --command pty:tnc --mycall "+ourCall)
			join(t, ours, radio{direWolf.sends, direWolf.hears})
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
