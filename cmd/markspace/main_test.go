package main

import (
	"errors"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"markspace/internal/testkit/peer"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"markspace": main})
}

// TestScripts runs the command line as testdata/script describes it. There,
// "status N ARGS" runs markspace and wants that exit status, and "need PROGRAM"
// ends a script whose counterpart is missing.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 filepath.Join("testdata", "script"),
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("HOME", env.WorkDir)
			env.Setenv("XDG_CONFIG_HOME", filepath.Join(env.WorkDir, "config"))
			env.Setenv("PULSE_SERVER", "unix:"+filepath.Join(env.WorkDir, "no-server"))
			env.Values["test"] = env.T()
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": wantStatus, "need": need},
	})
}

func wantStatus(script *testscript.TestScript, _ bool, args []string) {
	status := 0
	if exit, failed := errors.AsType[*exec.ExitError](script.Exec("markspace", args[1:]...)); failed {
		status = exit.ExitCode()
	}
	if strconv.Itoa(status) != args[0] {
		script.Fatalf("the exit status is %d, want %s", status, args[0])
	}
}

func need(script *testscript.TestScript, _ bool, programs []string) {
	for _, program := range programs {
		peer.Need(script.Value("test").(testing.TB), program)
	}
}
