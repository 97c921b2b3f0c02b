package panel

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	"math"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/ax25/exchange"
	"markspace/internal/base/notice"
	"markspace/internal/dsp"
	"markspace/internal/host/port"
	"markspace/internal/station/stationtest"
	"markspace/modem"
)

func configOf(rig *stationtest.Rig, listener net.Listener) Config {
	notices := &notice.Board{Terminal: slog.New(slog.NewTextHandler(rig.Log, nil))}
	config := Config{Station: rig.Station, Site: NewSite(listener, "", slog.New(notices)), Notices: notices, Log: slog.New(notices), Clients: port.Clients}
	for _, radio := range rig.Station.Radios() {
		config.Radios = append(config.Radios, Radio{Tune: radio.Tune, MyCall: "N0CALL", Links: func() []exchange.LinkState { return nil }})
	}
	return config
}

func startPanel(t *testing.T, settings modem.Settings) (*Panel, *stationtest.Rig) {
	rig := stationtest.Start(t, settings)
	return serve(t, rig), rig
}

func serve(t *testing.T, rig *stationtest.Rig) *Panel {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	p := New(configOf(rig, listener))
	ended := make(chan error)
	go func() { ended <- p.Serve(t.Context()) }()
	t.Cleanup(func() {
		if err := <-ended; err != nil {
			t.Error(err)
		}
		_ = p.Close()
	})
	return p
}

// ask makes a request without the network. Headers come as name and value.
func ask(p *Panel, method, target, body string, headers ...string) (*httptest.ResponseRecorder, map[string]any) {
	request := httptest.NewRequest(method, target, strings.NewReader(body))
	for pair := range slices.Chunk(headers, 2) {
		request.Header.Set(pair[0], pair[1])
	}
	response := httptest.NewRecorder()
	p.guard.protect(p.routes()).ServeHTTP(response, request)
	var object map[string]any
	_ = json.Unmarshal(response.Body.Bytes(), &object) // the page is not JSON
	return response, object
}

const api = "http://localhost:8073/api/"

func TestSettingsChangeWholeOrNotAtAll(t *testing.T) {
	p, rig := startPanel(t, modem.Settings{Mode: modem.RTTY, Baud: 50, Reverse: true})
	if _, got := ask(p, "GET", api+"settings", ""); got["mark"] != 2125.0 || got["baud"] != 50.0 || got["reverse"] != true {
		t.Errorf("the settings are %v", got)
	}
	before := rig.Settings()
	for _, bad := range []string{`{"baud": 75, "mark": 30000}`, `{"out": "file"}`, `{"baud": "fast"}`, `[1]`, `{`, strings.Repeat(" ", 1<<20) + "{}"} {
		if response, got := ask(p, "PATCH", api+"settings", bad); response.Code != http.StatusBadRequest || got["error"] == nil || rig.Settings() != before {
			t.Errorf("%.40s: status %d, %v", bad, response.Code, got)
		}
	}
	if _, got := ask(p, "PATCH", api+"settings", `{"mark": 1275, "squelch": false}`); got["space"] != 2295.0 || !rig.Settings().NoSquelch {
		t.Errorf("after a change they are %v", got)
	}
	if _, got := ask(p, "PATCH", api+"settings", `{"mode": "afsk1200"}`); got["baud"] != 1200.0 || got["mark"] != 1200.0 || got["squelch"] != "off" {
		t.Errorf("in a new mode they are %v", got)
	}
}

func TestAChangeDoesNotFixWhatIsBeingSearchedFor(t *testing.T) {
	p, rig := startPanel(t, modem.Settings{Mode: modem.RTTY})
	ask(p, "PATCH", api+"settings", `{"squelch": "off"}`)
	if got := rig.Settings(); got.Baud != 0 || got.MarkHz != 0 || !got.NoSquelch {
		t.Errorf("the settings became %+v", got)
	}
}

func TestKeepingWhatWasFoundChangesOnlyTheSignal(t *testing.T) {
	mine := modem.Settings{Alphabet: modem.ITA2, MaxFigures: 9, NoSquelch: true, MinFrameBytes: 6}
	p, rig := startPanel(t, mine)
	ask(p, "PATCH", api+"settings", string(encode(valuesToKeep(modem.Settings{Mode: modem.RTTY, Baud: 50}, mine))))
	mine.Mode, mine.Baud = modem.RTTY, 50
	if got := rig.Settings(); got.WithDefaults() != mine.WithDefaults() {
		t.Errorf("the settings became %+v", got)
	}
}

func TestALatePageGetsTheWarningsWhateverCameSince(t *testing.T) {
	p, _ := startPanel(t, modem.Settings{})
	notice.Raise(p.Log, "card", "the card has gone")
	p.Log.Warn("dropped a frame")
	for range 3000 {
		p.Log.Info("a client connected")
	}
	expect := func(field, want string) {
		t.Helper()
		if _, status := ask(p, "GET", api+"status", ""); !strings.Contains(fmt.Sprint(status[field]), want) {
			t.Errorf("the %s are %v, want %s", field, status[field], want)
		}
	}
	expect("faults", "the card has gone")
	expect("warnings", "dropped a frame")

	notice.Clear(p.Log, "card", "the card is back")
	expect("faults", "[]")
	for stream := openStream(t.Context(), t, p, ""); !strings.Contains(stream.Text(), `"the card is back","kind":"cleared"`); {
		if !stream.Scan() {
			t.Fatal("the stream ended")
		}
	}
}

func TestSendingALine(t *testing.T) {
	p, rig := startPanel(t, modem.Settings{Mode: modem.AFSK1200})
	for typed, want := range map[string]string{`N0CALL-1>APRS:hi\n`: "N0CALL-1>APRS:hi", ">on the hill": "N0CALL>APZMKS:>on the hill"} {
		ask(p, "POST", api+"send", `{"text": "`+typed+`"}`)
		if got := ax25.Monitor(<-rig.Air.Frames); got != want {
			t.Errorf("sent %s, want %s", got, want)
		}
	}
	ask(p, "PATCH", api+"settings", `{"mode": "auto"}`)
	if response, got := ask(p, "POST", api+"send", `{"text": "CQ"}`); response.Code != http.StatusConflict {
		t.Errorf("in a guessed mode: status %d, %v", response.Code, got)
	}
}

func TestOtherSitesAreRefused(t *testing.T) {
	p, rig := startPanel(t, modem.Settings{Mode: modem.RTTY})
	for _, c := range []struct {
		target, origin string
		want           int
	}{
		{"http://rebound.example:8073", "http://rebound.example:8073", http.StatusForbidden},
		{"http://localhost:8073", "http://other.example", http.StatusForbidden},
		{"http://localhost:8073", "http://localhost:9999", http.StatusForbidden},
		{"http://localhost:8073", "null", http.StatusForbidden},
		{"http://[::1]:8073", "http://[::1]:8073", http.StatusOK},
	} {
		response, _ := ask(p, "PATCH", c.target+"/api/settings", `{"baud": 75}`, "Origin", c.origin)
		if response.Code != c.want || (rig.Settings().Baud == 75) != (c.want == http.StatusOK) {
			t.Errorf("%s from %s: status %d", c.target, c.origin, response.Code)
		}
		if !strings.HasPrefix(response.Header().Get("Content-Security-Policy"), "default-src 'none'") {
			t.Error("there is no content security policy")
		}
	}
}

func TestAnyOtherAddressNeedsTheToken(t *testing.T) {
	p := New(configOf(stationtest.Start(t, modem.Settings{}), unopened{}))
	for _, target := range []string{"http://localhost:8073/", api + "status", api + "status?token=", api + "events?token=guess"} {
		if response, _ := ask(p, "GET", target, ""); response.Code != http.StatusUnauthorized {
			t.Errorf("%s: status %d", target, response.Code)
		}
	}
	page, _ := ask(p, "GET", p.Link(), "")
	cookie, _, _ := strings.Cut(page.Header().Get("Set-Cookie"), ";")
	withCookie, _ := ask(p, "GET", api+"status", "", "Cookie", cookie)
	withHeader, _ := ask(p, "GET", api+"status", "", "Authorization", "Bearer "+p.guard.Token)
	if page.Code != http.StatusOK || withCookie.Code != http.StatusOK || withHeader.Code != http.StatusOK {
		t.Errorf("the link gives %d, its cookie %d, the header %d", page.Code, withCookie.Code, withHeader.Code)
	}
}

func TestAGivenTokenLastsAndOthersDoNot(t *testing.T) {
	link := func(token string) string { return NewSite(unopened{}, token, slog.Default()).Link() }
	if given := link("0123456789abcdef"); !strings.HasSuffix(given, "?token=0123456789abcdef") {
		t.Errorf("the link is %s", given)
	}
	if first, second := link(""), link(""); first == second {
		t.Errorf("two starts gave %s", first)
	}
}

func openStream(ctx context.Context, t *testing.T, p *Panel, query string) *bufio.Scanner {
	ctx, cancel := context.WithTimeout(ctx, time.Minute) // or a test that waits in vain would hang
	t.Cleanup(cancel)
	request, _ := http.NewRequestWithContext(ctx, "GET", p.Link()+"api/events"+query, nil)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { response.Body.Close() })
	return bufio.NewScanner(response.Body)
}

func TestAStalledBrowserHoldsUpNobody(t *testing.T) {
	p, rig := startPanel(t, modem.Settings{Mode: modem.AFSK1200})
	openStream(t.Context(), t, p, "?displays")
	reading := openStream(t.Context(), t, p, "")
	for range 3000 {
		rig.Input.Frame(modem.Frame{Data: make([]byte, 500), SNR: math.NaN()})
	}
	rig.Input.Char(modem.Char{Text: "\x1b"})
	for reading.Scan() {
		if strings.Contains(reading.Text(), "event: displays") {
			t.Fatal("displays came unasked")
		}
		if strings.Contains(reading.Text(), `0x1b`) {
			return
		}
	}
	t.Errorf("the stream ended: %v", reading.Err())
}

func TestSpectrumShowsAToneAtItsPlaceAndLevel(t *testing.T) {
	for _, rate := range []int{4000, 11025, 48000, 384000} {
		audio, tone := make([]float32, fftLength(rate)), dsp.NewOscillator(1500, float64(rate))
		for i := range audio {
			audio[i] = 0.1 * real(tone.Next())
		}
		spanHz, columns := new(analyser).spectrum(audio, rate, modem.Settings{})
		halves := slices.Min(columns)
		hz := float64(slices.Index(columns, halves)) * spanHz / spectrumColumns
		if math.Abs(hz-1500) > 12 || halves < 40 || halves > 42 || columns[100] < halves+160 {
			t.Errorf("%d Hz: the peak is -%d/2 dB at %g Hz, the floor -%d/2 dB", rate, halves, hz, columns[100])
		}
	}
}

func TestRingKeepsTheLatest(t *testing.T) {
	var kept ring[int]
	kept.resize(4)
	for item := range 6 {
		kept.add(item)
	}
	for count, want := range map[int][]int{0: nil, 1: {5}, 3: {3, 4, 5}, 9: {2, 3, 4, 5}} {
		if got := kept.appendLast(nil, count); !slices.Equal(got, want) {
			t.Errorf("the last %d are %v, want %v", count, got, want)
		}
	}
}

// BenchmarkDisplayUpdate is the work of one of the 20 updates in a second.
func BenchmarkDisplayUpdate(b *testing.B) {
	d := displays{radio: stationtest.Start(b, modem.Settings{Mode: modem.RTTY}).Radio}
	d.recorder.Retuned(48000, 1000)
	for b.Loop() {
		encode(d.draw())
	}
}

// unopened is a listener that only claims an address on the network.
type unopened struct{ net.Listener }

func (unopened) Addr() net.Addr { return &net.TCPAddr{IP: net.IPv4zero, Port: 8073} }
