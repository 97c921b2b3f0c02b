//go:build linux || darwin

package pty_test

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"

	"markspace/pty"
)

func Example() {
	link := filepath.Join(os.TempDir(), fmt.Sprint("tnc", os.Getpid()))
	listener, err := pty.Listen(link)
	if err != nil {
		log.Fatal(err)
	}
	defer listener.Close()

	go os.WriteFile(link, []byte("hi\n"), 0) //nolint:errcheck // as the shell's echo hi > tnc

	if conn, err := listener.Accept(context.Background()); err == nil {
		typed, err := io.ReadAll(conn)
		fmt.Printf("%q, then %v\n", typed, err)
		conn.Close()
	}
	// Output: "hi\n", then the client closed the pseudo-terminal
}
