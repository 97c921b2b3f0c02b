package cluster

// Telnet's commands (RFC 854), each of which follows an iac.
const (
	subnegotiationEnd = 240
	subnegotiation    = 250
	will              = 251
	wont              = 252
	do                = 253
	dont              = 254
	iac               = 255
)

// A telnetFilter takes the commands out of a client's input, and refuses every option.
type telnetFilter struct {
	afterIAC    bool
	verb        byte // will to dont, while its option is awaited
	negotiating bool
}

// take reports whether a byte is text, and returns any answer that it needs.
func (f *telnetFilter) take(b byte) (isText bool, answer []byte) {
	switch verb := f.verb; {
	case verb != 0:
		f.verb = 0
		if refusal, asks := map[byte]byte{will: dont, do: wont}[verb]; asks {
			return false, []byte{iac, refusal, b}
		}
	case f.afterIAC:
		f.afterIAC = false
		if b >= will && b <= dont {
			f.verb = b
		}
		f.negotiating = b == subnegotiation || f.negotiating && b != subnegotiationEnd
	case b == iac:
		f.afterIAC = true
	default:
		return !f.negotiating, nil
	}
	return false, nil
}
