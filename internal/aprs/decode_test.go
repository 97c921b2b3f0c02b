package aprs

import (
	"encoding/json"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"markspace/internal/ax25"
)

func decodeLine(t *testing.T, monitorLine string) Report {
	t.Helper()
	packet, err := ParsePacket(ax25.Unescape(monitorLine))
	if err != nil {
		t.Fatal(err)
	}
	return Decode(packet)
}

// here is the place of the Reference's examples.
const (
	here       = "4903.50N/07201.75W"
	hereInText = "49.0583° N 72.0292° W"
)

// examples go from a monitor line, less the source, to its summary.
var examples = [][2]string{
	{"APRS:!" + here + "-Test 001234", "House at @: Test 001234"},
	{"APRS:@092345z" + here + ">088/036/A=001234 on my way<0x0d>", "Car at @, 67 km/h heading 88°, altitude 376 m, as of 23:45 UTC on day 9: on my way"},
	{"APRS:/092345/" + here + ">360/001", "Car at @, 2 km/h heading 0°, as of 23:45 local time on day 9"},
	{"APRS:/234517h" + here + ">000/000", "Car at @, not moving, as of 23:45 UTC"},
	{"APRS:/999999z" + here + ">.../...", "Car at @"},
	{"APRS:@" + here + ">", "Car at @"},
	{"APRS:=" + here + "#PHG51326/hill", "Digipeater at @, 25 W into 3 dBi at 6 m, beaming 90°: hill"},
	{"APRS:!" + here + "rRNG0050 /A=-00050", "Repeater at @, altitude -15 m, range 80 km"},
	{"APRS:!4903.5 sI07201.7 e&", "Gateway near 49.06° S 72.03° E"},
	{"APRS:!4860.00N/07201.75W", "Station at 49.0000° N 72.0292° W"},
	{"APRS:!9000.00N/18000.00W-!W99!", "House at 90.0000° N 180.0000° W"},
	{`APRS:!0000.00N\00000.00W.`, "Unknown position without a position fix"},
	{`APRS:!4903.50N\07201.75Wl715/310`, "Area at @: 715/310"},
	{"APRS:TheNet X1J4 !" + here + "n", "Node at @"},
	{"APRS:!" + here + "-20<0xb0>C, 20°C<0x1b>[2J<0xff><0xff>", "House at @: 20<0xb0>C, 20°C<0x1b>[2J"},

	{"APRS:=/5L!!<*e7>7P[", "Car at 49.5000° N 72.7500° W, 67 km/h heading 88°"},
	{"APRS:=/5L!!<*e7OS]S", "Balloon at 49.5000° N 72.7500° W, altitude 3049 m"},
	{"APRS:=/5L!!<*e7>{?!", "Car at 49.5000° N 72.7500° W, range 32 km"},
	{"APRS:=c5L!!<*e7#", "Digipeater at 49.5000° N 72.7500° W"},
	{"APRS:=/5L!!<*e7> sTup|!!!W!#!$!%!&!\"|", "Car at 49.5000° N 72.7500° W, readings 54 2 3 4 5, bits 10000000: up"},

	{"S32UVT:`(_fn\"Oj/", "Jeep at 33.4273° N 112.1290° W, 37 km/h heading 251°, returning"},
	{"S32UVT-2:`(_fn\"Oj/]\"4T}hello=<0x0d>", "Jeep at 33.4273° N 112.1290° W, 37 km/h heading 251°, altitude 61 m, returning, Kenwood TM-D710: hello"},
	{"S32UVT:`(_fl <0x1c>j/146.520MHz\"4T}Hi!all!", "Jeep at 33.4273° N 112.1290° W, not moving, altitude 61 m, returning: 146.520MHzHi!all!"},
	{"332UVT:`(_fl <0x1c>[/`hello_ <0x0d>", "Person at 33.4273° N 112.1290° W, not moving, EMERGENCY, Yaesu VX-8: hello"},
	{"DD2ULL:'(_fl <0x1c>[/'|!!!\"||3", "Person near 33.42° N 12.13° E, not moving, readings 1, custom 1, Byonics TinyTrak3"},
	{"ZZZZZZ:`(_fl <0x1c>[/>", "Person without a position fix, not moving, off duty, Kenwood TH-D7"},

	{"GPSMV:$GPRMC,063909,A,3349.4302,N,11700.3721,W,43.022,89.3,291099,13.6,E*52", "Car at 33.8238° N 117.0062° W, 80 km/h heading 89°, as of 06:39 UTC"},
	{"GPSOD3:$GNGGA,102705,5157.9762,N,00029.3256,W,1,04,2.0,75.7,M,47.6,M,,", "Digipeater at 51.9663° N 0.4888° W, altitude 76 m, as of 10:27 UTC"},
	{"GPS:$GPGLL,2554.459,N,08020.190,W,154027.281,A", "Station at 25.9077° N 80.3365° W, as of 15:40 UTC"},
	{"GPS:$GPRMC,063909,V,3349.4302,N,11700.3721,W,,,291099,,", "Station without a position fix"},

	{"APRS:;LEADER   *092345z" + here + ">088/036", "Object LEADER (car) at @, 67 km/h heading 88°, as of 23:45 UTC on day 9"},
	{"APRS:;MY_CAR*1 _092345z" + here + ">", "Removed object MY_CAR*1 (car) at @, as of 23:45 UTC on day 9"},
	{"APRS:;SHORT*111111z" + here + "r", "Object SHORT (repeater) at @, as of 11:11 UTC on day 11"},
	{"APRS:)AID #2!" + here + "A", "Item AID #2 (aid station) at @"},
	{"APRS:)AID #2_" + here + "A", "Removed item AID #2 (aid station) at @"},

	{"APRS:!" + here + "_220/004g005t-07r001p002P003h00b09900l123s012wRSW", "Weather at @, -21.7 °C, wind 7 km/h from 220°, gusts 8 km/h, " +
		"humidity 100 %, 990 hPa, 0.3 mm of rain in the last hour, 0.5 mm of rain in 24 hours, 0.8 mm of rain today, " +
		"305 mm of snow in 24 hours, sunlight 1123 W/m²: wRSW"},
	{"APRS:!" + here + "_.../...g...t077h100b.....", "Weather at @, 25 °C, humidity 100 %"},
	{"APRS:!" + here + "_PHG2230 just a symbol", "Weather station at @, 4 W into 3 dBi at 12 m: just a symbol"},
	{"APRS:!" + here + "_.../...g...t050 b    c", "Weather at @, 10 °C: b    c"},
	{"APRS:_10090556c220s004t077g005", "Weather, 25 °C, wind 6 km/h from 220°, gusts 8 km/h, as of 05:56 UTC on day 9"},
	{"APRS:$ULTW0031003702CE0069----000086A00001----011901CC00000020", "Weather, 22.1 °C, wind 3 km/h from 77°, gusts 5 km/h"},

	{"APRS::N1CALL   :Testing: 1{003", "Message 003 to N1CALL: Testing: 1"},
	{"APRS::N1CALL-15:yes{AB}CD", "Message AB to N1CALL-15, acknowledging CD: yes"},
	{"APRS::N1CALL:acknowledged {later on", "Message to N1CALL: acknowledged {later on"},
	{"APRS::N1CALL   :ackAB}<0x0d>", "Acknowledges message AB from N1CALL"},
	{"APRS::N1CALL   :rej003", "Rejects message 003 from N1CALL"},
	{"APRS::BLN3     :Snow expected", "Bulletin BLN3: Snow expected"},
	{"APRS::N0CALL   :UNIT.V,A", "Telemetry definition for N0CALL: UNIT.V,A"},
	{"APRS:>092345zNet at 8", "Status, as of 23:45 UTC on day 9: Net at 8"},
	{"APRS:>IO91sx/- My house", "Status from square IO91SX: My house"},
	{"APRS:>IO91SX is my square", "Status: IO91SX is my square"},
	{"APRS:T#005,199,000,255,073,123,01101001 ok", "Telemetry, readings 199 0 255 73 123, bits 01101001: ok"},
	{"APRS:T#MIC1.5,,-3", "Telemetry, readings 1.5 ? -3"},
	{"APRS:?APRS?", "Query: APRS?"},
	{"APRS:<IGATE,MSG_CNT=43", "Capabilities: IGATE,MSG_CNT=43"},
	{"APRS:}N1CALL>APRS,TCPIP,N0CALL*:}WHO-IS>APRS::N2CALL   :hi", "Relayed for WHO-IS. Message to N2CALL: hi"},
	{"BEACON:<<< Welcome >>>", "Text: <<< Welcome >>>"},
	{"BEACON:Hello! <0x00>", "Text: Hello! <0x00>"},
}

func TestDecode(t *testing.T) {
	for _, example := range examples {
		if got, want := decodeLine(t, "N0CALL>"+example[0]).Summary(), strings.Replace(example[1], "@", hereInText, 1); got != want {
			t.Errorf("%s\n got %s\nwant %s", example[0], got, want)
		}
	}
}

func TestAMalformedPacketIsKeptWholeAndNothingElseIsMadeOfIt(t *testing.T) {
	for _, line := range []string{
		"APRS:!", "APRS:!4903.50N/072", "APRS:!9103.50N/07201.75W-", "APRS:!4961.00N/07201.75W-", "APRS:!4903.50N/18001.75W-",
		"APRS:!/{{{{!!!!>7P[", "APRS:@0923", "APRS:;LEADER", "APRS:;         *092345z" + here + ">", "APRS:)!" + here + ">",
		"APRS:`(_fn\"Oj/", "S32UVT:`(_f", "Y92UVT:`(_fn\"Oj/", "S37UVT:`(_fn\"Oj/", "S32UVT:`(_<0xe6>n\"Oj/",
		"APRS:$GPRMC,063909,A,3349.4302,N,11700.3721,W,43.022,89.3,291099,13.6,E*53", "APRS:$GPGGA,", "APRS:$GPRMC,1,A,NaN,N,Inf,W",
		"APRS::N1CALL", "APRS::         :hi", "APRS:_hello", "APRS:!!00", "APRS:T#", "APRS:T#1,NaN",
		"APRS:}N1CALL", "APRS:}N1<0x0d>CALL>APRS:>hi",
	} {
		_, info, _ := strings.Cut(line, ":")
		got := decodeLine(t, "N0CALL>"+line)
		if got.Problem == "" || got != (Report{Kind: KindMalformed, Source: "N0CALL", Problem: got.Problem, Text: info}) {
			t.Errorf("%s gave %+v", line, got)
		}
	}
}

func TestNestingIsBounded(t *testing.T) {
	for depth, want := range map[int]Kind{maxNesting: KindStatus, maxNesting + 1: KindMalformed, 200: KindMalformed} {
		if got := decodeLine(t, "N0CALL>APRS:"+strings.Repeat("}A>B:", depth)+">hi"); got.Kind != want || got.RelayedBy != "N0CALL" {
			t.Errorf("%d deep gave %+v", depth, got)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, example := range examples {
		f.Add(ax25.Unescape("N0CALL>" + example[0]))
	}
	f.Fuzz(func(t *testing.T, line []byte) {
		packet, err := ParsePacket(line)
		if err != nil {
			return
		}
		if again, err := ParsePacket(packet.Bytes()); err != nil || string(again.Bytes()) != string(packet.Bytes()) {
			t.Errorf("%q is not read back: %v", packet.Bytes(), err)
		}
		report := Decode(packet)
		if _, err := json.Marshal(report); err != nil || report.Kind == "" { // it refuses NaN and infinity
			t.Fatalf("%+v: %v", report, err)
		}
		if report.Position != nil && !report.valid() || report.Course != nil && (*report.Course < 0 || *report.Course >= 360) {
			t.Errorf("out of range: %s", report.Summary())
		}
		if text := report.Summary() + report.Symbol; !utf8.ValidString(text) || strings.ContainsFunc(text, func(char rune) bool { return !unicode.IsGraphic(char) }) {
			t.Errorf("%q is not safe to print", text)
		}
	})
}
