package xmlrpc

import (
	"regexp"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/station"
	"markspace/internal/station/stationtest"
	"markspace/modem"
)

// wantOnAir matches all that the radio has done, as stationtest.Air tells it.
func (l logger) wantOnAir(pattern string) {
	l.t.Helper()
	if story := l.Air.Story.String(); !regexp.MustCompile("^" + pattern + "$").MatchString(story) {
		l.t.Errorf("the radio did %.200q, want %s", story, pattern)
	}
}

func (l logger) send(text string) {
	l.t.Helper()
	l.want("", "text.add_tx", text)
	l.want("", "main.tx")
}

// poll asks for the state each second, as a living logger does.
func (l logger) poll(length time.Duration) {
	for range length / time.Second {
		time.Sleep(time.Second)
		synctest.Wait() // a character may end at this very instant, and the radio goes first
		l.call("main.get_trx_state")
	}
}

func TestTextWaitsForTxAndEndsAtTheCaret(t *testing.T) {
	run(t, modem.PSK31, func(l logger) {
		l.call("text.add_tx", "CQ\n2^^r ^x")
		l.call("text.add_tx", "^rLOST")
		l.poll(5 * time.Second)
		l.wantOnAir("")
		l.call("main.tx")
		l.want("TX", "main.get_trx_state")
		l.call("main.tx") // which must not begin another over
		l.poll(5 * time.Second)
		l.want("rx", "main.get_trx_status")
		l.wantOnAir(`\[CQ\r\n2\^r \^x]`)
	})
}

func TestTextCanBeTypedWhileSending(t *testing.T) {
	run(t, modem.RTTY, func(l logger) {
		l.call("main.tx")
		l.poll(30 * time.Second)
		l.call("text.add_tx_bytes", []byte("N\xd8^"))
		l.call("text.add_tx", "R")
		l.call("text.add_tx", "NEXT^r")
		l.poll(5 * time.Second)
		l.wantOnAir(`\[~+NØ~*]`)
		l.call("main.tx")
		l.poll(5 * time.Second)
		l.wantOnAir(`\[~+NØ~*]\[NEXT]`)
	})
}

func TestAnOverGoesOnAfterRetuning(t *testing.T) {
	run(t, modem.RTTY, func(l logger) {
		l.send("A")
		for _, hz := range []int{1000, 1500} {
			l.call("modem.set_carrier", hz)
			l.call("text.add_tx", "B")
			l.poll(5 * time.Second)
			l.want("TX", "main.get_trx_state")
		}
		time.Sleep(goneAfter + 2*watchEvery) // the logger has died
		l.want("RX", "main.get_trx_state")
		l.wantOnAir(`\[A]\[B~+]\[B~+]`)
	})
}

func TestEachWayOfStoppingUnkeysAndDropsTheRest(t *testing.T) {
	for _, ending := range []string{"", "^r"} {
		for name, stop := range map[string]func(logger){
			"rx":      func(l logger) { l.call("main.rx") },
			"abort":   func(l logger) { l.call("main.abort") },
			"rx_only": func(l logger) { l.call("main.rx_only"); l.wantFault("main.rx_tx", "main.tx"); l.call("main.rx_tx") },
			"clear":   func(l logger) { l.call("text.clear_tx"); l.call("main.rx") },
			"Stop":    func(l logger) { l.Abort(); l.send("AT ONCE") },
		} {
			t.Run(name+ending, func(t *testing.T) {
				run(t, modem.RTTY, func(l logger) {
					l.send(strings.Repeat("A", 100) + ending)
					l.poll(time.Second)
					stop(l)
					l.poll(time.Second)
					l.want("RX", "main.get_trx_state")
					l.poll(station.WriterPause)
					l.send("B^r")
					l.poll(5 * time.Second)
					l.wantOnAir(`\[A{1,10}]?\[B]`)
				})
			})
		}
	}
}

func TestOversThatWaitAreDroppedToo(t *testing.T) {
	run(t, modem.RTTY, func(l logger) {
		for range 20 {
			l.send("AAAAAAAAAAAAAAAAAAAA^r")
		}
		l.poll(time.Second)
		l.call("main.rx")
		l.poll(time.Minute)
		l.wantOnAir(`\[A+`)
	})
}

func TestAnotherClientsTextIsLeftAlone(t *testing.T) {
	run(t, modem.RTTY, func(l logger) {
		if err := l.SendText(l.t.Context(), "FROM A TERMINAL"); err != nil {
			l.t.Fatal(err)
		}
		l.poll(time.Second)
		l.want("TX", "main.get_trx_state")
		l.call("main.rx")
		l.call("text.clear_tx")
		l.poll(10 * time.Second)
		l.wantOnAir(`\[FROM A TERMINAL~+]`)
	})
}

func TestALoggerThatDiesDoesNotLeaveTheRadioKeyed(t *testing.T) {
	const textTime, margin = 200 * stationtest.CharTime, 2 * watchEvery
	for name, c := range map[string]struct {
		wait func(logger, time.Duration)
		idle time.Duration
	}{
		"alone":               {func(_ logger, length time.Duration) { time.Sleep(length) }, goneAfter},
		"while another polls": {logger.poll, longestIdle},
	} {
		t.Run(name, func(t *testing.T) {
			run(t, modem.RTTY, func(l logger) {
				l.send(strings.Repeat("A", 200))
				c.wait(l, textTime+c.idle-margin)
				l.wantOnAir(`\[A{200}~+`)
				c.wait(l, 2*margin)
				l.wantOnAir(`\[A{200}~+]`)
				if l.Status().Keyed || strings.Count(l.Log.String(), "left the radio keyed") != 1 {
					l.t.Errorf("keyed is %v, and the log has:\n%s", l.Status().Keyed, l.Log)
				}
			})
		})
	}
}

func TestTheTextToSendIsBounded(t *testing.T) {
	run(t, modem.RTTY, func(l logger) {
		l.want("", "text.add_tx", strings.Repeat("A", maxTypedBytes))
		l.wantFault("64 KiB", "text.add_tx", "A")
		l.want("", "main.tx")
		l.wantFault("64 KiB", "text.add_tx", strings.Repeat("A", 100))
		l.call("main.rx")
		l.poll(time.Second)

		l.call("text.add_tx", strings.Repeat("\n", maxTypedBytes)) // which is twice as much with its returns
		l.wantFault("64 KiB", "main.tx")
		l.poll(5 * time.Second)
		l.want("RX", "main.get_trx_state")
	})
}

func TestWhatCannotBeSentIsRefusedAndDropped(t *testing.T) {
	run(t, modem.RTTY, func(l logger) { l.wantFault("--out", "main.tx") }, func(c *station.RadioConfig, _ *stationtest.Air) { c.Transmitter = nil })
	for _, mode := range []modem.Mode{modem.Auto, modem.NAVTEX, modem.AFSK1200} {
		run(t, mode, func(l logger) {
			l.call("text.add_tx", "STALE")
			l.wantFault("", "main.tx")
			l.want("RX", "main.get_trx_state")
			l.call("modem.set_by_name", "CW")
			l.send("K\n^r")
			l.poll(5 * time.Second)
			l.wantOnAir(`\[K\n]`)
		})
	}
}
