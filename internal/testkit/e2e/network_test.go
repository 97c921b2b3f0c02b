//go:build linux

package e2e

import (
	"os"
	"strings"
	"testing"

	"markspace/internal/testkit/peer"
)

// ranInOwnNetwork runs the test again in a network of its own, and reports false inside that run.
func ranInOwnNetwork(t *testing.T) bool {
	if peer.HasOwnNetwork() {
		return false
	}
	if peer.InOwnNetwork("true").Run() != nil {
		peer.Missing(t, "a network namespace, which keeps other people's clients from the real network,")
	}
	again := peer.InOwnNetwork(os.Args[0], "-test.v", "-test.run=^"+t.Name()+"$")
	again.Env = append(again.Env, "MARKSPACE="+program)
	if output, err := again.CombinedOutput(); err != nil || !strings.Contains(string(output), "--- PASS: "+t.Name()+" ") {
		t.Errorf("%v\n%s", err, output)
	}
	return true
}
