package link

import (
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"markspace/internal/ax25"
	"markspace/modem"
)

// A dialogue plays bob by hand against alice's Mux.
type dialogue struct {
	*node
	t    *testing.T
	now  time.Time
	link *Link
}

func newDialogue(t *testing.T) *dialogue {
	channel, a, _ := newAir(1)
	return &dialogue{node: a, t: t, now: channel.now}
}

// hear takes a frame written as "I S0 R1 P =text". It is a command unless it has
// F or "response"; "old" marks it as version 1, and "via" is through a digipeater.
// A + after the kind is modulo 128. An XID may name one of the offers.
func (d *dialogue) hear(text string) {
	text, info, _ := strings.Cut(text, " =")
	words := strings.Fields(text)
	frame := ax25.Frame{From: bob, To: alice, PID: ax25.NoLayer3, Info: []byte(info)}
	if words[0], frame.Extended = strings.CutSuffix(words[0], "+"); words[0] == "XID" && info != "" {
		frame.Info = offers[info].Bytes()
	} else if strings.HasPrefix(info, "<0x") {
		frame.PID, frame.Info = ax25.SegmentPID, ax25.Unescape(info)
	}
	for frame.Kind.String() != words[0] {
		frame.Kind++
	}
	for _, word := range words[1:] {
		switch word[0] {
		case 'S':
			frame.NS = numbersOf(word)[0]
		case 'R':
			frame.NR, frame.MoreNR = numbersOf(word)[0], numbersOf(word)[1:]
		case 'v':
			frame.Via = []ax25.Hop{{Address: relay, Used: true}}
		}
		frame.Poll = frame.Poll || word == "P" || word == "F"
		frame.Response = frame.Response || word == "F" || word == "response"
	}
	data := frame.Bytes()
	if slices.Contains(words, "old") {
		data = asVersion1(data)
	}
	d.Receive(modem.Frame{Data: data})
}

func numbersOf(word string) (numbers []uint8) {
	for text := range strings.SplitSeq(word[1:], ",") {
		number, _ := strconv.Atoi(text)
		numbers = append(numbers, uint8(number))
	}
	return numbers
}

// wait returns what alice sends meanwhile, in the same form.
func (d *dialogue) wait(length time.Duration) string {
	var said []string
	for end := d.now.Add(length); d.now.Before(end); d.now = d.now.Add(step) {
		d.Tick(d.now, Channel{})
		for _, sent := range d.queue {
			sent.done()
			frame, _ := ax25.Parse(sent.data)
			text := frame.Summary()
			if frame.Extended {
				text = strings.Replace(text, " ", "+ ", 1)
			}
			if frame.Kind == ax25.XID {
				frame.Info = []byte(nameOfTerms(frame.Info))
			}
			if len(frame.Via) > 0 {
				text += " via"
			}
			if len(frame.Info) > 0 {
				text += " =" + ax25.Escape(frame.Info)
			}
			said = append(said, text)
		}
		d.queue = nil
	}
	return strings.Join(said, ", ")
}

// play follows a script. "> frames" is what alice must have sent within a
// second, and ">> frames" once FRACK has run out too. Other lines are what her
// client does, or frames for her to hear.
func (d *dialogue) play(script string) {
	d.t.Helper()
	for line := range strings.SplitSeq(script, ";") {
		verb, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		if d.link == nil && len(d.accepted) > 0 {
			d.link = d.accepted[0]
		}
		switch verb {
		case "":
		case ">", ">>":
			if got := d.wait(map[string]time.Duration{">": time.Second, ">>": 3500 * time.Millisecond}[verb]); got != rest {
				d.t.Fatalf("alice sends %q, want %q", got, rest)
			}
		case "v22":
			d.Params.Version22 = map[string]Policy{"on": Preferred, "off": Never}[rest]
		case "v20":
			d.Params.Only20 = []ax25.Address{bob}
		case "noxid":
			d.Params.NoXID = []ax25.Address{bob}
		case "packet":
			d.link.Write(0xCC, []byte(rest))
		case "call":
			d.link, _ = d.Connect(alice, bob, nil)
		case "write":
			d.link.Write(ax25.NoLayer3, []byte(rest))
		case "close":
			d.link.Close()
		case "read":
			if got := readAll(d.link); string(got) != rest {
				d.t.Fatalf("alice has got %q, want %q", got, rest)
			}
		case "is":
			if got := d.outcome(); !strings.Contains(got, rest) {
				d.t.Fatalf("the link is %q, want %q", got, rest)
			}
		default:
			d.hear(line)
		}
	}
}

func (d *dialogue) outcome() string {
	switch {
	case d.link == nil:
		return "down"
	case d.link.Err() != nil:
		return d.link.Err().Error()
	}
	return [...]string{"calling", "up", "closing", "down"}[d.link.State()]
}

// Scripts that reach each state. In the last three, I frames 0 of both ends have been sent.
const (
	down     = ""
	calling  = "call; > SABM P;"
	idle     = calling + "UA F; >;"
	closing  = idle + "close; > DISC P;"
	waiting  = idle + "I S0 R0 =in; write out; > I S0 R1 =out;"
	polling  = waiting + ">> RR R1 P;"
	heldBack = waiting + "RNR R0 response; >;"
)

// Each cell is what alice answers, and after a bar how the link then is, if that changes.
// Here alice is kept to version 2.0.
func TestEveryEventInEveryState(t *testing.T) {
	const (
		again     = "I S0 R1 =out"
		outOfStep = "|never sent"
	)
	states := []struct{ name, script, outcome string }{
		{"down", down, "down"}, {"calling", calling, "calling"}, {"closing", closing, "closing"},
		{"waiting", waiting, "up"}, {"polling", polling, "up"}, {"held back", heldBack, "up"},
	}
	// A row with fewer cells than there are states repeats its last.
	for event, row := range map[string][]string{
		"SABM P":     {"UA F|up", "UA F|up", "DM F|down", "UA F|reset"},
		"SABM":       {"UA|up", "UA|up", "DM|down", "UA|reset"},
		"SABM P via": {"UA F via|up", "UA F via|up", "DM F via|down", "UA F via|reset"},
		"SABME P": {
			"FRMR F =<0x7f><0x00><0x01>", "FRMR F =<0x7f><0x00><0x01>", "DM F|down", "FRMR F =<0x7f><0x00><0x01>|reset",
		},
		"DISC P":           {"DM F", "DM F", "UA F|down", "UA F|before all data"},
		"DISC P via":       {"DM F via", "DM F via", "UA F via|down", "UA F via|before all data"},
		"UA F":             {"", "|up", "|down", ""},
		"UA old":           {"", "|up", "|down", ""},
		"DM F":             {"", "|busy", "|down", "|reset"},
		"DM response":      {"", "", "|down", "|reset"},
		"DM old":           {"", "|busy", "|down", "|reset"},
		"FRMR F =abc":      {"", "", "", "DM|rejected"},
		"UI =text":         {""},
		"UI P =text":       {"DM F", "", "DM F", "RR R1 F"},
		"XID P":            {"DM F", "DM F", "DM F", `FRMR F =<0xbf>"<0x01>`},
		"XID F":            {""},
		"TEST P =ping":     {"TEST F =ping"},
		"TEST F =ping":     {""},
		"U0B P":            {"DM F", "DM F", "DM F", `FRMR F =<0x1b>"<0x01>`},
		"U0B response":     {"", "", "", "FRMR =<0x0b>2<0x01>"},
		"I S1 R1 =x":       {"", "", "", "RR R2"},
		"I S1 R1 P =x":     {"DM F", "", "DM F", "RR R2 F"},
		"I S2 R1 =x":       {"", "", "", "REJ R1"},
		"I S0 R1 P =x":     {"DM F", "", "DM F", "REJ R1 F"},
		"I S1 R2 =x":       {"", "", "", `FRMR =B"<0x08>` + outOfStep},
		"RR R1 response":   {""},
		"RR R1 P":          {"DM F", "", "DM F", "RR R1 F"},
		"RR R1 P via":      {"DM F via", "", "DM F via", "RR R1 F via"},
		"RR R0 response":   {"", "", "", "", "", again},
		"RR R0 F":          {"", "", "", "", again},
		"RR R0 old":        {"", "", "", "", again},
		"RR R3 P":          {"DM F", "", "DM F", `FRMR F =q"<0x08>` + outOfStep},
		"RR R7 F":          {"", "", "", "FRMR =<0xf1>2<0x08>" + outOfStep},
		"RNR R0 F":         {""},
		"RNR R0 P":         {"DM F", "", "DM F", "RR R1 F"},
		"REJ R0 response":  {"", "", "", again, "", again},
		"REJ R0 F":         {"", "", "", again},
		"REJ R1 F":         {""},
		"SREJ R0 response": {"", "", "", again, "", again},
	} {
		for i, state := range states {
			t.Run(state.name+"/"+event, func(t *testing.T) {
				answer, outcome, changes := strings.Cut(row[min(i, len(row)-1)], "|")
				if !changes {
					outcome = state.outcome
				}
				newDialogue(t).play("v22 off;" + state.script + event + "; > " + answer + "; is " + outcome)
			})
		}
	}
}

func TestDialogues(t *testing.T) {
	const (
		greeted   = calling + ">> SABM P; UA F; I S0 R0 =hello; read hello; > RR R0 P;"
		slow      = greeted + "UA F; RR R0 F; > REJ R0; is up;"
		oldAndOut = calling + "UA P old; write out; > I S0 R0 =out;"
	)
	for name, script := range map[string]string{
		"a second UA does not end the link": calling + ">> SABM P; UA F; I S0 R0 =hello; UA F; is up; read hello",
		"the first call was lost":           greeted + "RR R0 F; > RR R1; I S1 R0 =more; read more",
		"so is the answer to our poll":      greeted + ">>; >> RR R1",
		"a slow station repeats itself":     slow + "I S0 R0 =hello; I S1 R0 =more; > RR R2; read more",
		"a slow station counts on":          slow + "I S1 R0 =more; read more; I S0 R0 =hello; I S1 R0 =more; > RR R2; read",
		"a slow station forgets":            slow + "I S0 R0 =other; > RR R1; read other; I S1 R0 =more; read more",
		"it forgets, and its UA is lost":    greeted + "I S0 R0 =other; read other; RR R0 F; > RR R1",
		"it forgets, and a frame is lost":   slow + "I S1 R0 =more; I S0 R0 =other; > DM; is reset",
		"both call at once":                 calling + "SABM P; > UA F; UA F; I S0 R0 =in; > RR R1; is up",
		"an answer to an earlier link":      "call; UA F; DM F; > SABM P; is calling",

		"it rejects a frame for ever": waiting + strings.Repeat("REJ R0 response; > I S0 R1 =out;", DefaultParams.Retries) +
			"REJ R0 response; > DM; is does not answer",
		"it is busy time and again": waiting + strings.Repeat("RNR R0 response; RR R0 response; > I S0 R1 =out;", 2*DefaultParams.Retries),

		"our UA is lost":           "SABM P; > UA F; write hi; > I S0 R0 =hi; SABM P; > UA F, I S0 R0 =hi; is up",
		"it calls by another path": "SABM P; > UA F; SABM P via; write hi; > UA F via, I S0 R0 via =hi; is up",
		"before we have answered":  "SABM P; SABM P via; > UA F via",
		"a caller changes path":    "SABM P via; > UA F via; I S0 R0 =in; > RR R1",
		"we keep our own path":     idle + "I S0 R0 via =in; > RR R1",

		"version 1 misses a frame":        oldAndOut + ">> I S0 R0 P =out; RR R1 old; >>; is up",
		"version 1 answers a poll":        waiting + ">> RR R1 P; RR R0 P old; > I S0 R1 =out",
		"version 1 polls":                 oldAndOut + "RR R1 P old; > RR R0 F; RR R1 P old; >",
		"version 1 changes path":          oldAndOut + ">> I S0 R0 P =out; RR R0 P old via; > I S0 R0 via =out",
		"version 1 is busy":               oldAndOut + "RNR R1 old; write more; >; >> I S0 R0 P; RR R1 old; > I S1 R0 =more",
		"a late acknowledgement":          waiting + "RR R1 response; RR R0 response; >; is up",
		"the same, too late to be one":    waiting + "RR R1 response; >>; >>; RR R0 response; is never sent",
		"a restarted node asks and calls": "v22 off;" + waiting + `XID P; > FRMR F =<0xbf>"<0x01>; SABM P; > UA F; is reset`,
	} {
		t.Run(name, func(t *testing.T) { newDialogue(t).play(script) })
	}
}

func TestResetOfOurOwnCallIsRefused(t *testing.T) {
	d := newDialogue(t)
	d.Unlisten(d.node)
	d.play(waiting + "SABM P; > DM F; is reset")
}
