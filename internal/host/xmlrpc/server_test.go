package xmlrpc

import (
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/host/hosttest"
	"markspace/internal/station/stationtest"
	"markspace/modem"
)

// A logger calls a Server in simulated time, with a radio that takes its time.
type logger struct {
	hosttest.Bench
	*Server
	t *testing.T
}

func run(t *testing.T, mode modem.Mode, test func(l logger), changes ...stationtest.Change) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		rig := stationtest.Start(t, modem.Settings{Mode: mode}, append(changes, hosttest.Paced)...)
		test(logger{hosttest.Bench{Rig: rig}, start(t, rig), t})
	})
}

func start(t testing.TB, rig *stationtest.Rig) *Server {
	server := New(Config{Radio: rig.Radio, Tune: rig.Tune, DialHz: 14_080_000})
	go func() { _ = server.Run(t.Context()) }() // which never fails
	return server
}

func callOf(method string, params ...any) string {
	call := "<methodCall><methodName>" + method + "</methodName><params>"
	for _, param := range params {
		call += fmt.Sprintf("<param>%s</param>", appendValue(nil, param))
	}
	return call + "</params></methodCall>"
}

// resultOf gives a response's value as text, and a fault as "fault: " and its words.
func resultOf(t testing.TB, response []byte) string {
	t.Helper()
	document, err := parseXML(response)
	if err != nil {
		t.Fatalf("%v in %.300q", err, response)
	}
	root := document.child("methodResponse")
	if fault, err := root.child("fault").child("value").value(); err == nil {
		return fmt.Sprint("fault: ", fault.(map[string]any)["faultString"])
	}
	value, err := root.child("params").child("param").child("value").value()
	if err != nil {
		t.Fatalf("%v in %.300q", err, response)
	} else if data, isBytes := value.([]byte); isBytes {
		return string(data)
	}
	return fmt.Sprint(value)
}

func (l logger) call(method string, params ...any) string {
	l.t.Helper()
	return resultOf(l.t, l.answer([]byte(callOf(method, params...))))
}

func (l logger) want(want, method string, params ...any) {
	l.t.Helper()
	if got := l.call(method, params...); got != want {
		l.t.Errorf("%s%.60v gives %.200q, want %.200q", method, params, got, want)
	}
}

func (l logger) wantFault(words, method string, params ...any) {
	l.t.Helper()
	if got := l.call(method, params...); !strings.HasPrefix(got, "fault: ") || !strings.Contains(got, words) {
		l.t.Errorf("%s gives %.200q, want a fault with %q", method, got, words)
	}
}

// The responses are those of fldigi 4.1.23.
func TestResponsesAreLaidOutAsFldigisAre(t *testing.T) {
	run(t, modem.RTTY, func(l logger) {
		const result = "<?xml version=\"1.0\"?>\r\n<methodResponse><params><param>\r\n\t<value>%s</value>\r\n</param></params></methodResponse>\r\n"
		for method, want := range map[string]string{
			"main.rx":           fmt.Sprintf(result, ""),
			"fldigi.name":       fmt.Sprintf(result, "fldigi"),
			"rx.get_data":       fmt.Sprintf(result, "<base64></base64>"),
			"modem.get_carrier": fmt.Sprintf(result, "<i4>2210</i4>"),
			"rig.get_frequency": fmt.Sprintf(result, "<double>14080000.000000</double>"),
			"nosuch": "<?xml version=\"1.0\"?>\r\n<methodResponse><fault>\r\n\t<value><struct><member><name>faultCode</name><value><i4>-1</i4></value></member>" +
				"<member><name>faultString</name><value>nosuch: unknown method name</value></member></struct></value>\r\n</fault></methodResponse>\r\n",
		} {
			if got := string(l.answer([]byte(callOf(method)))); got != want {
				l.t.Errorf("%s gives %q", method, got)
			}
		}
	})
}

func TestEveryMethodTakesItsOwnTypesAndNoOthers(t *testing.T) {
	run(t, modem.RTTY, func(l logger) {
		samples := map[rune]any{'s': "RTTY", 'i': 1000, 'd': 7e6, 'b': true, '6': []byte("A"), 'A': []any{"USB"}}
		for name, m := range l.methods {
			var params []any
			for _, letter := range strings.TrimPrefix(m.signature[len("n:"):], "n") {
				params = append(params, samples[letter])
			}
			if result, err := l.methods.call(name, params); err == nil && letterOf(result) != m.signature[:1] {
				l.t.Errorf("%s is listed as %s, and gives %T", name, m.signature, result)
			}
			if l.want(m.help, "system.methodHelp", name); params != nil {
				l.wantFault("type error", name)
				l.wantFault("type error", name, map[string]any{}, 1)
			}
		}
		if list := l.call("system.listMethods"); len(strings.Fields(list)) != len(l.methods) || !strings.Contains(list, " main.tx ") {
			l.t.Errorf("the methods are %s", list)
		}
	})
}

func TestMulticallIsBounded(t *testing.T) {
	run(t, modem.RTTY, func(l logger) {
		one := func(method string, params ...any) any { return map[string]any{"methodName": method, "params": params} }
		l.want("[[] [N0CALL] map[faultCode:-1 faultString:no: unknown method name]]", "system.multicall",
			[]any{one("log.set_call", "n0call"), one("log.get_call"), one("no")})
		if got := l.call("system.multicall", []any{one("system.multicall", []any{}), 7}); strings.Count(got, "faultCode") != 2 {
			l.t.Errorf("a multicall in another, and a number, give %s", got)
		}

		l.Input.Char(modem.Char{Text: strings.Repeat("A", keptBytes)})
		synctest.Wait()
		var calls []any
		for range maxCalls {
			calls = append(calls, one("text.get_rx", 0, -1))
		}
		if response := l.answer([]byte(callOf("system.multicall", calls))); len(response) > 2*maxResultBytes || !strings.Contains(string(response), "split") {
			l.t.Errorf("the response has %d bytes", len(response))
		}
		l.wantFault("limit of 256 calls", "system.multicall", append(calls, one("main.tx")))
	})
}

func TestEachWayOfAskingGetsTheText(t *testing.T) {
	run(t, modem.RTTY, func(l logger) {
		l.want("1", "text.get_rx_length")
		l.HearText("CQ <&>\x00\x1b]]>\r\n", 0)
		l.call("text.add_tx", "DE N0CALL^r")
		l.call("main.tx")
		time.Sleep(time.Minute)
		const heard = "CQ <&><0x1b>]]>\n"
		l.want(heard, "rx.get_data")
		l.want("", "rx.get_data")
		l.want("DE N0CALL", "tx.get_data")
		l.want(heard+"DE N0CALL", "rxtx.get_data")
		l.want("26", "text.get_rx_length")
		l.want("CQ", "text.get_rx", 1, 2)
		l.want("N0CALL", "text.get_rx", 20, -1)
		l.want("N0CALL", "text.get_rx", 20, 1<<31-1)
		l.want("", "text.get_rx", 1<<31-1, 1<<31-1)
		l.want("\nC", "text.get_rx", -5, 2)
		l.call("text.clear_rx")
		l.HearText("TU", 0)
		l.HearFrame(hosttest.Sample)
		l.want("\nTU\nN0CALL>APRS:>hi\n", "text.get_rx", 0, 100)
	})
}

func TestOldTextIsForgottenButPositionsStay(t *testing.T) {
	run(t, modem.RTTY, func(l logger) {
		l.Input.Char(modem.Char{Text: strings.Repeat("A", 2*keptBytes-1)})
		l.HearText("NEW", 0)
		l.want(fmt.Sprint(2*keptBytes+3), "text.get_rx_length")
		l.want("NEW", "text.get_rx", 2*keptBytes, 3)
		l.want("", "text.get_rx", 0, keptBytes)
		l.want(strings.Repeat("A", keptBytes-3)+"NEW", "rx.get_data")
	})
}

func TestAPickedSignalComesAloneAndIsAnswered(t *testing.T) {
	run(t, modem.Auto, func(l logger) {
		line := modem.Char{Text: "1500 Hz psk31 CQ\n", Mode: modem.Auto, Signal: 1}
		l.Input.Char(line)
		synctest.Wait()
		l.want(line.Text, "rx.get_data")
		l.wantFault("pick a signal", "main.tx")
		if err := l.Pick(1); err != nil {
			l.t.Fatal(err)
		}
		l.Input.Char(line)
		l.Input.Char(modem.Char{Text: "K", Signal: 1, MarkHz: 1500})
		synctest.Wait()
		l.want("K", "rx.get_data")
		l.want("BPSK63", "modem.get_name")
		l.want("1500", "modem.get_carrier")
		l.want("BPSK63", "modem.set_by_name", "BPSK63")
		l.wantSettings(modem.Settings{Mode: modem.Auto})
		l.want("", "main.tx")
	}, stationtest.Skimming(modem.Settings{Mode: modem.PSK31, Baud: 62.5, ToneHz: 1500}))
}

func TestFieldsAreKeptAndStayText(t *testing.T) {
	run(t, modem.RTTY, func(l logger) {
		const awkward = `</value> & "Ø" ]]>`
		l.call("log.set_name", awkward)
		l.want(awkward, "log.get_name")
		l.wantFault("256 bytes", "log.set_qth", strings.Repeat("A", 257))
		l.wantFault("256 bytes", "rig.set_modes", []any{"USB", []any{}})

		l.want("", "log.get_time_on")
		l.call("log.set_call", "n0call")
		time.Sleep(5 * time.Minute)
		l.want("0000", "log.get_time_on") // simulated time begins at midnight
		l.want("0005", "log.get_time_off")
		l.call("log.clear")
		l.want("", "log.get_call")
		l.want("599", "log.get_rst_in")

		l.want("14082.125", "log.get_frequency")
		l.want("1.408e+07", "rig.set_frequency", 7_045_000)
		l.call("rig.set_mode", "PKTLSB")
		l.want("7042.875", "log.get_frequency")
		l.want("40m", "log.get_band")
		l.wantFault("no radio frequency", "rig.set_frequency", -1.0)
	})
}
