package xmlrpc

import "strings"

// lineEnds are sent as CR LF, which XML has made LF.
var lineEnds = strings.NewReplacer("\r\n", "\r\n", "\n", "\r\n")

// cutAtReturn reads the carets. A last one is unfinished, as its letter may come in the next call.
func cutAtReturn(typed string) (text string, ends bool, unfinished string) {
	var plain strings.Builder
	for {
		before, after, found := strings.Cut(typed, "^")
		plain.WriteString(before)
		switch {
		case !found:
			return plain.String(), false, ""
		case after == "":
			return plain.String(), false, "^"
		case after[0] == 'r' || after[0] == 'R':
			return plain.String(), true, ""
		}
		plain.WriteByte('^')
		typed = strings.TrimPrefix(after, "^")
	}
}
