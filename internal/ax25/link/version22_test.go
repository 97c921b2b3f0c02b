package link

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"markspace/internal/ax25"
	"markspace/modem"
)

var offers = map[string]ax25.Parameters{
	"all":    {Options: ax25.OptionModulo128 | ax25.OptionREJ | selectiveOptions},
	"multi":  {Options: ax25.OptionModulo128 | ax25.OptionMultiSREJ},
	"single": {Options: ax25.OptionModulo128 | ax25.OptionSREJ},
	"plain":  {Options: ax25.OptionModulo128 | ax25.OptionREJ},
	"basic":  {Options: ax25.OptionModulo8 | ax25.OptionREJ},
	"BPQ":    {Options: ax25.OptionModulo8 | selectiveOptions, InfoBytes: 4},
	"small":  {Options: ax25.OptionModulo128, InfoBytes: 4, Window: 2, AckWait: 6 * time.Second},
}

// nameOfTerms goes by the options alone.
func nameOfTerms(info []byte) string {
	terms, _ := ax25.ParseParameters(info)
	for name, offer := range offers {
		if offer.Options == terms.Options {
			return name
		}
	}
	return fmt.Sprintf("%+v", terms)
}

const (
	inviting = "v22 on; call; > SABME P;"
	asking   = inviting + "UA F; > XID P =all;"
	agreed   = asking + "XID F =multi; >; is up;"
	hangUp   = "DISC P; > UA F;"
	threeOut = agreed + "write a; write b; write c; > I+ S0 R0 =a, I+ S1 R0 =b, I+ S2 R0 =c;"
)

func TestCallsWithVersion22(t *testing.T) {
	const (
		checked   = "UA F; > RR R0 P; is calling; RR R0 F; >; is up;"
		unheard   = inviting + ">> SABME P; >> SABME P; >> SABM P;"
		cleared   = "UA F; >> DISC P; DM F; > SABME P; UA F; > RR+ R0 P; RR+ R0 F; is up;"
		againAs20 = "UA F; >> DISC P; DM F; > SABM P;"
	)
	for name, script := range map[string]string{
		"a SABME is taken and remembered": "SABME P; > UA F; I+ S0 R0 =in; > RR+ R1; read in;" + hangUp + "call; > SABME P",
		"a SABM shows nothing":            "SABM P; > UA F;" + hangUp + "call; > SABM P",
		"nor does the XID of BPQ":         "XID P =BPQ; > XID F =basic; call; > SABM P",
		"its terms hold for its call":     "XID P =BPQ; > XID F =basic; SABM P; > UA F; write abcde; > I S0 R0 =abcd, I S1 R0 =e",
		"an XID for modulo 128 shows it":  "XID P =all; > XID F =multi; call; > SABME P",
		"an XID cannot widen a link":      idle + "XID P =all; > XID F =basic",
		"an empty XID":                    "SABME P; > UA F; XID P; > XID F =plain",
		"a station that is kept to 2.0":   "v22 on; v20; SABME P; > FRMR F =<0x7f><0x00><0x01>; XID P; > DM F; call; > SABM P",
		"one that is sent no XID":         "noxid;" + inviting + "UA F; > RR+ R0 P; RR+ R0 F; is up",

		"FRMR, which is remembered":     inviting + "FRMR F; > SABM P;" + checked + hangUp + "call; > SABM P",
		"DM from an old station":        inviting + "DM F; > SABM P;" + checked,
		"DM from a busy one":            inviting + "DM F; > SABM P; DM F; >> SABM P; DM F; is busy; call; > SABME P",
		"silence, which is not":         unheard + checked + hangUp + "call; > SABME P",
		"a greeting shows modulo 8":     unheard + "UA F; I S0 R0 =hello; is up; read hello",
		"it counts modulo 128":          unheard + "UA F; I+ S0 R0 =hello; > DISC P; is calling; read",
		"so does a link that we forgot": idle + "I+ S0 R0 =hello; > DM; is reset; read; call; > SABME P",
		"it took SABME for SABM":        asking + "I S0 R0 =hello; > DISC P;" + againAs20,

		"a greeting waits for the XID": asking + "I+ S0 R0 =hello; read; XID F =multi; read hello; > RR+ R1",
		"it greets and hangs up":       asking + "I+ S0 R0 =bye; DISC P; > UA F; read bye; is down",
		"XID is ignored":               asking + ">> XID P =all; >> XID P =all; >> RR+ R0 P; RR+ R0 F; is up",
		"XID draws FRMR":               asking + "I+ S0 R0 =hello; FRMR F; > DISC P;" + cleared + "read",
		"XID draws a reset":            asking + "SABME P; > UA F, DISC P;" + cleared,
		"XID picks modulo 8":           asking + "XID F =basic; > DISC P;" + againAs20,
		"a call is cancelled":          asking + "close; > DISC P; is down",

		"both call with 2.2":        inviting + "SABME P; > UA F; UA F; I+ S0 R0 =in; > RR+ R1",
		"it calls with 2.0 at once": inviting + "SABM P; > UA F, RR R0 P; FRMR F; RR R0 F; is up",
		"it falls back unheard":     "SABME P; > UA F; SABM P; > UA F; is reset",
	} {
		t.Run(name, func(t *testing.T) { newDialogue(t).play(script) })
	}
}

func TestLinksWithVersion22(t *testing.T) {
	const holes = "I+ S1 R0 =b; I+ S3 R0 =d;"
	for name, script := range map[string]string{
		"one SREJ names all gaps": agreed + holes + "> SREJ+ R0,2 F; read; I+ S0 R0 =a; I+ S2 R0 =c; > RR+ R4; read abcd",
		"or one each":             asking + "XID F =single;" + holes + "> SREJ+ R0 F, SREJ+ R2",
		"or REJ, if it has none":  asking + "XID F =plain;" + holes + "> REJ+ R0; I+ S0 R0 =a; read a",
		"a repeat is on its way":  agreed + holes + "> SREJ+ R0,2 F; I+ S0 R0 =a; > RR+ R2",
		"a repeat is lost":        agreed + holes + "> SREJ+ R0,2 F; I+ S2 R0 =c; > SREJ+ R0 F",
		"a poll is told again":    agreed + holes + "> SREJ+ R0,2 F; RR+ R0 P; > SREJ+ R0,2 F",
		"a copy makes no gap":     agreed + "I+ S0 R0 =a; I+ S0 R0 =a; > RR+ R1; read a",

		"only what is asked for":     threeOut + "SREJ+ R0,2 F; SREJ+ R2 response; > I+ S0 R0 =a, I+ S2 R0 =c, RR+ R0 P",
		"SREJ does not acknowledge":  threeOut + "SREJ+ R1 response; > I+ S1 R0 =b, RR+ R0 P; RR+ R0 response; >; is up; >> RR+ R0 P; RR+ R0 F; > I+ S0 R0 =a, I+ S1 R0 =b, I+ S2 R0 =c",
		"nor asks for what is to be": threeOut + "SREJ+ R2,3,99 F; > I+ S2 R0 =c, RR+ R0 P",
		"the last frames are lost":   threeOut + ">> RR+ R0 P; RR+ R1 F; > I+ S1 R0 =b, I+ S2 R0 =c",
		"a number never sent":        threeOut + "RR+ R4 response; > DM; is never sent",
		"a frame of modulo 8":        threeOut + "RR R1 response; > DM; is never sent",
		"an unknown frame":           agreed + "U0B P; >; is up",
		"TEST":                       agreed + "TEST P =ping; > TEST F =ping",

		"its limits hold":      asking + "XID F =small; write abcdefghi; > I+ S0 R0 =abcd, I+ S1 R0 =efgh; >>; >> RR+ R0 P",
		"a packet is cut":      asking + "XID F =small; packet abcde; > I+ S0 R0 =<0x81><0xcc>ab, I+ S1 R0 =<0x00>cde",
		"and joined":           agreed + "I+ S0 R0 =<0x81><0xcc>ab; read; I+ S1 R0 =<0x00>cde; read abcde",
		"but not with 2.0":     idle + "I S0 R0 =<0x01>a; read \x01a",
		"a segment is missing": agreed + "I+ S0 R0 =<0x82><0xcc>ab; I+ S1 R0 =<0x00>f; > DM; is segments; read",
		"the last never comes": agreed + "I+ S0 R0 =<0x81><0xcc>ab;" + hangUp + "is segments",
	} {
		t.Run(name, func(t *testing.T) { newDialogue(t).play(script) })
	}
}

func TestWindowSuitsTheChannel(t *testing.T) {
	for _, c := range []struct {
		baud                      float64
		maxFrame, eMaxFrame, want int
	}{{9600, 4, 0, 32}, {1200, 4, 0, 16}, {300, 4, 0, 4}, {300, 7, 0, 7}, {9600, 1, 0, 1}, {300, 1, 63, 63}} {
		m := NewMux(nil)
		m.baud, m.Params.Window, m.Params.ExtendedWindow = c.baud, c.maxFrame, c.eMaxFrame
		if got := m.extendedWindow(); got != c.want {
			t.Errorf("%+v: the window is %d", c, got)
		}
	}
}

func TestStationsOverheardAreRememberedWithinALimit(t *testing.T) {
	m := NewMux(nil)
	station := func(number int) ax25.Address { return ax25.Address{Call: fmt.Sprint("N", number)} }
	for number := range 2 * maxPeers {
		m.Receive(modem.Frame{Data: ax25.Frame{From: station(number), To: bob, Kind: ax25.SABME}.Bytes()})
	}
	if len(m.peers) != maxPeers || !m.callsExtended(station(maxPeers)) || m.callsExtended(station(0)) {
		t.Errorf("%d stations are remembered, or not the latest", len(m.peers))
	}
}

// A tenth of the frames is lost, so each must be sent about 1.11 times.
func TestSelectiveRejectRepeatsOnlyWhatIsLost(t *testing.T) {
	data := []byte(strings.Repeat("0123456789abcdef", 8000))
	repeats := map[Policy]float64{}
	for _, policy := range []Policy{Never, Preferred} {
		channel, a, b := newAir(1)
		channel.baud, a.Params.Version22 = 9600, policy
		near, far := channel.connect(t, a, b)
		channel.loss = 0.1
		near.Write(ax25.NoLayer3, data)
		far.Write(ax25.NoLayer3, data)
		var up, down []byte
		channel.run(time.Hour, func() bool {
			up, down = append(up, readAll(far)...), append(down, readAll(near)...)
			return len(up)+len(down) == 2*len(data)
		})
		if !bytes.Equal(up, data) || !bytes.Equal(down, data) {
			t.Fatalf("%d and %d bytes arrived", len(up), len(down))
		}
		repeats[policy] = float64(channel.count(ax25.I)*MaxInfoBytes) / float64(2*len(data))
	}
	if repeats[Preferred] > 1.14 || repeats[Never] < 1.2 {
		t.Errorf("each frame is sent %.2f times with 2.2, and %.2f times with 2.0", repeats[Preferred], repeats[Never])
	}
}
