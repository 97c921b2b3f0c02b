//go:build linux

package e2e

import (
	"bufio"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"markspace/internal/ax25"
	"markspace/kiss"
	"markspace/modem"
)

var (
	endure       = flag.Bool("endure", false, "run TestEndurance")
	endureLength = flag.Duration("length", 7*24*time.Hour, "of the audio for TestEndurance")
	endureRate   = flag.Int("rate", 8000, "of that audio in Hz; at 8000 a week is more than 2^32 samples")
	endureMode   = flag.String("mode", "afsk1200", "for that audio: afsk1200 or auto")
)

const (
	beaconEvery = 10 * time.Second
	rounds      = 10

	// timeTolerance allows for the frames' lengths, which vary with bit stuffing.
	timeTolerance = 0.05 // seconds
	// memorySlack allows for the moods of the garbage collector.
	memorySlack = 10 << 10 // KiB
)

// TestEndurance feeds numbered beacons in noise through run at full speed, while
// clients come, go, stall and send rubbish. It is not one of the quick tests:
//
//	go test ./internal/testkit/e2e -run Endurance -v -timeout 0 -endure [-length 2h]
func TestEndurance(t *testing.T) {
	if !*endure {
		t.Skip("long; run it with -endure")
	}
	fresh := startMarathon(t)
	fresh.play(1)
	descriptors, goroutines := fresh.descriptors(), fresh.goroutinesAtDeath()

	m := startMarathon(t)
	var warmKiB int
	for round := range rounds {
		stop := pester(t, slices.Concat(m.Ports[:3], m.Ports[4:]))
		m.play(int(*endureLength/beaconEvery) / rounds)
		visits := stop()
		// That a TCP client has left shows only when there is output for it.
		Eventually(t, "the descriptors to be as at first", func() bool {
			m.play(1)
			return m.descriptors() <= descriptors
		})
		residentKiB := m.residentKiB()
		t.Logf("%v, %.3g samples, %d frames: %d KiB resident after %d more visits",
			time.Duration(m.beacons)*beaconEvery, float64(m.beacons)*float64(len(m.noise)/2), m.beacons, residentKiB, visits)
		if round < rounds/3 {
			warmKiB = max(warmKiB, residentKiB)
		} else if residentKiB > warmKiB+memorySlack {
			t.Errorf("memory has grown from %d KiB", warmKiB)
		}
	}
	left := m.goroutinesAtDeath()
	t.Logf("%d descriptors; %d goroutines at first, %d at last; %v of processor time",
		descriptors, goroutines, left, m.ProcessState.UserTime()+m.ProcessState.SystemTime())
	if left > goroutines {
		t.Error("goroutines have leaked")
	}
}

// A marathon is a TNC with three steady readers: on TCP, a pty and standard output.
type marathon struct {
	*TNC
	noise   []byte // between one beacon and the next
	beacons int    // played so far
	read    [3]atomic.Int64
}

func startMarathon(t *testing.T) *marathon {
	command := Markspace("run --in - --out /dev/null --format json --text tcp:0 --text pty:text --kiss pty:kiss --kiss pty:steady --kiss tcp:0",
		"--mode", *endureMode, "--rate", fmt.Sprint(*endureRate))
	command.Env = append(PrivateEnv(t.TempDir()), "GOTRACEBACK=all")
	report, stdout := Pipe(t)
	command.Stdout = stdout
	m := &marathon{TNC: StartTNC(t, command), noise: make([]byte, 2*int(beaconEvery.Seconds())**endureRate)}

	for i, spec := range m.Ports[3:] {
		conn := Must(Dial(spec))
		t.Cleanup(func() { conn.Close() })
		Must(io.WriteString(conn, KISS(kiss.Hardware, "TNC:")))
		Must(conn.Read(make([]byte, 1))) // it is being served
		go m.readKISS(&m.read[i], bufio.NewReader(conn))
	}
	go m.readReport(&m.read[2], json.NewDecoder(report))
	return m
}

func beacon(number int64) string { return fmt.Sprintf("N0CALL>APRS:>%09d", number) }

// play sends more beacons, and waits until each reader has them all.
func (m *marathon) play(beacons int) {
	random := rand.NewChaCha8([32]byte{byte(m.beacons)})
	Must(random.Read(m.noise))
	for i := 1; i < len(m.noise); i += 2 {
		m.noise[i] = byte(int8(m.noise[i]) >> 3)
	}
	for range beacons {
		audio := burst(modem.AFSK1200, *endureRate, frameOf(beacon(int64(m.beacons))))
		Must(m.Input.Write(audio))
		Must(m.Input.Write(m.noise[len(audio):]))
		if m.beacons++; m.t.Failed() {
			m.t.FailNow()
		}
	}
	for i := range m.read {
		Eventually(m.t, "every frame", func() bool { return m.read[i].Load() == int64(m.beacons) })
	}
}

// heard checks that a frame is the next beacon, and counts it.
func (m *marathon) heard(count *atomic.Int64, line string) {
	if want := beacon(count.Add(1) - 1); line != want {
		m.t.Errorf("read %s in place of %s", line, want)
	}
}

func (m *marathon) readKISS(count *atomic.Int64, port io.ByteReader) {
	var decoder kiss.Decoder
	for b, err := port.ReadByte(); err == nil; b, err = port.ReadByte() {
		if frame, _ := decoder.Decode(b); frame != nil {
			m.heard(count, ax25.Monitor(frame.Data))
		}
	}
}

func (m *marathon) readReport(count *atomic.Int64, report *json.Decoder) {
	var first float64
	var event struct {
		Time    float64
		Monitor string
	}
	for report.Decode(&event) == nil {
		if count.Load() == 0 {
			first = event.Time
		}
		if want := first + float64(count.Load())*beaconEvery.Seconds(); math.Abs(event.Time-want) > timeTolerance {
			m.t.Errorf("%s has the time %.3f, not %.3f", event.Monitor, event.Time, want)
		}
		m.heard(count, event.Monitor)
	}
}

func (m *marathon) proc(name string) string {
	return fmt.Sprintf("/proc/%d/%s", m.Process.Process.Pid, name)
}

func (m *marathon) descriptors() int { return len(Must(os.ReadDir(m.proc("fd")))) }

func (m *marathon) residentKiB() int {
	_, rest, _ := strings.Cut(string(Must(os.ReadFile(m.proc("status")))), "VmRSS:")
	return Must(strconv.Atoi(strings.Fields(rest)[0]))
}

// goroutinesAtDeath counts those that our own code started, in the dump of an abort.
func (m *marathon) goroutinesAtDeath() int {
	_ = m.Process.Process.Signal(syscall.SIGABRT) // if it has died already, there is no dump
	Eventually(m.t, "the dump", m.Ended)
	count := len(regexp.MustCompile(`\ncreated by (markspace|golang|sync|context|time)`).FindAllString(m.Messages.String(), -1))
	if count == 0 {
		m.t.Fatal("no dump of goroutines")
	}
	return count
}
