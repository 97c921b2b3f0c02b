package ax25

import (
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"markspace/modem"
)

const escapeBytes = len("<0x1b>")

// Monitor shows any frame as one line that is safe on a terminal:
//
//	SRC>DST,DIGI1,DIGI2*:text
//	SRC>DST:<I S2 R5>text     a frame other than UI says its kind
//	?>?:text                  the whole of a frame without AX.25 addresses
func Monitor(data []byte) string {
	frame, err := Parse(data)
	switch {
	case err != nil:
		return "?>?:" + Escape(data)
	case frame.Kind == UI:
		return frame.Route() + ":" + Escape(frame.Info)
	}
	return frame.Route() + ":<" + frame.Summary() + ">" + Escape(frame.Info)
}

// Route writes SRC>DST,DIGI1,DIGI2*, with the star on the last digipeater used.
func (f Frame) Route() string {
	var route strings.Builder
	route.WriteString(f.From.String() + ">" + f.To.String())
	for i, hop := range f.Via {
		route.WriteString("," + hop.String())
		if i == f.NextHop()-1 {
			route.WriteByte('*')
		}
	}
	return route.String()
}

// Escape keeps visible UTF-8 and writes every other byte as <0x1b>. So is the
// bracket of text that only looks like that, which lets Unescape undo it.
func Escape(text []byte) string {
	var safe []byte
	for len(text) > 0 {
		char, size := utf8.DecodeRune(text)
		_, ambiguous := leadingEscape(text)
		if invalid := char == utf8.RuneError && size == 1; invalid || ambiguous || !unicode.IsGraphic(char) {
			safe, size = appendEscape(safe, text[0]), 1
		} else {
			safe = append(safe, text[:size]...)
		}
		text = text[size:]
	}
	return string(safe)
}

func appendEscape(text []byte, value byte) []byte { return fmt.Appendf(text, "<0x%02x>", value) }

// leadingEscape reads the <0x1b> that text starts with, if it does.
func leadingEscape(text []byte) (value byte, found bool) {
	if len(text) < escapeBytes || string(text[:3]) != "<0x" || text[escapeBytes-1] != '>' {
		return 0, false
	}
	var decoded [1]byte
	_, err := hex.Decode(decoded[:], text[3:5])
	return decoded[0], err == nil
}

// Unescape undoes Escape.
func Unescape(escaped string) []byte {
	var raw []byte
	text := []byte(escaped)
	for len(text) > 0 {
		if value, found := leadingEscape(text); found {
			raw, text = append(raw, value), text[escapeBytes:]
		} else {
			raw, text = append(raw, text[0]), text[1:]
		}
	}
	return raw
}

// ParseMonitor makes a UI frame from a monitor line without its line end.
func ParseMonitor(line string) ([]byte, error) {
	route, text, hasText := strings.Cut(line, ":")
	from, path, hasPath := strings.Cut(route, ">")
	if !hasText || !hasPath {
		return nil, errors.New("the line is not a frame; write SRC>DST,PATH:text, such as N0CALL>APRS,WIDE1-1:>hello")
	}
	names := append([]string{from}, strings.Split(path, ",")...)
	if hops := len(names) - endpoints; hops > MaxHops {
		return nil, fmt.Errorf("the path has %d digipeaters; the limit is %d", hops, MaxHops)
	}

	addresses, used := make([]Address, len(names)), 0
	for i, name := range names {
		name = strings.TrimSpace(name)
		if plain, starred := strings.CutSuffix(name, "*"); starred && i >= endpoints {
			name, used = plain, i-endpoints+1
		}
		var err error
		if addresses[i], err = ParseAddress(name); err != nil {
			return nil, err
		}
	}
	frame := NewUI(addresses[0], addresses[1], addresses[endpoints:], Unescape(text))
	for i := range used {
		frame.Via[i].Used = true
	}

	data := frame.Bytes()
	if len(data) > modem.MaxFrameBytes {
		return nil, fmt.Errorf("the frame has %d bytes and the limit is %d; split the text", len(data), modem.MaxFrameBytes)
	}
	return data, nil
}

// Dump shows a frame's addresses and kind on one line, and below that all its
// bytes in hex and ASCII. Every line ends with a line feed.
func Dump(data []byte) string {
	heading := "no AX.25 addresses"
	if frame, err := Parse(data); err == nil {
		heading = frame.Route() + " <" + frame.Summary() + ">"
		if frame.Kind.HasData() {
			heading += fmt.Sprintf(" PID %02X", frame.PID)
		}
	}
	return fmt.Sprintf("%s, %d bytes\n%s", heading, len(data), hex.Dump(data))
}
