package hw

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"markspace/internal/base/crash"
	"markspace/uart8250"
)

// A faultyLine has a bug that shows at the first space.
type faultyLine struct{ vox }

func (faultyLine) Set(space bool) error {
	if space {
		panic("a bug in the keyer")
	}
	return nil
}

// panicWhileKeyed is the child process of TestAPanicUnkeys.
func panicWhileKeyed(t *testing.T, where, pin string) {
	ptt := must(OpenPTT("cm108:" + pin))
	must(0, ptt.Set(true))
	if where == "keyer" {
		levels := make([]float32, keyerBlock)
		levels[len(levels)-1] = uart8250.Space // late enough to be left to the timer
		must(0, newKeyer(faultyLine{}).Write(t.Context(), levels))
	} else {
		go func() {
			defer crash.Guard()
			panic("a bug in the " + where)
		}()
	}
	select {}
}

func TestAPanicUnkeys(t *testing.T) {
	if where := os.Getenv("PANIC_IN"); where != "" {
		panicWhileKeyed(t, where, os.Getenv("PANIC_PIN"))
	}
	if _, err := exec.Command(os.Args[0], "-test.run=^$").Output(); err != nil {
		t.Skip("this test cannot start itself, as under an emulator: ", err)
	}
	for _, where := range []string{"keyer", "receiver"} {
		pin := filepath.Join(t.TempDir(), "hidraw")
		must(0, os.WriteFile(pin, nil, 0o600))
		child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$", "-test.timeout=1m")
		child.Env = append(os.Environ(), "PANIC_IN="+where, "PANIC_PIN="+pin)
		if output, err := child.CombinedOutput(); err == nil || !strings.Contains(string(output), "a bug in the "+where) {
			t.Errorf("the panic was hidden: %v\n%s", err, output)
		}
		if got := string(must(os.ReadFile(pin))); got != cm108Low+cm108High+cm108Low {
			t.Errorf("with a panic in the %s, the pin got % x", where, got)
		}
	}
}

func TestNothingKeysOnceAPanicIsUnderWay(t *testing.T) {
	ptt := must(OpenPTT("vox"))
	defer func() {
		if recover() == nil {
			t.Error("the panic was hidden")
		}
		wantError(t, ptt.Set(true), "closed")
	}()
	defer crash.Guard()
	panic("a bug")
}
