package ded

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// resynchronise sends fillers until one is answered, as the guide tells a host to.
func (p *program) resynchronise() (fillers int, reply string) {
	p.t.Helper()
	p.Receive(time.Second)
	for fillers = 1; fillers <= headerBytes+maxDataBytes; fillers++ {
		if _, replies, _ := splitReplies(p.say(filler)); len(replies) > 0 {
			return fillers, replies[0]
		}
	}
	p.t.Fatal("the fillers are never answered")
	return 0, ""
}

func TestAHostFindsItsStepAgainAndItsLinkIsUntouched(t *testing.T) {
	for name, c := range map[string]struct {
		sent    string
		fillers int
	}{
		"in step":               {"", 5},
		"a stray byte":          {"\x01", 4},
		"data cut short":        {"\x01\x00\xffhello", 251},
		"unproto cut short":     {"\x00\x00\x09hello", 5},
		"a command cut short":   {"\x01\x01\x09D", 9},
		"a line for a terminal": {"\x18\x1bJHOST\r\x1bMN\r", 66},
	} {
		simulated(t, name, func(t *testing.T) {
			near, far, _ := linked(t)
			far.set(0, "M UC")
			near.Send(c.sent)
			if fillers, reply := near.resynchronise(); fillers != c.fillers || reply != "2 INVALID COMMAND: ?" {
				t.Errorf("%q after %d fillers", reply, fillers)
			}
			near.write(1, "\x01\x01", ok)
			far.expect(1, "7 \x01\x01")
			far.expect(0)
		})
	}
}

func TestTheFillersOfAHastyHostAreNotSent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far, _ := linked(t)
		said := near.say("\x01\x00\x0fhello")
		for range 11 {
			said += near.say(filler)
		}
		if said != string(garbled.bytes(1)) {
			t.Errorf("the fillers are answered with %q", said)
		}
		far.expect(1)
	})
}

func TestDataThatOverrunsItsLengthIsNotSent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far, _ := linked(t)
		if said := near.say("\x01\x00\x01hello"); said != string(garbled.bytes(1)) {
			t.Errorf("it is answered with %q", said)
		}
		near.resynchronise()
		near.say(framed(1, kindData, "one") + framed(1, kindData, "two") + framed(allChannels, kindCommand, "G"))
		far.expect(1, "7 one", "7 two")
	})
}

func TestLaterRequestsAreNotSentAsTheRestOfAFalseLength(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far, _ := linked(t)
		near.Send("\x01\x00\x05hi")
		time.Sleep(aWhile)
		near.ask(1, "G", "2 INVALID COMMAND: ?")
		far.expect(1)
	})
}

func TestARequestMayComeSlowly(t *testing.T) {
	data := "slow" + strings.Repeat(filler, 100)
	for _, byteTime := range []time.Duration{time.Second / 120, time.Second / 30, time.Second} {
		simulated(t, byteTime.String(), func(t *testing.T) {
			near, far, _ := linked(t)
			for _, next := range []byte(framed(1, kindData, data)) {
				time.Sleep(byteTime)
				near.Send(string([]byte{next}))
			}
			near.Receive(moment)
			far.expect(1, "7 "+data)
		})
	}
}

func TestNoiseLeavesLinksAndOtherClientsAlone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, far, _ := linked(t)
		other := near.another("N0CALL-1").enterHostMode()
		other.set(1, "C N1CALL")
		far.set(0, "M UC")
		noise := make([]byte, 100_000)
		_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
		near.Send(framed(1, 7, "?") + framed(1, kindData, "by chance") + framed(0, kindData, "likewise") + string(noise))
		said, _ := near.Receive(time.Second)
		if _, replies, whole := splitReplies(said); !whole || strings.Count(fmt.Sprint(replies), "2 INVALID") != len(replies) {
			t.Errorf("the noise is answered with %.200q", said)
		}
		near.resynchronise()
		near.write(1, "one", ok)
		other.write(1, "two", ok)
		far.expect(1, "7 one")
		far.expect(2, "3 (2) CONNECTED to N0CALL-1", "7 two")
		far.expect(0)
	})
}

// FuzzHostMode wants each request answered once, on its channel and in good
// form, and that the way back into step works after anything.
func FuzzHostMode(f *testing.F) {
	f.Add([]byte(framed(1, 1, "C N1CALL v A,B") + framed(1, 0, "hi") + framed(1, 1, "L") + framed(1, 1, "D") + framed(255, 1, "G") + framed(1, 1, "G1")))
	f.Add([]byte(framed(0, 1, "M IUSC -A") + framed(0, 1, "U1 hi") + framed(0, 1, "U") + framed(0, 1, "@T2 5") + framed(0, 0, "cq") + framed(0, 1, "@B")))
	f.Add([]byte(framed(0, 1, "K 1") + framed(0, 1, "K") + framed(0, 1, "F300") + framed(9, 1, "I A-1") + "\x01\x00\xffshort"))
	f.Fuzz(func(t *testing.T, input []byte) {
		if upper := strings.ToUpper(string(input)); len(input) > 4096 || strings.Contains(upper, "JHOST") || strings.Contains(upper, "QRES") {
			t.Skip("FuzzTerminalMode takes what may leave host mode")
		}
		var asked []byte
		for rest := input; len(rest) > headerBytes && len(rest) > headerBytes+int(rest[2]); rest = rest[headerBytes+int(rest[2])+1:] {
			asked = append(asked, rest[0])
		}
		synctest.Test(t, func(t *testing.T) {
			p := start(t, "N0CALL")
			said := p.say(string(input))
			if answered, _, whole := splitReplies(said); !whole || string(answered) != string(asked) {
				t.Fatalf("requests on channels %v are answered with %q", asked, said)
			}
			if _, reply := p.resynchronise(); reply[0] != '2' {
				t.Errorf("the fillers are answered with %q", reply)
			}
			p.ask(0, "JHOST", "1 1")
		})
	})
}
