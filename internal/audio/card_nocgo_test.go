//go:build !cgo

package audio

import "testing"

func TestCardsNeedCgo(t *testing.T) {
	_, err := Open(t.Context(), "", Options{})
	expectError(t, err, "CGO_ENABLED=1")
	_, err = Create("device:", Options{})
	expectError(t, err, "CGO_ENABLED=1")
}
