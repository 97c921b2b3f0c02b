package psk31

import (
	"unicode/utf8"

	"markspace/internal/base/latin1"
	"markspace/modem"
)

// A printer gives received bytes their text. Today's programs send UTF-8 and
// older ones ISO 8859-1, so bytes are held for as long as they may be UTF-8.
type printer struct {
	held  [utf8.UTFMax]modem.Char
	bytes [utf8.UTFMax]byte
	count int
}

// print takes a character that lacks only its text. Of the bytes of one rune,
// the last prints it and the others print nothing.
func (p *printer) print(char modem.Char, out modem.Sink) {
	if utf8.RuneStart(char.Code) {
		p.flush(out)
	}
	p.held[p.count], p.bytes[p.count] = char, char.Code
	p.count++
	encoded := p.bytes[:p.count]
	if !utf8.FullRune(encoded) {
		return
	}
	if p.count == 1 || !utf8.Valid(encoded) {
		p.flush(out)
		return
	}
	p.held[p.count-1].Text = string(encoded)
	for _, char := range p.held[:p.count] {
		out.Char(char)
	}
	p.count = 0
}

// flush prints the held bytes one by one.
func (p *printer) flush(out modem.Sink) {
	for _, char := range p.held[:p.count] {
		char.Text = latin1.Text[char.Code]
		if char.Code >= 0x80 && char.Code < 0xa0 { // controls that nobody means to send
			char.Text = string(utf8.RuneError)
		}
		out.Char(char)
	}
	p.count = 0
}
