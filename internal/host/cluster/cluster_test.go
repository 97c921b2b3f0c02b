package cluster

import (
	"context"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/host/hosttest"
	"markspace/internal/station/skim"
	"markspace/internal/station/spots"
	"markspace/internal/station/stationtest"
	"markspace/modem"
)

var sample = spots.Spot{Call: "N0CAL", Hz: 14_025_040, Mode: modem.CW, SNR: 14.2, WPM: 21.8}

const (
	question = "This is markspace, with the stations that it hears calling CQ.\r\nPlease enter your call: "
	prompt   = "N1CALL de N0CALL-# >\r\n"
	welcome  = question + "\r\nHello N1CALL. " + help + "\r\n" + prompt
)

// lineAt is the sample's line. Simulated time begins at midnight.
func lineAt(clock string) string {
	return "DX de N0CALL-#:  14025.0  N0CAL        CW 14 dB 22 WPM CQ             " + clock + "Z\r\n"
}

// run gives a test a server, and a way to have the sample spotted.
func run(t *testing.T, test func(b hosttest.Bench, serve hosttest.Protocol, spot func())) {
	hosttest.Run(t, modem.CW, func(b hosttest.Bench) {
		server := New(b.Station, "", b.Radio.Log())
		go func() { _ = server.Run(context.Background()) }() // it ends with the station
		serve := func(ctx context.Context, conn io.ReadWriteCloser, _ *stationtest.Rig) { server.Serve(ctx, conn) }
		test(b, serve, func() {
			b.Input.Sink.(skim.Sink).Report(skim.Report{Spot: &sample, OnAir: true})
			synctest.Wait()
		})
	})
}

func TestALoggerGetsTheSpotsThatItMissedAndThenTheNewOnes(t *testing.T) {
	run(t, func(b hosttest.Bench, serve hosttest.Protocol, spot func()) {
		spot()
		time.Sleep(8 * time.Minute)
		spot()
		time.Sleep(3 * time.Minute)
		client := b.Terminal(serve)
		client.Send("n1cx\x7fall\r\x00", "set/name Pat\r\n\r\n")
		spot()
		client.Send("SH/DX 2\n", "show/dx/1\n", "bye\n")
		b.Want("screen", client.Screen.String(), welcome+lineAt("0008")+prompt+lineAt("0011")+
			lineAt("0011")+lineAt("0008")+prompt+lineAt("0011")+prompt+"73\r\n")
		if _, err := client.Write([]byte("x")); err == nil {
			t.Error("the connection outlasts bye")
		}
	})
}

func TestAClientThatNeverLogsInGetsWholeLines(t *testing.T) {
	run(t, func(b hosttest.Bench, serve hosttest.Protocol, spot func()) {
		client := b.Terminal(serve)
		b.HearText("CQ", 0)
		spot()
		spot()
		b.Want("screen", client.Screen.String(), question+"\r\n"+lineAt("0000")+lineAt("0000"))
	})
}

func TestTelnetOptionsAreRefused(t *testing.T) {
	run(t, func(b hosttest.Bench, serve hosttest.Protocol, _ func()) {
		client := b.Terminal(serve)
		client.Send(strings.Split("\xff\xfd\x03N1\xff\xfb\x18\xff\xfc\nCA\xff\xfa\x18bye\r\xff\xff\xff\xf0L\xff\xf1L\r\n", "")...)
		b.Want("screen", client.Screen.String(), question+"\xff\xfc\x03\xff\xfe\x18"+welcome[len(question):])
	})
}

func TestRubbishIsNeverRepeatedNorAnsweredForEver(t *testing.T) {
	run(t, func(b hosttest.Bench, serve hosttest.Protocol, _ func()) {
		client, other := b.Terminal(serve), b.Terminal(serve)
		client.Send("\x1b[2JN1CALL\n", strings.Repeat("x", 100_000)+"\n", strings.Repeat("DX 14025.0 N0CAL\n", 50))
		b.Want("screen", client.Screen.String(), question+"\r\n"+help+"\r\nThat line is longer than the limit of 256 bytes.\r\n"+help+"\r\n")
		b.Want("another's screen", other.Screen.String(), question)
	})
}

func TestOnlyTheLatestSpotsAreKept(t *testing.T) {
	var server Server
	for n := range 2 * keptSpots {
		server.keep(sample, time.Unix(int64(n), 0))
	}
	if kept := server.latest(); len(kept) != keptSpots || kept[0].time.Unix() != keptSpots {
		t.Errorf("%d are kept, from %d on", len(kept), kept[0].time.Unix())
	}
}

// Tlf takes the frequency from column 16 on and the call from column 26, counted
// from 0, and only from a line that has its time in column 70.
func TestLinesKeepTheColumnsThatTlfReads(t *testing.T) {
	shape := regexp.MustCompile(`^DX de [A-Z0-9/#-]+: *[0-9.]+  [ -~]{43} 2359Z\r\n$`)
	for _, spotter := range []string{"", "n0x", "N0CALL-15", "DL2000XYZ", "VP2E/N0CALL/P", "N0\r\né"} {
		for call, want := range map[string]string{"N0X": "N0X", "VP2E/N0CAL/P": "VP2E/N0CAL/P", "VP2E/N0CALL/QRP": "VP2E/N0CALL/", "N0\r\n\xffX": "N0X"} {
			for _, hz := range []float64{136_000, 1_838_150, 28_080_000, 144_050_000} {
				spot := spots.Spot{Call: call, Hz: hz, Mode: modem.QPSK31, SNR: -1e30, Baud: 1e30}
				line := string(appendSpot(nil, spotterName(spotter), spot, time.Unix(-1, 0)))
				kHz, _ := strconv.ParseFloat(strings.TrimSpace(line[16:26]), 64)
				if !shape.MatchString(line) || line[70:] != "2359Z\r\n" || math.Abs(1000*kHz-hz) > 51 || strings.TrimRight(line[26:39], " ") != want {
					t.Errorf("%q", line)
				}
			}
		}
	}
	if line := appendSpot(nil, "N0CALL-#", spots.Spot{Call: "N0X", Hz: 10_368.1e6}, time.Time{}); string(line[15:29]) != " 10368100  N0X" {
		t.Errorf("%q", line)
	}
}

func TestCommentsNameTheModeAndItsSpeed(t *testing.T) {
	for want, spot := range map[string]spots.Spot{
		"RTTY -3 dB 45 BPS CQ":    {Mode: modem.RTTY, SNR: -3, Baud: 45.45},
		"PSK31 0 dB 31 BPS CQ":    {Mode: modem.PSK31, SNR: -0.2, Baud: 31.25},
		"PSK63 9 dB 63 BPS CQ":    {Mode: modem.PSK31, SNR: 9, Baud: 62.5},
		"QPSK125 9 dB 125 BPS CQ": {Mode: modem.QPSK31, SNR: 9, Baud: 125},
	} {
		if got := comment(spot); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
