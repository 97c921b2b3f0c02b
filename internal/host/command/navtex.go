package command

import (
	"slices"
	"strings"

	"markspace/internal/host"
	"markspace/modem"
)

const (
	// A NAVTEX message begins with messageStart, a letter for its station and one for its subject.
	messageStart, messageEnd = "ZCZC ", "NNNN"
	// urgentSubjects cannot be left out: warnings of navigation and weather, and search and rescue.
	urgentSubjects = "ABDL"
)

// A letterSet is ALL, NONE, or YES or NO with a list of letters.
type letterSet struct {
	letters string
	only    bool // the set is those letters, and not all but those
}

func letters(field *letterSet) *value {
	return typed(field, "ALL, NONE, YES letters, NO letters", parseLetterSet, letterSet.String)
}

func parseLetterSet(text string) (letterSet, error) {
	parts := host.Words(strings.ToUpper(text))
	if len(parts) == 0 {
		return letterSet{}, errBad
	}
	listed := []byte(strings.Join(parts[1:], ""))
	slices.Sort(listed)
	set := letterSet{letters: string(slices.Compact(listed)), only: parts[0] != "ALL" && parts[0] != "NO"}
	kinds := []string{"ALL", "NONE", "OFF", "%", "&"}
	if set.letters != "" {
		kinds = []string{"YES", "NO"}
	}
	if !slices.Contains(kinds, parts[0]) || slices.ContainsFunc(listed[:len(set.letters)], func(code byte) bool { return !isLetter(code) }) {
		return letterSet{}, errBad
	}
	return set, nil
}

func (s letterSet) String() string {
	switch {
	case s.letters == "" && s.only:
		return "NONE"
	case s.letters == "":
		return "ALL"
	case s.only:
		return "YES " + s.letters
	}
	return "NO " + s.letters
}

func isLetter(code byte) bool { return code >= 'A' && code <= 'Z' }

// admits is true also of a letter that was lost: better a message too many than one too few.
func (s letterSet) admits(code byte) bool {
	return !isLetter(code) || strings.IndexByte(s.letters, code) >= 0 == s.only
}

// A messageFilter leaves out the messages that NAVSTN and NAVMSG do not want.
type messageFilter struct {
	held   string // what may be the start of a message
	ending string // the last characters of a message that is being left out
	muted  bool
}

// pass returns the text to show for a received character.
func (f *messageFilter) pass(char modem.Char, stations, subjects letterSet) (shown string) {
	if char.Mode != modem.NAVTEX || stations == (letterSet{}) && subjects == (letterSet{}) {
		*f = messageFilter{}
		return char.Text
	}
	f.held += char.Text
	if header, begins := strings.CutPrefix(f.held, messageStart); begins && len(header) == 2 {
		isWanted := stations.admits(header[0]) && (subjects.admits(header[1]) || strings.Contains(urgentSubjects, header[1:]))
		f.muted, f.ending = !isWanted, ""
		return f.release(len(f.held))
	}
	for !strings.HasPrefix(messageStart, f.held) && !strings.HasPrefix(f.held, messageStart) {
		shown += f.release(1)
	}
	return shown
}

func (f *messageFilter) release(count int) string {
	text := f.held[:count]
	if f.held = f.held[count:]; !f.muted {
		return text
	}
	f.ending += text
	f.ending = f.ending[max(0, len(f.ending)-len(messageEnd)):]
	f.muted = f.ending != messageEnd
	return ""
}
