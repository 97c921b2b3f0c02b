package main

import (
	"fmt"
	"io"
	"testing"

	"github.com/creack/pty"

	"markspace/internal/audio"
	"markspace/internal/base/usage"
)

func TestOnATerminalAMessageHasItsOwnLine(t *testing.T) {
	screen, terminal, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	defer screen.Close()
	console := newConsole(terminal, terminal)
	if _, err := audio.Create("-", audio.Options{Stdout: console.text}); !usage.IsWrong(err) {
		t.Errorf("audio for the terminal gave %v", err)
	}

	fmt.Fprint(console.text, "CQ CQ")
	fmt.Fprintln(console.messages, "one")
	fmt.Fprintln(console.text, "DE")
	fmt.Fprintln(console.messages, "two")
	terminal.Close()
	if got, _ := io.ReadAll(screen); string(got) != "CQ CQ\r\none\r\nDE\r\ntwo\r\n" { // a pty ends in an error
		t.Errorf("the screen shows %q", got)
	}
}
