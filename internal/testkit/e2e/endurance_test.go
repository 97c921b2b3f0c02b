//go:build linux

package e2e

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

var (
	endure       = flag.Bool("endure", false, "run TestEndurance")
	endureLength = flag.Duration("length", 7*24*time.Hour, "of the audio for TestEndurance")
	endureRate   = flag.Int("rate", 8000, "of that audio in Hz; at 8000 a week is more than 2^32 samples")
)

const (
	rounds = 10
	// memorySlack allows for the moods of the garbage collector.
	memorySlack = 10 << 10 // KiB
)

// This keeps the long test in working order between its runs.
func TestAFewLapsOfTheMarathon(t *testing.T) {
	t.Parallel()
	m := startMarathon(t)
	m.play(3)
	m.goroutinesAtDeath()
}

// TestEndurance runs a marathon at full speed, while clients come, go, stall and
// send rubbish, and the IGate's server hangs up. It is not one of the quick tests:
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
		stop := pester(t, m.pestered)
		m.play(int(*endureLength/lapTime) / rounds)
		visits := stop()
		if round%2 == 0 { // no oftener, as the IGate waits twice as long each time
			m.server.HangUp()
			Eventually(t, "the IGate to come back", func() bool { return m.server.Logins() == round/2+2 })
		}
		// That a TCP client has left shows only when there is output for it.
		Eventually(t, "the descriptors to be as at first", func() bool {
			m.play(1)
			return m.descriptors() <= descriptors
		})
		residentKiB := m.residentKiB()
		t.Logf("%v, %.3g samples, %d laps: %d KiB resident after %d more visits",
			time.Duration(m.laps)*lapTime, float64(m.laps)*float64(len(m.noise)/2), m.laps, residentKiB, visits)
		if round < rounds/3 {
			warmKiB = max(warmKiB, residentKiB)
		} else if residentKiB > warmKiB+memorySlack {
			t.Errorf("memory has grown from %d KiB", warmKiB)
		}
	}
	left := m.goroutinesAtDeath()
	digipeated, fromNet := strings.Count(m.Messages.String(), ">APRS,N0CALL-10*:"), strings.Count(m.Messages.String(), ":}N1CALL>")
	t.Logf("%d frames digipeated, %d from the net; %d descriptors; %d goroutines at first, %d at last; %v of processor time",
		digipeated, fromNet, descriptors, goroutines, left, m.ProcessState.UserTime()+m.ProcessState.SystemTime())
	if left > goroutines {
		t.Error("goroutines have leaked")
	}
	if digipeated == 0 || fromNet == 0 {
		t.Error("the digipeater or the IGate has sent nothing")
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

// goroutinesAtDeath counts those that our own code started, in the dump that a trap makes.
func (m *marathon) goroutinesAtDeath() int {
	_ = m.Process.Process.Signal(syscall.SIGTRAP) // if it has died already, there is no dump
	Eventually(m.t, "the dump", m.Ended)
	count := len(regexp.MustCompile(`\ncreated by (markspace|golang|sync|context|time)`).FindAllString(m.Messages.String(), -1))
	if count == 0 {
		m.t.Fatal("no dump of goroutines")
	}
	return count
}
