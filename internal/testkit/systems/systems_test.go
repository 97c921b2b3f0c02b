//go:build linux

// Package systems tests what packaging/build has made on whole systems: Debian
// in QEMU, and Windows as Wine has it. It takes minutes; .ci/systems runs it.
package systems

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"markspace/internal/ax25"
	"markspace/internal/base/version"
	"markspace/internal/testkit/e2e"
	"markspace/internal/testkit/peer"
	"markspace/kiss"
)

var wanted = flag.Bool("systems", false, "run the tests on whole systems")

func skipUnlessWanted(t *testing.T) {
	if !*wanted {
		t.Skip("runs only with -systems, as .ci/systems does")
	}
}

// built returns the path of a file in dist, whose name has %s for the version.
func built(t *testing.T, name string) string {
	path := e2e.Must(filepath.Abs(filepath.Join("../../../dist", fmt.Sprintf(name, version.String()))))
	if _, err := os.Stat(path); err != nil {
		t.Fatalf("%v; packaging/build makes it", err)
	}
	return path
}

func expect(t *testing.T, got string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(got, want) {
			t.Errorf("%q is missing from %q", want, got)
		}
	}
}

// kissFrame is a monitor line as it goes through a KISS port.
func kissFrame(line string) string {
	return e2e.KISS(kiss.Data, string(e2e.Must(ax25.ParseMonitor(line))))
}

// linux is a command of the build for this computer. It splits flags at spaces.
func linux(t *testing.T, flags string, more ...string) *exec.Cmd {
	folder := t.TempDir()
	peer.Run(t, "", "tar", "-xzf", built(t, "markspace-%s-linux-amd64.tar.gz"), "-C", folder, "--strip-components=1", "--wildcards", "*/markspace")
	return exec.Command(filepath.Join(folder, "markspace"), append(strings.Fields(flags), more...)...)
}
