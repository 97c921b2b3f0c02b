package crash

import (
	"io"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
)

func TestRecoverTurnsAPanicIntoAnErrorThatSaysWhere(t *testing.T) {
	if err := Recover(func() error { return io.EOF })(); err != io.EOF { //nolint:errorlint // it must not be wrapped
		t.Errorf("got %v in place of the work's own error", err)
	}
	err := Recover(func() error { panic("a bug") })()
	if err == nil || !strings.Contains(err.Error(), "a bug") || !strings.Contains(err.Error(), "crash_test.go") {
		t.Errorf("got %v", err)
	}
}

func TestGuardReleasesAllThatItCanAndPanicsOn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var released atomic.Int32
		defer OnPanic(func() { <-t.Context().Done() })()
		defer OnPanic(func() { panic("a second bug") })()
		defer OnPanic(func() { released.Add(1) })()
		OnPanic(func() { t.Error("a forgotten release was called") })()
		func() { defer Guard() }()

		defer func() {
			if cause := recover(); cause != "a bug" || released.Load() != 1 {
				t.Errorf("the panic is %v, after %d releases", cause, released.Load())
			}
		}()
		defer Guard()
		panic("a bug")
	})
}
