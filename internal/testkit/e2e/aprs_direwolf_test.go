//go:build linux

package e2e

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/testkit/aprsis"
	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/peer"
	"markspace/kiss"
	"markspace/modem"
	"markspace/modem/packet"
)

// A trial is a frame that is heard; and if Dire Wolf repeats it and we do not, what it sends and why.
type trial struct{ line, onlyTheirs, why string }

// aprsTrials are 200 frames. Each has its own source, but for the duplicates.
func aprsTrials() []trial {
	const hops = "Dire Wolf has no limit on a whole path, and we have aprx's four hops"
	trials := []trial{
		{"X1>APRS,WIDE7-7:>too far", "X1>APRS,N0CALL-9*,WIDE7-6:>too far", hops},
		{"X2>APRS,WIDE1-1,WIDE2-2,WIDE3-3:>too far", "X2>APRS,N0CALL-9*,WIDE2-2,WIDE3-3:>too far", hops},
		{"X3>APRS,N0CALL-9*,WIDE2-1:>back", "X3>APRS,N0CALL-9,N0CALL-9*:>back", "a frame that has been through us is going round in a loop"},
		{line: "X4>APRS,N0CALL-9:>by name"},
		{"X4>APRS,A*,N0CALL-9:>by name", "X4>APRS,A,N0CALL-9*:>by name", "Dire Wolf repeats a duplicate that names it"},
		{line: "X5>APRS:}Y>APRS,qAR,Z:>from the net"},
		{line: "N0CALL-9>APRS,A*,WIDE2-1:>our own"},
	}
	paths := []string{
		"", ",WIDE1-1", ",WIDE1-1,WIDE2-1", ",WIDE1-1,WIDE2-2", ",WIDE2-2", ",WIDE2-1", ",WIDE3-3", ",A*,WIDE2-1", ",A,WIDE1*,WIDE2-2", ",A,B*,WIDE3-1",
		",A,WIDE2*", ",WIDE2", ",A,WIDE2-2", ",HILL", ",A*,HILL,B", ",A,HILL", ",N0CALL-8", ",TRACE2-2",
		",WIDE1-1,NOGATE", ",RFONLY", ",TCPIP*", ",TCPXX*,WIDE2-1",
	}
	texts := []string{
		"!4903.50N/07201.75W-plain", "=/5L!!<*e7>7P[compressed", "`(_fn\"Oj/]Mic-E<0x0d>", "'|<0x1c>l <0x7f>-/<0xb0>", ">trailing spaces  ", ">two<0x0d>lines",
		">two<0x0a>lines", ">a NUL <0x00> within", ":N1CALL   :message{1", "_10090556c220s004g005t077", "T#005,199,000,255,073,123,01101001", "?APRS?",
		"}Y>APRS,TCPIP,Z*:>from the net", "}Y>APRS,Z*:>from another radio", "not APRS at all",
	}
	random := channel.Seeded(1)
	for len(trials) < 200 {
		source, text := fmt.Sprintf("S%d-%d", len(trials), 1+random.IntN(15)), texts[random.IntN(len(texts))]
		if strings.HasPrefix(text, "}") {
			text += source
		}
		trials = append(trials, trial{line: source + ">APRS" + paths[len(trials)%len(paths)] + ":" + text})
		if len(trials) < 200 && random.IntN(6) == 0 {
			trials = append(trials, trial{line: source + ">APRS,C*,WIDE2-1:" + text})
		}
	}
	return trials
}

// A contestant is a program that is a digipeater and an IGate at 9600 Bd.
type contestant struct {
	hears  *os.File
	server *aprsis.Server
	sent   Screen // monitor lines
}

var fastPacket = modem.Settings{Mode: modem.G3RUH9600}

func (c *contestant) Char(modem.Char) {}

func (c *contestant) Frame(frame modem.Frame) { fmt.Fprintln(&c.sent, ax25.Monitor(frame.Data)) }

// monitor decodes what it sends. The pipe carries nothing between transmissions, so a pause stands for silence.
func (c *contestant) monitor(sends *os.File) {
	receiver, block := Must(packet.NewReceiver(fastPacket, 48000)), make([]byte, 1<<16)
	for {
		count, err := sends.Read(block)
		if err != nil {
			return
		}
		samples := make([]float32, count/2)
		for i := range samples {
			samples[i] = float32(int16(binary.LittleEndian.Uint16(block[2*i:]))) / (1 << 15)
		}
		receiver.Receive(samples, c)
	}
}

func (c *contestant) hear(lines ...string) {
	for _, line := range lines {
		Must(c.hears.Write(burstOf(fastPacket, line)))
	}
}

// burstOf is the audio of one frame, and a little silence.
func burstOf(settings modem.Settings, line string) []byte {
	sender := Must(packet.NewTransmitter(settings, 48000))
	lead := time.Duration(400 / settings.WithDefaults().Baud * float64(time.Second))
	var audio bytes.Buffer
	for _, sample := range sender.End(sender.Frame(sender.Begin(nil, lead), Must(ax25.ParseMonitor(line))), lead/8) {
		audio.Write(binary.LittleEndian.AppendUint16(nil, uint16(int16(sample*8000))))
	}
	return append(audio.Bytes(), Silence(lead)...)
}

// settle waits until all that was heard so far has gone to the air and the net.
func (c *contestant) settle(t *testing.T, mark string) {
	t.Helper()
	c.hear("MARK>APRS,WIDE1-1:>" + mark)
	c.sent.Await(t, ":>"+mark+"\n")
	Eventually(t, "the IGate", func() bool { return strings.Contains(strings.Join(c.server.Lines(), ""), ":>"+mark+"\r") })
}

// play returns what the program sent to the air and to the net.
func (c *contestant) play(t *testing.T, trials []trial, fromNet []string) (air, net []string) {
	Eventually(t, "the IGate to begin", func() bool { // Dire Wolf does not say when
		c.hear("MARK>APRS:>ready?")
		return len(c.server.Lines()) > 0
	})
	for batch := range slices.Chunk(trials, 50) { // Dire Wolf drops frames if 100 are waiting
		for _, trial := range batch {
			c.hear(trial.line)
		}
		c.settle(t, batch[0].line[:2]+fmt.Sprint(len(c.server.Lines())))
	}
	c.hear("NEAR>APRS:>here", "ROUND>APRS,A*:>one hop away", "AWAY>APRS,A,B*:>two hops away")
	c.settle(t, "heard")
	for _, line := range fromNet {
		c.server.Send(line)
	}
	c.sent.Await(t, "the last")
	isMark := func(line string) bool { return strings.HasPrefix(line, "MARK>") }
	ownAddress := strings.NewReplacer(">APDW16", ">APZ", ">APZMKS", ">APZ")
	return slices.DeleteFunc(strings.Split(ownAddress.Replace(c.sent.String()), "\n"), isMark), slices.DeleteFunc(c.server.Lines(), isMark)
}

func TestDigipeaterAndIGateSendWhatDireWolfDoes(t *testing.T) {
	t.Parallel()
	if peer.Need(t, "direwolf"); ranInOwnNetwork(t) {
		return
	}
	ours, theirs := &contestant{server: Must(aprsis.Listen(t.Context(), nil))}, &contestant{server: Must(aprsis.Listen(t.Context(), nil))}
	direWolf := StartDireWolf(t, 9600, "TXDELAY 3", "TXTAIL 3", "DIGIPEAT 0 0 ^HILL$ ^WIDE[1-7]-[1-7]$",
		"IGSERVER "+theirs.server.Address, "IGLOGIN N0CALL-9 "+aprsis.Passcode, "IGTXVIA 0 WIDE1-1")
	tnc, onAir := startOnAir(t, "--mode g3ruh9600 --kiss tcp:0 --mycall N0CALL-9 --digipeat wide --alias HILL --igate-send on --igate-path WIDE1-1"+
		" --passcode "+aprsis.Passcode+" --igate "+ours.server.Address)
	setUp := Connect(t, tnc.Ports[0])
	setUp.Send(KISS(kiss.TXDelay, "\x03") + KISS(kiss.FullDuplex, "\x01")) // as Dire Wolf is
	setUp.AwaitService(t)
	ours.hears, theirs.hears = onAir.hears, direWolf.hears
	go ours.monitor(onAir.sends)
	go theirs.monitor(direWolf.sends)

	trials, fromNet := aprsTrials(), []string{
		"FAR>APRS,TCPIP*,qAC,T2:!4903.50N/07201.75W-before any message",
		"FAR>APRS,TCPIP*,qAC,T2::NEAR     :hello{1",
		"FAR>APRS,TCPIP*,qAC,T2:!4903.50N/07201.75W-the next position",
		"FAR>APRS,TCPIP*,qAC,T2:!4903.50N/07201.75W-a later one",
		"OTHER>APRS,WIDE2-1,qAR,GATE::ROUND    :ack7",
		"OTHER>APRS,TCPIP*,qAC,T2::AWAY     :out of reach",
		"OTHER>APRS,TCPIP*,qAC,T2::NOBODY   :never heard",
		"OTHER>APRS,TCPXX*,qAX,T2::NEAR     :unverified",
		"OTHER>APRS,NOGATE,qAR,GATE::NEAR     :forbidden",
		"NEAR>APRS,qAR,GATE::ROUND    :between neighbours",
		"OTHER>APRS,TCPIP*,qAC,T2::NEAR     :the last",
	}
	ourAir, ourNet := ours.play(t, trials, fromNet)
	theirAir, theirNet := theirs.play(t, trials, fromNet)
	t.Logf("we sent %d frames and %d lines, and Dire Wolf %d and %d", len(ourAir)-1, len(ourNet), len(theirAir)-1, len(theirNet))
	for _, trial := range trials {
		if trial.onlyTheirs == "" {
			continue
		}
		at := slices.Index(theirAir, trial.onlyTheirs)
		if at < 0 {
			t.Fatalf("Dire Wolf did not send %s, so this is wrong: %s", trial.onlyTheirs, trial.why)
		}
		theirAir = slices.Delete(theirAir, at, at+1)
	}
	wantSameLines(t, ourAir, theirAir)
	wantSameLines(t, ourNet, theirNet)
	if strings.Contains(tnc.Messages.String()+tnc.Output.String(), aprsis.Passcode) {
		t.Error("the passcode is shown")
	}
}

func wantSameLines(t *testing.T, ours, theirs []string) {
	t.Helper()
	for i := range max(len(ours), len(theirs)) {
		if i >= min(len(ours), len(theirs)) || ours[i] != theirs[i] {
			t.Fatalf("from line %d on, we sent %q\nand Dire Wolf %q", i, ours[i:min(i+3, len(ours))], theirs[i:min(i+3, len(theirs))])
		}
	}
}
