package spots

import "strings"

// lettersByDots lists the letters and figures by their length in dots, with
// the gap of three that comes before each (ITU-R M.1677-1).
var lettersByDots = map[float64]string{
	4: "E", 6: "IT", 8: "ANS", 10: "DHMRU", 12: "BFGKLVW5", 14: "COPXZ46", 16: "JQY37/", 18: "28", 20: "19", 22: "0",
}

// A morseSpeed follows a sender's speed by the time from letter to letter.
type morseSpeed struct{ dots, seconds float64 }

// add takes a letter that ended so many seconds after the one before it in its word.
func (m *morseSpeed) add(letter string, seconds float64) {
	const kept = 0.8 // so that it is mostly that of the last five letters: a call sign
	for dots, letters := range lettersByDots {
		if len(letter) == 1 && strings.Contains(letters, letter) {
			m.dots, m.seconds = kept*m.dots+dots, kept*m.seconds+seconds
		}
	}
}

// dotSeconds is zero until it is known.
func (m morseSpeed) dotSeconds() float64 { return m.seconds / max(m.dots, 1) }

func (m morseSpeed) wpm() float64 {
	if m.seconds <= 0 {
		return 0
	}
	const dotSecondsAtOneWPM = 1.2 // PARIS is 50 dots long
	return dotSecondsAtOneWPM / m.dotSeconds()
}
