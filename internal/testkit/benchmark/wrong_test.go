package main

import (
	"testing"

	"markspace/modem"
)

func TestFramesThatWereNeverSentAreWrong(t *testing.T) {
	sent := [][]byte{[]byte("one"), []byte("two"), []byte("three"), []byte("four")}
	heard := []modem.Frame{{Data: []byte("one"), Repaired: true}, {Data: []byte("twX"), Repaired: true}, {Data: []byte("four")}}
	if got, want := count(sent, heard), (tally{sent: 4, delivered: 3, repaired: 2, wrong: 1}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
