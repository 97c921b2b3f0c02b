package peer

import (
	"os"
	"os/exec"
)

// ownNetwork is set in the environment of what InOwnNetwork runs.
const ownNetwork = "MARKSPACE_TEST_OWN_NETWORK"

// InOwnNetwork is a command that has a loopback interface of its own, and no
// other. There a fixed port is always free, and a client can reach no stranger.
func InOwnNetwork(command ...string) *exec.Cmd {
	const script = `PATH=$PATH:/usr/sbin:/sbin ip link set lo up && exec "$@"`
	isolated := exec.Command("unshare", append([]string{"--map-root-user", "--net", "sh", "-c", script, "sh"}, command...)...)
	isolated.Env = append(os.Environ(), ownNetwork+"=1")
	return isolated
}

// HasOwnNetwork reports whether this process was run by InOwnNetwork.
func HasOwnNetwork() bool { return os.Getenv(ownNetwork) != "" }
