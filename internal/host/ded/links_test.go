package ded

import (
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestSeveralLinksRunAtOnceInBothDirections(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far, _ := linked(t)
		near.set(0, "U1 Welcome")
		near.set(4, "I N0CALL-4")
		near.set(2, "I N0CALL-2", "C N1CALL")
		near.ask(2, "C N2CALL", "2 CHANNEL ALREADY CONNECTED")
		near.ask(3, "C N1CALL", "2 STATION ALREADY CONNECTED")
		near.ask(1, "I N0CALL-9", "2 NOT WHILE CONNECTED")
		near.ask(0, "X0", "2 NOT WHILE CONNECTED")
		far.set(7, "C N0CALL-4")
		time.Sleep(aWhile)
		near.ask(255, "G", "1 \x03\x05")
		near.ask(0, "Y", "1 4 (3)")
		near.ask(4, "C", "1 N1CALL")
		near.write(1, "to one", ok)
		near.write(2, "to two", ok)
		far.write(7, "\x00\xff", ok)
		far.set(7, "D")

		far.expect(1, "7 to one")
		far.expect(2, "3 (2) CONNECTED to N0CALL-2", "7 to two")
		far.expect(7, "3 (7) CONNECTED to N0CALL-4", "7 Welcome\r", "3 (7) DISCONNECTED fm N0CALL-4")
		near.ask(4, "L", "1 2 1 0 0 0 0")
		near.ask(4, "G0", "7 \x00\xff")
		near.ask(4, "G0", ok)
		near.ask(4, "G1", "3 (4) CONNECTED to N1CALL")
		near.expect(4, "3 (4) DISCONNECTED fm N1CALL")
		near.ask(4, "I", "1 N0CALL")
		near.ask(2, "L", "1 1 0 0 0 0 4")
	})
}

func TestACallerPastYIsToldThatWeAreBusy(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far, _ := linked(t)
		near.set(0, "Y 1")
		far.set(2, "I N1CALL-2", "C N0CALL")
		far.expect(2, "3 (2) BUSY fm N0CALL")
		near.expect(0, "3 CONNECT REQUEST fm N1CALL-2")
	})
}

func TestTheNextCallerDoesNotGetWhatWasMeantForTheLast(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far, _ := linked(t)
		far.set(1, "D")
		time.Sleep(aWhile)
		far.set(2, "I N2CALL", "C N0CALL")
		far.expect(2, "3 (2) CONNECTED to N0CALL")
		near.write(1, "private", "2 CHANNEL NOT CONNECTED")
		near.expect(1, "3 (1) DISCONNECTED fm N1CALL")
		near.expect(2, "3 (2) CONNECTED to N2CALL")
	})
}

func TestLShowsALinkThatFails(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, _, cut := linked(t)
		cut()
		near.set(0, "O 2", "F 4", "N 3")
		near.set(2, "C N2CALL via RELAY")
		for range 5 {
			near.write(1, "lost", ok)
		}
		near.ask(2, "L", "1 0 0 0 0 1 1")
		time.Sleep(2 * aWhile)
		if got := near.request(1, kindCommand, "L"); !strings.HasPrefix(got, "1 0 0 3 2 ") || !strings.HasSuffix(got, " 6") {
			t.Errorf("L is %q", got)
		}
		time.Sleep(5 * time.Minute)
		near.expect(1, "3 (1) LINK FAILURE with N1CALL")
		near.expect(2, "3 (2) LINK FAILURE with N2CALL via RELAY")
	})
}

func TestASecondDEndsALinkAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, _, cut := linked(t)
		cut()
		near.write(1, "lost", ok)
		near.set(1, "D")
		near.ask(1, "G", ok)
		near.set(1, "D")
		near.ask(1, "G", "3 (1) DISCONNECTED fm N1CALL")
	})
}

func TestAHostThatDoesNotPollHoldsTheSenderBackAndLosesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far, _ := linked(t)
		var want []string
		for near.request(0, kindCommand, "@B") != "1 0" {
			data := fmt.Sprintf("%0256d", len(want))
			near.write(1, data, ok)
			if want = append(want, "7 "+data); len(want) == 100 {
				time.Sleep(time.Minute)
			}
		}
		near.write(1, "refused", "2 TNC BUSY - LINE IGNORED")
		if state := near.request(1, kindCommand, "@S"); state != "1 8" && state != "1 11" { // between its polls, or during one
			t.Errorf("the state is %q, which does not say that the other station is busy", state)
		}
		far.ask(1, "L", "1 0 7 0 0 0 13") // busy, and has refused a frame
		near.set(1, "D")
		want = append(want, "3 (1) DISCONNECTED fm N0CALL")
		var got []string
		for more := far.drain(1); len(more) > 0; more = far.drain(1) {
			got = append(got, more...)
		}
		if fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("got %d replies of %d, or wrong ones", len(got), len(want))
		}
	})
}

func TestLinksEndWithTheirHostOnceTheirDataIsThrough(t *testing.T) {
	for name, leave := range map[string]func(*program){
		"it leaves": func(p *program) { p.Close() },
		"it resets": func(p *program) { p.set(0, "QRES") },
	} {
		simulated(t, name, func(t *testing.T) {
			near, far, _ := linked(t)
			near.write(1, "73", ok)
			leave(near)
			far.expect(1, "7 73", "3 (1) DISCONNECTED fm N0CALL")
		})
	}
}

func TestDCDIsHighWhileAnyLinkIsUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far, _ := pair(t)
		far.set(2, "I N1CALL-2")
		for _, step := range []struct {
			channel byte
			command string
			want    bool
		}{{3, "C N2CALL", false}, {1, "C N1CALL", true}, {2, "C N1CALL-2", true}, {1, "D", true}, {2, "D", false}} {
			near.set(step.channel, step.command)
			if time.Sleep(aWhile); near.DCD.Load() != step.want || far.DCD.Load() != step.want {
				t.Errorf("after %+v it is %v here and %v there", step, near.DCD.Load(), far.DCD.Load())
			}
		}
	})
}
