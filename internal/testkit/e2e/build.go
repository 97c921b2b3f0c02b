package e2e

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"syscall"
	"testing"

	"markspace/internal/testkit/peer"
)

// program is the path of what is tested.
var program string

// testsPerCore is how many run at once. They mostly wait, and under the race
// detector each needs about a tenth of a core.
const testsPerCore = 6

// Main builds the program once, unless MARKSPACE names one, and runs the tests.
// Under the race detector the program has it too, and its findings fail the run.
func Main(m *testing.M) int {
	if peer.RealTimeIsOff() {
		Must(0, flag.Set("test.skip", "."))
		return m.Run()
	}
	Must(0, flag.Set("test.parallel", fmt.Sprint(testsPerCore*runtime.GOMAXPROCS(0)))) // -parallel is read later, and wins
	if signal.Ignored(syscall.SIGHUP) {                                                // under nohup, which the programs that we start would inherit
		signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP)
	}
	folder := Must(os.MkdirTemp("", "markspace"))
	defer os.RemoveAll(folder)
	if program = os.Getenv("MARKSPACE"); program == "" {
		program = filepath.Join(folder, "markspace")
		build := exec.Command("go", "build", fmt.Sprint("-race=", detectsRaces()), "-buildvcs=false", "-o", program, "markspace/cmd/markspace")
		if output, err := build.CombinedOutput(); err != nil {
			fmt.Fprintf(os.Stderr, "cannot build markspace: %v\n%s", err, output)
			return 1
		}
	}

	// Reports go to files, since many tests kill the program or ignore its messages.
	reports := filepath.Join(folder, "race")
	Must(0, os.Setenv("GORACE", "atexit_sleep_ms=0 log_path="+reports))
	status := m.Run()
	for _, report := range Must(filepath.Glob(reports + ".*")) {
		fmt.Fprintf(os.Stderr, "%s", Must(os.ReadFile(report)))
		status = 1
	}
	return status
}

func detectsRaces() bool {
	build, _ := debug.ReadBuildInfo()
	return slices.Contains(build.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}
