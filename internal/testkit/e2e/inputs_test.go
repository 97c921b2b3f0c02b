//go:build linux

package e2e

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// bareAudio is a transmission as 16-bit samples without a header.
func bareAudio(t *testing.T, mode string, rate int, text string) []byte {
	path := filepath.Join(t.TempDir(), "sent.wav")
	command := Markspace(fmt.Sprintf("encode --mode %s --rate %d -o", mode, rate), path)
	command.Stdin = strings.NewReader(text)
	Start(t, command).awaitSuccess()
	return Must(os.ReadFile(path))[wavHeader:]
}

func TestWhatCameBeforeAPauseInThePipeIsPrinted(t *testing.T) {
	t.Parallel()
	const first, second = "CQ CQ CQ DE N0CALL N0CALL PSE K", "N0CALL DE N1CALL N1CALL GM OM"
	for _, c := range []struct{ mode, command string }{
		{"rtty", "decode - --mode rtty"},
		{"cw", "decode - --mode cw"},
		{"psk31", "decode - --mode psk31"},
		{"rtty", "decode -"},
		{"cw", "run --in - --text tcp:0 --mode cw"},
	} {
		t.Run(c.command, func(t *testing.T) {
			t.Parallel()
			listener := Start(t, Markspace(c.command+" --rate 8000"))
			for _, text := range []string{first, second} {
				Must(listener.Input.Write(bareAudio(t, c.mode, 8000, text)))
				listener.Output.Await(t, text)
			}
			listener.Finish()
			if got := listener.Output.String(); strings.Join(strings.Fields(got), "") != strings.ReplaceAll(first+second, " ", "") {
				t.Errorf("printed %q", got)
			}
		})
	}
}

func TestUDPInTheWrongFormGetsOneWarning(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name           string
		rate, channels int
		warning        string
	}{
		{"nothing", 0, 0, "nothing is arriving"},
		{"stereo", 48000, 2, "stereo"},
		{"another rate", 22050, 1, "--rate 22050"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			free := Must(net.ListenPacket("udp", "127.0.0.1:0"))
			free.Close()
			address := free.LocalAddr().String()
			tnc := StartTNC(t, Markspace("run --mode afsk1200 --kiss tcp:0 --in udp:"+address))
			if c.rate > 0 {
				var audio []byte
				for sample := range slices.Chunk(bareAudio(t, "afsk1200", c.rate, "N0CALL>APRS:hello\n"), 2) {
					audio = append(audio, slices.Repeat(sample, c.channels)...)
				}
				sendInRealTime(t, address, audio, 2*c.channels*c.rate)
			}
			tnc.Messages.Await(t, c.warning)
			tnc.Stop(os.Interrupt)
			if count := strings.Count(tnc.Messages.String(), c.warning); count != 1 {
				t.Errorf("warned %d times", count)
			}
		})
	}
}

// sendInRealTime sends audio over and over, until the test ends.
func sendInRealTime(t *testing.T, address string, audio []byte, bytesPerSecond int) {
	const datagramBytes = 1024
	socket := Must(net.Dial("udp", address))
	go func() {
		defer socket.Close()
		for began, sent := time.Now(), 0; t.Context().Err() == nil; sent += datagramBytes {
			time.Sleep(time.Until(began.Add(time.Duration(sent) * time.Second / time.Duration(bytesPerSecond))))
			_, _ = socket.Write(audio[sent%(len(audio)/datagramBytes*datagramBytes):][:datagramBytes]) // refused once the TNC has stopped
		}
	}()
}

func TestAReaderThatLeavesEndsACommandQuietly(t *testing.T) {
	t.Parallel()
	recording := filepath.Join(t.TempDir(), "bare")
	if err := os.WriteFile(recording, bareAudio(t, "afsk1200", 8000, "N0CALL>APRS:hello\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, flags := range [][]string{
		{"--help"}, {"decode", "--help"}, {"completion", "bash"}, {"devices"},
		{"decode", "--mode=afsk1200", "--rate=8000", recording},
		{"decode", "--mode=afsk1200", "--rate=8000", recording, recording},
	} {
		command := Markspace("", flags...)
		from, to := Pipe(t)
		from.Close()
		command.Stdout = to
		process := Start(t, command)
		if process.awaitSuccess(); strings.Contains(process.Messages.String(), "pipe") {
			t.Errorf("%s said %q", flags, process.Messages.String())
		}
	}
}

func TestABareNumberIsATCPPort(t *testing.T) {
	t.Parallel()
	tnc := StartTNC(t, Markspace("run --mode afsk1200 --in - --kiss 0"))
	Connect(t, tnc.Ports[0]).AwaitService(t)
}
