package hw

import (
	"bufio"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/testkit/peer"
)

func TestSpecsAreCheckedWithoutOpening(t *testing.T) {
	for _, spec := range []string{
		"vox", "VOX", "rts:COM3", "!dtr:/dev/serial/by-path/pci-0:1.0", "cm108:/dev/hidraw9", "!cm108:/dev/hidraw9:1",
		"gpio:0:17", "!gpio:/dev/gpiochip4:2", "rigctld:radio.invalid:4532", "rigctld:[::1]:4532", "rigctld:[::1]:4532:DATA",
	} {
		if err := CheckPTT(spec); err != nil {
			t.Error(err)
		}
	}
	for _, spec := range []string{
		"", "rts", "rts:", "cts:COM1", "txd:COM1", "!vox", "vox:1", "cm108:", "cm108:/dev/hidraw0:9", "gpio:17", "gpio:0:-1",
		"gpio::1", "rigctld:4532", "rigctld:localhost:0", "rigctld:localhost:70000", "!rigctld:localhost:4532",
		"rigctld:localhost:data", "rigctld:localhost:4532:voice",
	} {
		if CheckPTT(spec) == nil {
			t.Errorf("PTT %q was accepted", spec)
		}
	}
	for spec, good := range map[string]bool{"txd:COM1": true, "!rts:/dev/x": true, "txd:": false, "vox": false, "cts:COM1": false} {
		if err := CheckKeyer(spec); good != (err == nil) {
			t.Errorf("FSK line %q: %v", spec, err)
		}
	}
}

func FuzzSpecs(f *testing.F) {
	for _, spec := range []string{"!gpio:0:17", "cm108:/dev/hidraw0:3", "rigctld:[::1]:4532"} {
		f.Add(spec)
	}
	f.Fuzz(func(t *testing.T, spec string) {
		if open, err := parsePTT(spec); (open == nil) == (err == nil) {
			t.Errorf("%q gave both or neither of a switch and an error", spec)
		}
	})
}

const cm108Low, cm108High = "\x00\x00\x00\x04\x00", "\x00\x00\x04\x04\x00"

func TestCM108GetsTheDataSheetsReports(t *testing.T) {
	const low, high = cm108Low, cm108High
	for form, want := range map[string]string{
		"cm108:DEV":   low + high + low,
		"!cm108:DEV":  high + low + high,
		"cm108:DEV:1": "\x00\x00\x00\x01\x00\x00\x00\x01\x01\x00\x00\x00\x00\x01\x00",
	} {
		device := filepath.Join(t.TempDir(), "hidraw")
		spec := strings.Replace(form, "DEV", device, 1)
		_, err := OpenPTT(spec)
		wantError(t, err, "there is no device")

		must(0, os.WriteFile(device, nil, 0o600))
		ptt := must(OpenPTT(spec))
		must(0, ptt.Set(true))
		must(0, ptt.Close())
		wantError(t, ptt.Set(true), "closed")
		if got := must(os.ReadFile(device)); string(got) != want {
			t.Errorf("%s wrote % x, want % x", form, got, want)
		}
		_, err = OpenPTT(spec)
		wantError(t, err, "is a file")
	}
}

func TestTwoPinsOfOneCM108LeaveEachOtherAlone(t *testing.T) {
	device := filepath.Join(t.TempDir(), "hidraw")
	must(0, os.WriteFile(device, nil, 0o600))
	first := must(OpenPTT("cm108:" + device + ":1"))
	defer first.Close()
	must(0, first.Set(true))
	must(0, os.Truncate(device, 0)) // or it would not pass for a device
	second := must(OpenPTT("cm108:" + device + ":4"))
	defer second.Close()
	must(0, second.Set(true))
	if got, want := must(os.ReadFile(device)), "\x00\x00\x01\x09\x00\x00\x00\x09\x09\x00"; string(got) != want {
		t.Errorf("the second pin wrote % x, want % x", got, want)
	}
}

func TestGPIOThatIsNoChipIsRefused(t *testing.T) {
	_, err := OpenPTT("gpio:" + filepath.Join(t.TempDir(), "chip") + ":17")
	wantError(t, err, "gpio")
}

// startRigctld runs Hamlib's dummy rig, and returns a function that stops it.
func startRigctld(t *testing.T, address string) (stop func()) {
	host, port, _ := net.SplitHostPort(address)
	daemon := exec.Command(peer.Need(t, "rigctld"), "-m", "1", "-C", "ptt_type=RIGMICDATA", "-T", host, "-t", port)
	must(0, daemon.Start())
	stop = func() { _, _ = daemon.Process.Kill(), daemon.Wait() }
	t.Cleanup(stop)
	askRig(t, address)
	return stop
}

// askRig returns 0 if the rig is not keyed, and else the number that keyed it.
// Hamlib may drop a connection that comes just as another closes. So this asks
// until it is answered, and closes nothing before the test ends.
func askRig(t *testing.T, address string) string {
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		conn, err := net.Dial("tcp", address)
		if err != nil {
			continue
		}
		t.Cleanup(func() { conn.Close() })
		_, _ = io.WriteString(conn, "t\n")
		if reply, err := bufio.NewReader(conn).ReadString('\n'); err == nil {
			return strings.TrimSpace(reply)
		}
	}
	t.Fatal("rigctld does not answer")
	return ""
}

func TestRealRigctldIsKeyedAndFoundAgain(t *testing.T) {
	free := must(net.Listen("tcp", "127.0.0.1:0"))
	address := free.Addr().String()
	must(0, free.Close())
	stop := startRigctld(t, address)
	ptt := must(OpenPTT("rigctld:" + address))
	check := func(step string, err error, want string) {
		if got := askRig(t, address); err != nil || got != want {
			t.Errorf("%s: the rig says %q, want %q; %v", step, got, want, err)
		}
	}
	check("keyed", ptt.Set(true), "1")
	check("unkeyed", ptt.Set(false), "0")

	stop()
	stop = startRigctld(t, address)
	check("keyed after a restart", ptt.Set(true), "1")

	stop()
	wantError(t, ptt.Set(true), "cannot reach rigctld")
	startRigctld(t, address)
	check("keyed after an absence", ptt.Set(true), "1")
	check("closed", ptt.Close(), "0")

	ptt = must(OpenPTT("rigctld:" + address + ":data"))
	check("keyed for data", ptt.Set(true), "3")
	check("closed again", ptt.Close(), "0")
}

func TestRigctldThatFailsToKeyIsToldToUnkey(t *testing.T) {
	for reply, words := range map[string]string{"RPRT -5\n": `refuses to switch PTT ("RPRT -5")`, "": "does not answer"} {
		synctest.Test(t, func(t *testing.T) {
			ours, theirs := net.Pipe()
			defer ours.Close()
			failed := make(chan error)
			go func() { failed <- rigctld{ours, "rig", keyPlain, bufio.NewReader(ours)}.Set(true) }()
			orders := bufio.NewReader(theirs)
			first := must(orders.ReadString('\n'))
			must(io.WriteString(theirs, reply))
			if second := must(orders.ReadString('\n')); first != "T 1\n" || second != "T 0\n" {
				t.Errorf("the orders were %q and %q", first, second)
			}
			wantError(t, <-failed, words)
		})
	}
}

// scriptedRigctld gives one reply to each order, or hangs up where that is
// empty. Once the script is over it agrees to everything.
func scriptedRigctld(t *testing.T, script ...string) (spec string, orders chan string) {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	t.Cleanup(func() { listener.Close() })
	orders = make(chan string, 100)
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			for lines := bufio.NewScanner(conn); lines.Scan(); {
				orders <- lines.Text()
				reply := "RPRT 0\n"
				if len(script) > 0 {
					reply, script = script[0], script[1:]
				}
				if reply == "" {
					break
				}
				_, _ = io.WriteString(conn, reply) // the client may have left
			}
			conn.Close()
		}
	}()
	return "rigctld:" + listener.Addr().String(), orders
}

func TestRigctldThatMisbehavesEndsUnkeyed(t *testing.T) {
	const good, bad, hangUp = "RPRT 0\n", "RPRT -5\n", ""
	for name, c := range map[string]struct {
		script []string
		keys   bool
		want   string
	}{
		"hangs up while keyed": {[]string{good, good, hangUp}, true, "0100"},
		"refuses to unkey":     {[]string{good, good, bad}, true, "0100"},
		"hangs up when keying": {[]string{good, hangUp}, true, "0110"},
		"refuses to key":       {[]string{good, bad}, false, "0100"},
	} {
		spec, orders := scriptedRigctld(t, c.script...)
		ptt := must(OpenPTT(spec))
		errKey, errClose := ptt.Set(true), ptt.Close()
		var got string
		for len(orders) > 0 {
			got += strings.TrimPrefix(<-orders, "T ")
		}
		if c.keys != (errKey == nil) || errClose != nil || got != c.want {
			t.Errorf("%s: the orders were %s, want %s; keying: %v; closing: %v", name, got, c.want, errKey, errClose)
		}
	}
}

func TestRigctldThatDropsANewConnectionIsCalledAgain(t *testing.T) {
	spec, _ := scriptedRigctld(t, "", "")
	ptt, err := OpenPTT(spec)
	if err != nil {
		t.Fatal(err)
	}
	must(0, ptt.Close())

	spec, orders := scriptedRigctld(t, "", "", "")
	_, err = OpenPTT(spec)
	wantError(t, err, "has dropped the connection")
	if len(orders) != 3 {
		t.Errorf("it gave up after %d calls, want 3", len(orders))
	}
}
