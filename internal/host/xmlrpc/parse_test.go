package xmlrpc

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
)

func callWith(value string) string {
	return "<methodCall><methodName>m</methodName><params><param><value>" + value + "</value></param></params></methodCall>"
}

var goodCalls = map[string]any{
	callWith(" bare "): " bare ",
	callWith("\n<string>&lt;&#13;<![CDATA[&]]></string>"): "<\r&",
	callWith("\a\x00\x1f\t"):                              "\a\x00\x1f\t",
	callWith("a") + "\x00\n":                              "a",
	callWith("<int> -7 </int>"):                           -7,
	callWith("<double>1.5</double>"):                      1.5,
	callWith("<boolean>1</boolean>"):                      true,
	callWith("<base64>QU\n JD</base64>"):                  []byte("ABC"),
	callWith("<nil/>"):                                    nil,

	callWith("<array><data><value><struct><member><name>a</name><value/></member></struct></value></data></array>"): []any{map[string]any{"a": ""}},

	"\ufeff<?xml version='1.0' encoding='utf-8'?><!-- -->" + callWith("Ø"): "Ø",
	`<?xml version="1.0" encoding="ISO-8859-1"?>` + callWith("\xd8"):       "Ø",
	`<?xml version="1.0"?><?clientid="flmsg 12"?>` + callWith("a"):         "a", // as fldigi's own library writes
}

var badCalls = []string{
	"", "\x00\xff\xfe", "<methodCall>", "<methodCall/>", "<other><methodName>m</methodName></other>",
	callWith("a") + "<", callWith("a") + callWith("a"), callWith("<string>a</int>"), callWith("<\x01/>"), callWith("&nbsp;"),
	callWith("<i4>1.5</i4>"), callWith("<i4>99999999999999999999</i4>"), callWith("<double>NaN</double>"), callWith("<double>1e999</double>"),
	callWith("<boolean>2</boolean>"), callWith("<base64>*</base64>"), callWith("<what/>"), callWith("<i4>1</i4><i4>2</i4>"),
	callWith("<string><b/></string>"), callWith("<array><data><i4>1</i4></data></array>"), callWith("<struct><member/></struct>"),
	`<!DOCTYPE a [<!ENTITY b "c">]>` + callWith("&b;"), `<!DOCTYPE a SYSTEM "nowhere.dtd">` + callWith("a"),
}

func TestCallsAreRead(t *testing.T) {
	for call, want := range goodCalls {
		if method, params, err := parseCall([]byte(call)); err != nil || method != "m" || !reflect.DeepEqual(params, []any{want}) {
			t.Errorf("%q gives %q, %#v, %v", call, method, params, err)
		}
	}
}

func TestBadCallsGetAShortFault(t *testing.T) {
	const many = 20_000
	huge := []string{
		callWith(strings.Repeat("<array><data><value>", many) + strings.Repeat("</value></data></array>", many)),
		callWith("<array><data>" + strings.Repeat("<value/>", many) + "</data></array>"),
		callWith("<i4>" + strings.Repeat("9", many) + "</i4>"), "<" + strings.Repeat("a", many) + "></b>",
	}
	for _, call := range append(huge, badCalls...) {
		_, _, err := parseCall([]byte(call))
		if got := resultOf(t, responseOf(nil, err)); !strings.HasPrefix(got, "fault: ") || len(got) > 200 {
			t.Errorf("%.100q gives %.300q", call, got)
		}
	}
}

// Whatever comes, the answer is sound XML; and what is understood can be written and read again.
func FuzzParseCall(f *testing.F) {
	for call := range goodCalls {
		f.Add([]byte(call))
	}
	for _, call := range badCalls {
		f.Add([]byte(call))
	}
	f.Fuzz(func(t *testing.T, request []byte) {
		method, params, err := parseCall(request)
		if err != nil {
			resultOf(t, responseOf(nil, fmt.Errorf("%w in %s", err, request)))
			return
		}
		call := callOf(string(appendEscaped(nil, method)), params...)
		if _, again, err := parseCall([]byte(call)); err != nil || len(again) != len(params) {
			t.Errorf("%q gives %v, %v", call, again, err)
		}
	})
}
