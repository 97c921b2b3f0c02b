//go:build linux

package e2e

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/host/port"
	"markspace/internal/testkit/aprsis"
	"markspace/internal/testkit/modemtest"
	"markspace/kiss"
	"markspace/modem"
	"markspace/modem/rtty"
)

// marathonSettings are an IGate and digipeater, a TNC on the same input, and a teleprinter on another.
const marathonSettings = `
mycall = "N0CALL-10"
in = "-"
rate = %d
format = "json"
kiss = ["pty:steady", "tcp:0", "pty:kiss", "tcp:0"]
agwpe = "tcp:0"

[[radio]]
mode = "afsk1200"
out = "/dev/null"
text = ["tcp:0", "pty:text"]
ded = "pty:ded"
digipeat = "wide"
igate = "%s"
passcode = %s
igate-send = "on"
position = "49.06, -72.03"
beacon = "10m"

[[radio]]
mode = "afsk1200"
command = "pty:command"

[[radio]]
mode = "rtty"
in = "hf"
text = "tcp:0"
xmlrpc = "0"
`

const (
	marathonPorts = 11
	// In each lap the packet radios hear one numbered frame, and then noise. Some laps have a numbered over of RTTY.
	lapTime     = 15 * time.Second
	lapsPerOver = 8
	// timeTolerance allows for the frames' lengths, which vary with bit stuffing.
	timeTolerance = 0.05 // seconds
)

// A marathon is a station of three radios with steady readers, who must miss
// nothing: KISS on TCP and on a pty, standard output, and a server of APRS-IS.
type marathon struct {
	*TNC
	server   *aprsis.Server
	hf       *os.File    // the teleprinter's input
	pestered []port.Spec // the ports of no steady reader
	noise    []byte      // a lap of it
	laps     int         // played so far

	// These count what each reader has had from each radio.
	overKISS [2][2]atomic.Int64
	reported [3]atomic.Int64
	gated    atomic.Int64
}

func startMarathon(t *testing.T) *marathon {
	m := &marathon{noise: make([]byte, 2*int(lapTime.Seconds())**endureRate)}
	m.server = Must(aprsis.Listen(t.Context(), m.takeGated))
	folder := t.TempDir()
	settings, hf := filepath.Join(folder, "markspace.toml"), filepath.Join(folder, "hf")
	Must(0, syscall.Mkfifo(hf, 0o600))
	m.hf = Must(os.OpenFile(hf, os.O_RDWR, 0))
	t.Cleanup(func() { m.hf.Close() })
	Must(0, os.WriteFile(settings, fmt.Appendf(nil, marathonSettings, *endureRate, m.server.Address, aprsis.Passcode), 0o600))
	command := Markspace("run --config", settings)
	command.Dir, command.Env = folder, append(PrivateEnv(t.TempDir()), "GOTRACEBACK=all")
	report, stdout := Pipe(t)
	command.Stdout = stdout
	m.TNC = StartTNC(t, command)
	m.Messages.Await(t, "IGate: logged in")
	Eventually(t, "the ports", func() bool { m.findPorts(); return len(m.Ports) == marathonPorts })

	for i, spec := range m.Ports {
		if filepath.Base(spec.Address) == "steady" {
			m.readKISS(&m.overKISS[0], spec)
			m.readKISS(&m.overKISS[1], m.Ports[i+1])
			m.pestered = slices.Concat(m.Ports[:i], m.Ports[i+2:])
		}
	}
	go m.readReport(json.NewDecoder(report))
	return m
}

// beacon is from a new station each time, so that every table of stations overflows.
func beacon(lap int64) string {
	return fmt.Sprintf("T%05d>APRS,WIDE1-1:!4903.50N/07201.75W-%09d", lap%100_000, lap)
}

func overOf(number int64) string { return fmt.Sprintf("NR %07d K", number) }

// play sends more laps, and waits until each reader has them all.
func (m *marathon) play(laps int) {
	random := rand.NewChaCha8([32]byte{byte(m.laps)})
	Must(random.Read(m.noise))
	for i := 1; i < len(m.noise); i += 2 {
		m.noise[i] = byte(int8(m.noise[i]) >> 3)
	}
	hear := func(input io.Writer, signal []byte) {
		Must(input.Write(signal))
		Must(input.Write(m.noise[len(signal):]))
	}
	teleprinter := Must(rtty.NewTransmitter(modem.Settings{Mode: modem.RTTY}, *endureRate))
	for range laps {
		lap := int64(m.laps)
		hear(m.Input, burst(modem.AFSK1200, *endureRate, frameOf(beacon(lap))))
		var over []float32
		if lap%lapsPerOver == 0 {
			over = modemtest.Send(teleprinter, time.Second/2, "RYRY "+overOf(lap/lapsPerOver)+" ")
		}
		hear(m.hf, halfScale(over))
		m.server.Send(fmt.Sprintf("N1CALL>APRS,TCPIP*,qAC,STANDIN::T%05d   :hello{%d", max(0, lap-100)%100_000, lap%1000))
		if m.laps++; m.t.Failed() {
			m.t.FailNow()
		}
	}
	for name, count := range map[string]*atomic.Int64{
		"radio 0 on the pty": &m.overKISS[0][0], "radio 1 on the pty": &m.overKISS[0][1], "radio 0 on TCP": &m.overKISS[1][0], "radio 1 on TCP": &m.overKISS[1][1],
		"radio 0 as JSON": &m.reported[0], "radio 1 as JSON": &m.reported[1], "radio 0 on the net": &m.gated,
	} {
		Eventually(m.t, "all of "+name, func() bool { return count.Load() == int64(m.laps) })
	}
	Eventually(m.t, "every over", func() bool { return m.reported[2].Load() == int64(m.laps+lapsPerOver-1)/lapsPerOver })
}

// heard checks that a line is the next in number, and counts it.
func (m *marathon) heard(count *atomic.Int64, line string, of func(number int64) string) {
	if want := of(count.Add(1) - 1); line != want {
		m.t.Errorf("read %s in place of %s", line, want)
	}
}

func (m *marathon) takeGated(line string) {
	if !strings.HasPrefix(line, "N0CALL-10>") { // our own beacon
		m.heard(&m.gated, strings.Replace(strings.TrimSpace(line), ",qAR,N0CALL-10", "", 1), beacon)
	}
}

func (m *marathon) readKISS(counts *[2]atomic.Int64, spec port.Spec) {
	conn := Must(Dial(spec))
	m.t.Cleanup(func() { conn.Close() })
	Must(io.WriteString(conn, KISS(kiss.Hardware, "TNC:")))
	Must(conn.Read(make([]byte, 1))) // it is being served
	go func() {
		var decoder kiss.Decoder
		stream := bufio.NewReader(conn)
		for b, err := stream.ReadByte(); err == nil; b, err = stream.ReadByte() {
			if frame, _ := decoder.Decode(b); frame != nil {
				m.heard(&counts[frame.Port], ax25.Monitor(frame.Data), beacon)
			}
		}
	}()
}

func (m *marathon) readReport(report *json.Decoder) {
	over := regexp.MustCompile(`NR \d{7} K$`)
	var first [2]float64
	var copied string // the teleprinter's last few characters
	for {
		var event struct {
			Time          float64
			Radio         int
			Monitor, Text string
		}
		if report.Decode(&event) != nil {
			return
		}
		count := &m.reported[event.Radio]
		if event.Monitor == "" {
			copied = copied[max(0, len(copied)-len(overOf(0))):] + event.Text
			if found := over.FindString(copied); found != "" {
				m.heard(count, found, overOf)
			}
			continue
		}
		if count.Load() == 0 {
			first[event.Radio] = event.Time
		}
		if want := first[event.Radio] + float64(count.Load())*lapTime.Seconds(); math.Abs(event.Time-want) > timeTolerance {
			m.t.Errorf("%s has the time %.3f, not %.3f", event.Monitor, event.Time, want)
		}
		m.heard(count, event.Monitor, beacon)
	}
}
