// Package peer helps tests to work against other people's programs.
package peer

import (
	"bytes"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// Missing ends a test that lacks something: it skips, or fails in CI, which
// installs everything.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s is missing; .ci/run should have installed it", what)
	}
	t.Skipf("%s is missing; .ci/run shows how to install it", what)
}

// Need returns the path of a program, or ends the test as Missing does.
func Need(t testing.TB, program string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	if err != nil {
		Missing(t, program)
	}
	return path
}

// Run gives input to a program and returns its standard output. The test
// fails if the program does.
func Run(t testing.TB, input, program string, args ...string) string {
	t.Helper()
	var complaints bytes.Buffer
	command := exec.CommandContext(t.Context(), Need(t, program), args...)
	command.Stdin, command.Stderr = strings.NewReader(input), &complaints
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", command, err, output, &complaints)
	}
	return string(output)
}

// RealTimeIsOff reports whether to leave out the tests that run by the clock:
// the end-to-end ones, and those with a sound server. CI runs them apart, once.
func RealTimeIsOff() bool { return os.Getenv("MARKSPACE_TEST_REAL_TIME") == "off" }

// SkipIfShort spares a test of pure arithmetic in the runs under the race
// detector and emulators, where it costs ten times as much and shows nothing new.
func SkipIfShort(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("runs only without -short")
	}
}
