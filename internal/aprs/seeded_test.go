package aprs

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"markspace/internal/ax25"
)

// A sender makes up packets from the whole range of each format.
type sender struct{ *rand.Rand }

func (s sender) between(least, most int) int { return least + s.IntN(most-least+1) }

func (s sender) oneOf(choices ...string) string { return choices[s.IntN(len(choices))] }

func inBase91(value, digits int) (text string) {
	for range digits {
		text, value = string(rune('!'+value%91))+text, value/91
	}
	return text
}

func (s sender) time() string {
	return fmt.Sprintf("%02d%02d%02d%s", s.between(1, 23), s.IntN(24), s.IntN(60), s.oneOf("z", "/", "h"))
}

func (s sender) plain(code string) string {
	latitude := []byte(fmt.Sprintf("%02d%05.2f", s.between(1, 89), float64(s.IntN(6000))/100))
	longitude := []byte(fmt.Sprintf("%03d%05.2f", s.IntN(180), float64(s.IntN(6000))/100))
	for _, place := range []int{6, 5, 3, 2}[:max(0, s.between(-10, 4))] {
		latitude[place], longitude[place+1] = ' ', ' '
	}
	return string(latitude) + s.oneOf("N", "S") + s.oneOf("/", `\`, "D") + string(longitude) + s.oneOf("E", "W") + code
}

func (s sender) compressed(code string) string {
	return s.oneOf("/", `\`, "c") + inBase91(s.IntN(180*380926), 4) + inBase91(s.IntN(360*190463), 4) + code
}

func (s sender) motion() string { return fmt.Sprintf("%03d/%03d", s.between(1, 360), s.IntN(1000)) }

func (s sender) compressedMotion() string {
	return inBase91(s.IntN(90), 1) + inBase91(s.IntN(90), 1) + "["
}

func (s sender) furtherDigits() string {
	return s.oneOf("", fmt.Sprintf("!W%02d!", s.IntN(100)), "!w"+inBase91(s.IntN(91*91), 2)+"!")
}

func (s sender) comment() string {
	telemetry := "|"
	for range s.between(2, 6) {
		telemetry += inBase91(s.IntN(91*91), 2)
	}
	if len(telemetry) > 2*6 {
		telemetry += inBase91(s.IntN(256), 2)
	}
	return s.oneOf("hi", " hello") + s.oneOf("", fmt.Sprintf("/A=%06d", s.IntN(120000))) + s.oneOf("", telemetry+"|")
}

func (s sender) position() string {
	coverage := fmt.Sprintf("PHG%03d%d", s.between(100, 999), s.IntN(9))
	if s.IntN(2) == 0 {
		return s.plain(">") + s.oneOf("", s.motion(), coverage, fmt.Sprintf("RNG%04d", s.IntN(10000))) + s.comment() + s.furtherDigits()
	}
	return s.compressed("O") + s.oneOf(" sT", s.compressedMotion(), "{"+inBase91(s.IntN(90), 1)+"!", inBase91(s.IntN(6000), 2)+"S") + s.comment()
}

func (s sender) weather() string {
	readings := fmt.Sprintf("g%03dt%03d", s.IntN(200), s.between(-99, 140))
	for _, reading := range []string{
		fmt.Sprintf("r%03d", s.IntN(1000)), fmt.Sprintf("p%03d", s.IntN(1000)), fmt.Sprintf("P%03d", s.IntN(1000)),
		fmt.Sprintf("h%02d", s.IntN(100)), fmt.Sprintf("b%05d", s.between(9000, 10800)),
		fmt.Sprintf("%s%03d", s.oneOf("L", "l"), s.IntN(1000)), fmt.Sprintf("s%03d", s.IntN(100)),
	} {
		readings += s.oneOf(reading, reading, "", reading[:1]+strings.Repeat(".", len(reading)-1))
	}
	return readings + s.oneOf("", "wRSW")
}

func (s sender) micE() string {
	degrees, minutes, knots, course := s.IntN(180), s.IntN(60), s.IntN(800), s.IntN(361)
	destination := []byte(fmt.Sprintf("%02d%02d%02d", s.between(1, 89), s.IntN(60), s.IntN(100)))
	for i := range destination {
		set := s.IntN(2) == 0
		if i == 4 {
			set = degrees < 10 || degrees >= 100
		}
		if set {
			destination[i] += 'P' - '0'
		}
	}
	switch {
	case degrees < 10:
		degrees += 90
	case degrees >= 110:
		degrees -= 100
	case degrees >= 100:
		degrees -= 20
	}
	if minutes < 10 {
		minutes += 60
	}
	if knots < 200 {
		knots += 800 * s.IntN(2)
	}
	course += 400 * s.IntN(2)
	var data []byte
	for _, value := range []int{degrees, minutes, s.IntN(100), knots / 10, knots%10*10 + course/100, course % 100} {
		data = append(data, byte(value+28))
	}
	marks := s.oneOf(">%s", "]%s=", "`%s_%%", "'%s|3")
	comment := s.oneOf("", inBase91(s.between(9900, 40000), 3)+"}") + s.oneOf("hi", "hello") + s.furtherDigits()
	return string(destination) + ":" + s.oneOf("`", "'") + string(data) + ">/" + fmt.Sprintf(marks, comment)
}

func (s sender) nmea() string {
	position := fmt.Sprintf("%02d%07.4f,%s,%03d%07.4f,%s", s.IntN(90), 59.99*s.Float64(), s.oneOf("N", "S"), s.IntN(180), 59.99*s.Float64(), s.oneOf("E", "W"))
	sentence := s.oneOf(
		fmt.Sprintf("GPRMC,063909,A,%s,%.3f,%.1f,291099,13.6,E", position, 200*s.Float64(), 359*s.Float64()),
		fmt.Sprintf("GPGGA,102705,%s,1,04,2.0,%.1f,M,47.6,M,,", position, 30000*s.Float64()-100))
	var sum byte
	for _, char := range []byte(sentence) {
		sum ^= char
	}
	return fmt.Sprintf("$%s*%02X", sentence, sum)
}

// seededLines makes monitor lines, as many of each kind.
func seededLines(each int) (lines []string) {
	s := sender{rand.New(rand.NewPCG(16, 1))}
	for range each {
		wind := fmt.Sprintf("c%03ds%03d", s.IntN(361), s.IntN(200))
		for _, info := range []string{
			s.oneOf("!", "=") + s.position(),
			s.oneOf("/", "@") + s.time() + s.position(),
			";LEADER   " + s.oneOf("*", "_") + s.time() + s.position(),
			")AID #2" + s.oneOf("!", "_") + s.position(),
			"}N1CALL>APRS,TCPIP,N0CALL*:=" + s.position(),
			s.oneOf("!", "@"+s.time(), ";STORM    *"+s.time()) + s.oneOf(s.plain("_")+s.motion(), s.plain("_")+wind, s.compressed("_")+s.compressedMotion()) + s.weather(),
			"_10090556" + wind + s.weather(),
			fmt.Sprintf("!!%04X%04X%04X0000----03E9--------00210514----005D", s.IntN(2000), s.IntN(256), uint16(s.between(-400, 1200))),
			s.nmea(),
			fmt.Sprintf(">%c%c%02d%s/- hello", 'A'+s.IntN(18), 'A'+s.IntN(18), s.IntN(100), s.oneOf("", fmt.Sprintf("%c%c", 'A'+s.IntN(24), 'A'+s.IntN(24)))),
			fmt.Sprintf("T#%03d,%03d,000,255,073,%.1f,%08b", s.IntN(1000), s.IntN(256), 200*s.Float64()-100, s.IntN(256)),
		} {
			lines = append(lines, "N0CALL>APRS:"+info)
		}
		lines = append(lines, "N0CALL>"+ax25.Escape([]byte(s.micE())))
	}
	return lines
}

func TestWeAgreeWithDireWolfOnSeededFrames(t *testing.T) {
	t.Parallel()
	lines := seededLines(200)
	count := compare(t, lines)
	if t.Logf("%d readings in %d frames", count, len(lines)); count < 2*len(lines) {
		t.Error("too little was understood")
	}
}
