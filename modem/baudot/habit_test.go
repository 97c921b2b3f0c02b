package baudot

import (
	"math/rand/v2"
	"strings"
	"testing"

	"markspace/modem"
)

var (
	amateurs = []modem.Settings{
		{Mode: modem.RTTY},
		{Mode: modem.RTTY, Baud: 75},
		{Mode: modem.RTTY, MarkHz: 2125, SpaceHz: 2975},
	}
	utilities = []modem.Settings{
		{Mode: modem.RTTY, Baud: 50, MarkHz: 1275, SpaceHz: 1725},
		{Mode: modem.RTTY, Baud: 50, MarkHz: 1042, SpaceHz: 957},
		{Mode: modem.RTTY, Baud: 75, MarkHz: 1275, SpaceHz: 2125},
	}
)

// expectCopy checks that what was sent prints as it reads, without its shifts,
// both at once and with the next codes in view.
func expectCopy(t *testing.T, signals []modem.Settings, sent ...string) {
	t.Helper()
	for _, s := range signals {
		for _, line := range sent {
			want := strings.NewReplacer("<", "", ">", "").Replace(line)
			for _, lookAhead := range []int{0, 3, 8} {
				if got := decode(s, keys(line), lookAhead); got != want {
					t.Errorf("at %g Bd, %g and %g Hz, looking %d ahead, %q printed %q", s.Baud, s.MarkHz, s.SpaceHz, lookAhead, line, got)
				}
			}
		}
	}
}

func TestAnAmateursSpaceReturnsToLetters(t *testing.T) {
	expectCopy(t, amateurs,
		"N<0>CALL <599 WI WI",
		"PWR <100 W TO A DIPOLE",
		"TNX QSO <73 PETER SK",
		"<73 PETER TERRY",
		"ZIP <90210 POWER UP",
		"<599 <001 <001 TU",
		"<599 W<1>XYZ <599 EA<4>XYZ",
		"<599 >>>TU <73 PETER",
		"UR>> RST <599 >TU <73 PETER",
		"<599 <599 >TU <73 PETER",
		"<599 WI\r\n>QRZ <599 WI",
	)
}

func TestNoWordIsTooLikeANumber(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 300 {
		line := "<599"
		for range 2 {
			line += " "
			for range 1 + random.IntN(10) {
				line += string("QWERTYUIOP"[random.IntN(10)])
			}
		}
		expectCopy(t, amateurs[:1], line)
	}
}

func TestAnAmateurCanShowThatSpacesKeepFigures(t *testing.T) {
	expectCopy(t, amateurs, "<4583 >KHZ <7646 57 59", ">>>RST <599 >QRG <14.080 7.040 3.580\r\n12 34")
	for sent, want := range map[string]string{
		"<599 599 >NAME":                 "599 599 NAME",
		"<10384 57012 41598 70000 12 34": "10384 TUPQW 41598 70000 12 34",
		"<1 >A <599 <599 TU":             "1 A 599 599 TU",
		"<1 >A <73 DE N<0>CALL <599 WI":  "1 A 73 DE N0CALL 599 WI",
	} {
		if got := decode(amateurs[0], keys(sent), 6); got != want {
			t.Errorf("%q printed %q, want %q", sent, got, want)
		}
	}
}

func TestWeatherFiguresStayFigures(t *testing.T) {
	expectCopy(t, utilities,
		"<12 34 56",
		"AAXX <21121 57012 11/70 /2304 -12 10034\r\r\n57 59 >NNNN",
		"<5 10-15 12:30 1,000 57 \r\n<57 59",
		"<599 <599 TU",
	)
}

func TestWeatherFiguresOutliveALostShift(t *testing.T) {
	got := decode(utilities[0], keys("<10384 57012 41598 WIND AND SEA STATE <57 59 57"), 0)
	if !strings.HasSuffix(got, "SEA STATE 57 59 57") {
		t.Errorf("printed %q", got)
	}
}

func TestResetForgetsTheSender(t *testing.T) {
	decoder := NewDecoder(modem.Settings{})
	for _, code := range keys("<12345 67890 12345") {
		decoder.Decode(code)
	}
	decoder.Reset()
	var got string
	for _, code := range keys("UR <599 TU") {
		got += decoder.Decode(code)
	}
	if got != "UR 599 TU" {
		t.Errorf("got %q", got)
	}
}
