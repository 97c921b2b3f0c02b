//go:build linux

package e2e

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"markspace/internal/testkit/peer"
	"markspace/kiss"
	"markspace/modem"
	"markspace/modem/packet"
)

const wavHeader = 44 // bytes

// burst is one transmission of frames, as audio without a header.
func burst(mode modem.Mode, rate int, frames ...string) []byte {
	transmitter := Must(packet.NewTransmitter(modem.Settings{Mode: mode}, rate))
	samples := transmitter.Begin(nil, 200*time.Millisecond)
	for _, frame := range frames {
		samples = transmitter.Frame(samples, []byte(frame))
	}
	return halfScale(transmitter.End(samples, 20*time.Millisecond))
}

// halfScale is audio without a header.
func halfScale(samples []float32) (audio []byte) {
	for _, sample := range samples {
		audio = binary.LittleEndian.AppendUint16(audio, uint16(int16(sample*math.MaxInt16/2)))
	}
	return audio
}

// numbered returns monitor lines that all differ.
func numbered(from string, count int) (lines []string) {
	for i := range count {
		lines = append(lines, fmt.Sprintf("%s>APRS:%d", from, i))
	}
	return lines
}

func TestFourClientsEachHaveTheirFramesSentOnceAndInOrder(t *testing.T) {
	t.Parallel()
	recording := filepath.Join(t.TempDir(), "sent.wav")
	tnc := StartTNC(t, Markspace("run --mode g3ruh9600 --in - --kiss pty:one --kiss pty:two --kiss tcp:0 --out", recording))
	Must(tnc.Input.Write(Silence(time.Second)))
	const each = 250
	var clients []*Client
	for i, port := range []int{0, 1, 2, 2} {
		client := Connect(t, tnc.Ports[port])
		clients = append(clients, client)
		go func() {
			for _, line := range numbered(fmt.Sprint("N0CALL-", i+1), each) {
				wire := KISS(kiss.AckMode, "id"+frameOf(line))
				client.Send(wire[:9]) // so that the clients' writes do interleave
				client.Send(wire[9:])
			}
		}()
	}
	recorded := func() int64 { return Must(os.Stat(recording)).Size() }
	for _, client := range clients {
		acked := func() bool {
			return strings.Contains(client.Screen.String(), strings.Repeat(KISS(kiss.AckMode, "id"), each))
		}
		for !acked() { // patient for as long as the transmission goes on
			before := recorded()
			Eventually(t, "more audio, or every acknowledgement", func() bool { return recorded() > before || acked() })
		}
	}
	tnc.Finish()

	heard := strings.Fields(peer.Run(t, "", "atest", "-B", "9600", recording))
	for i := range clients {
		from := fmt.Sprint("N0CALL-", i+1)
		got := slices.DeleteFunc(slices.Clone(heard), func(word string) bool { return !strings.HasPrefix(word, from+">") })
		if diff := cmp.Diff(numbered(from, each), got); diff != "" {
			t.Error(diff)
		}
	}
}

func TestOurOwnFrameComesBackOnlyInFullDuplex(t *testing.T) {
	t.Parallel()
	theirs := burst(modem.AFSK1200, 48000, frameOf("N0CALL-1>APRS:theirs"))
	command := Markspace("run --mode afsk1200 --in - --out - --kiss tcp:0")
	from, air := Pipe(t)
	command.Stdin, command.Stdout = from, air
	client := Connect(t, StartTNC(t, command).Ports[0])

	client.Send(KISS(kiss.AckMode, "id"+frameOf("N0CALL>APRS:half")))
	client.Screen.Await(t, KISS(kiss.AckMode, "id"))
	Must(air.Write(append(theirs, Silence(time.Second)...)))
	client.Send(KISS(kiss.FullDuplex, "\x01") + KISS(kiss.Data, frameOf("N0CALL>APRS:full")))
	awaitFrames(t, client, []string{frameOf("N0CALL-1>APRS:theirs"), frameOf("N0CALL>APRS:full")})
}

func TestALateClientGetsNothingOld(t *testing.T) {
	t.Parallel()
	var frames []string
	for _, line := range numbered("N0CALL", 5000) {
		frames = append(frames, frameOf(line))
	}
	tnc := StartTNC(t, Markspace("run --quiet --mode g3ruh9600 --in - --kiss pty:tnc --kiss tcp:0"))
	reader := Connect(t, tnc.Ports[1])
	reader.AwaitService(t)
	stalled := Must(Dial(tnc.Ports[1]))
	defer stalled.Close()
	Must(tnc.Input.Write(append(burst(modem.G3RUH9600, 48000, frames...), Silence(time.Second)...)))
	awaitFrames(t, reader, frames)

	late := Connect(t, tnc.Ports[0])
	late.AwaitService(t)
	greeting := late.Screen.String()
	Must(tnc.Input.Write(burst(modem.G3RUH9600, 48000, frameOf("N0CALL>APRS:new"))))
	tnc.Finish()
	if got := late.All(); !strings.HasPrefix(got, "\xC0\x06TNC:") || got != greeting+KISS(kiss.Data, frameOf("N0CALL>APRS:new")) {
		t.Errorf("the late client got %.200q", got)
	}
}

func TestOnlyTheNamedPortIsOpened(t *testing.T) {
	t.Parallel()
	tnc := StartTNC(t, Markspace("run --in - --kiss tcp:0"))
	sockets := 0
	for _, descriptor := range Must(filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", tnc.Process.Process.Pid))) {
		if target, _ := os.Readlink(descriptor); strings.HasPrefix(target, "socket:") {
			sockets++
		}
	}
	if sockets != 1 || len(tnc.Ports) != 1 || !strings.HasPrefix(tnc.Ports[0].Address, "127.0.0.1:") {
		t.Errorf("%d sockets, and the ports %v", sockets, tnc.Ports)
	}
}
