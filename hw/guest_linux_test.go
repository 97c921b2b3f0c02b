package hw

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"regexp"
	"testing"
	"time"

	"go.bug.st/serial"
	"golang.org/x/sys/unix"

	"markspace/modem"
	"markspace/uart8250"
)

// What follows runs only inside QEMU, as process 1, on the guest's second UART.
const (
	guestPort  = "/dev/ttyS1"
	guestText  = "RY N0CALL 599"
	guestReady = 0x11 // sent on TxD; telnet's greeting has no such byte

	tiocmOut2     = 0x4000
	tiocmLoopback = 0x8000 // ties RTS to CTS, DTR to DSR and OUT2 to DCD
)

func inGuest() bool { return os.Getpid() == 1 && os.Getenv("MARKSPACE_GUEST") == "1" }

func TestMain(m *testing.M) {
	if !inGuest() {
		os.Exit(m.Run())
	}
	for _, mount := range [][2]string{
		{"/dev", "devtmpfs"}, {"/dev/pts", "devpts"}, {"/proc", "proc"}, {"/sys", "sysfs"}, {"/tmp", "tmpfs"},
	} {
		dir, kind := mount[0], mount[1]
		if err := errors.Join(os.MkdirAll(dir, 0o755), unix.Mount(kind, dir, kind, 0, "")); err != nil {
			panic(err)
		}
	}
	loopback := must(unix.NewIfreq("lo"))
	loopback.SetUint16(unix.IFF_UP)
	must(0, unix.IoctlIfreq(must(unix.Socket(unix.AF_INET, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0)), unix.SIOCSIFFLAGS, loopback))
	fmt.Println(guestVerdict, m.Run())
	_ = unix.IoctlSetInt(1, unix.TCSBRK, 1) // wait until the console has sent that
	_ = unix.Reboot(unix.LINUX_REBOOT_CMD_POWER_OFF)
}

func testInGuest(t *testing.T) {
	t.Run("listing", guestListing)
	t.Run("PTT", guestPTT)
	t.Run("beside a CAT program", guestCAT)
	t.Run("echo and handshake", guestEcho)
	t.Run("a TNC's wires", guestCable)
	t.Run("power and conflicts", guestPower)
	t.Run("keying TxD", guestBreak)
	t.Run("stuck line", guestStuckLine)
	for _, line := range []Line{CTS, DSR, DCD} {
		for _, baud := range []float64{45.45, 50} {
			t.Run(fmt.Sprint(line, " at ", baud), func(t *testing.T) { guestStatusLine(t, line, baud, false) })
		}
	}
	t.Run("cts reversed", func(t *testing.T) { guestStatusLine(t, CTS, 100, true) })
	t.Run("rxd", guestRxD)
	t.Run("whole program", guestProgram)
}

// wantOutputs asks the driver which outputs are high, without opening the port.
func wantOutputs(t *testing.T, when, want string) {
	t.Helper()
	report := regexp.MustCompile(`(?m)^1: uart.*`).Find(must(os.ReadFile("/proc/tty/driver/serial")))
	if got := string(bytes.Join(regexp.MustCompile("RTS|DTR").FindAll(report, -1), []byte(" "))); got != want || report == nil {
		t.Errorf("%s: the driver reports %q, want %q high", when, report, want)
	}
}

// A sideLine is a modem control bit that the test drives behind the Box's back.
type sideLine struct{ descriptor, bit int }

func (s sideLine) Set(active bool) error {
	return unix.IoctlSetPointerInt(s.descriptor, map[bool]uint{true: unix.TIOCMBIS, false: unix.TIOCMBIC}[active], s.bit)
}

func (sideLine) Close() error { return nil }

func guestListing(t *testing.T) {
	ports := must(ListPorts())
	if len(ports) != 2 || ports[1].Name != guestPort || ports[1].Driver != "serial" {
		t.Errorf("got %+v, want the two UARTs that exist", ports)
	}
}

func guestPTT(t *testing.T) {
	for _, test := range []struct {
		kind, unkeyed, keyed string
	}{{"rts", "", "RTS"}, {"!rts", "RTS", ""}, {"dtr", "", "DTR"}, {"!dtr", "DTR", ""}, {"rts", "", "RTS"}} {
		ptt := must(OpenPTT(test.kind + ":" + guestPort))
		shared := sharedPorts.list[0]
		for _, step := range []struct {
			name string
			do   func() error
			want string
		}{
			{"opened", func() error { return nil }, test.unkeyed},
			{"keyed", func() error { return ptt.Set(true) }, test.keyed},
			{"unkeyed", func() error { return ptt.Set(false) }, test.unkeyed},
			{"keyed after the port was lost", func() error {
				return errors.Join(unix.IoctlSetInt(descriptor(shared.port), unix.TIOCVHANGUP, 0), ptt.Set(true))
			}, test.keyed},
			{"closed by the system alone", func() error { shared.discard(shared.port); return nil }, ""},
			{"keyed again", func() error { return ptt.Set(true) }, test.keyed},
			{"closed", ptt.Close, test.unkeyed},
		} {
			if err := step.do(); err != nil {
				t.Errorf("%s %s: %v", test.kind, step.name, err)
			}
			wantOutputs(t, test.kind+" "+step.name, step.want)
		}
	}
}

func guestCAT(t *testing.T) {
	settings := asCATProgram(t, guestPort)
	before := settings()
	ptt := must(OpenPTT("rts:" + guestPort))
	must(0, ptt.Set(true))
	wantOutputs(t, "keyed", "RTS")
	keyed := settings()
	must(0, ptt.Close())
	if wantOutputs(t, "closed", ""); keyed != before || settings() != before {
		t.Errorf("the settings went from %+v to %+v and %+v", before, keyed, settings())
	}
}

func guestEcho(t *testing.T) {
	side := must(unix.Open(guestPort, unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0))
	defer unix.Close(side)
	must(0, unix.IoctlSetTermios(side, unix.TCSETS, &unix.Termios{Lflag: unix.ICANON | unix.ECHO, Cflag: unix.B9600 | unix.CS8 | unix.CRTSCTS}))
	want := func(when string, echo, control uint32) {
		got := must(unix.IoctlGetTermios(side, unix.TCGETS))
		if got.Lflag&unix.ECHO != echo || got.Cflag&(unix.CRTSCTS|unix.HUPCL) != control {
			t.Errorf("%s: the settings are %+v", when, got)
		}
	}
	ptt := must(OpenPTT("rts:" + guestPort))
	want("opened", 0, unix.HUPCL)
	must(0, ptt.Close())
	want("closed", unix.ECHO, 0)
}

func guestCable(t *testing.T) {
	for line, other := range map[Line]string{dtr: "RTS", rts: "DTR"} {
		cable := must(OpenCable(guestPort, 9600, Wires{DCD: line}))
		wantOutputs(t, "opened", other)
		must(0, cable.SetDCD(true))
		wantOutputs(t, "with a link", "RTS DTR")
		must(0, cable.SetDCD(false))
		wantOutputs(t, "after it", other)
		must(0, errors.Join(cable.SetDCD(true), cable.Close()))
		wantOutputs(t, "closed", "")
	}

	// Looped back, the port is its own far end: when it stops reading, it must stop sending.
	cable := must(OpenCable(guestPort, 115200, Wires{DCD: dtr, RTSCTS: true}))
	loopback := sideLine{descriptor(cable.port), tiocmLoopback}
	must(0, loopback.Set(true))
	defer func() { must(0, errors.Join(loopback.Set(false), cable.Close())) }()
	if settings := must(unix.IoctlGetTermios(loopback.descriptor, unix.TCGETS)); settings.Cflag&unix.CRTSCTS == 0 {
		t.Errorf("the settings are %+v", settings)
	}
	wantOutputs(t, "ready for data", "RTS")
	sent := bytes.Repeat([]byte(guestText), 500) // more than the 4 KiB that a tty holds
	go func() { _, _ = cable.Write(sent) }()     // a failure shows as data that does not come
	time.Sleep(2 * time.Second)
	wantOutputs(t, "not reading", "")
	got := make([]byte, len(sent))
	if must(io.ReadFull(cable, got)); !bytes.Equal(got, sent) {
		t.Errorf("got %q", got)
	}
	wantOutputs(t, "having read", "RTS")
}

func guestPower(t *testing.T) {
	startBox(t, BoxOptions{Device: guestPort, Line: CTS, RaiseDTR: true})
	wantOutputs(t, "powered", "DTR")
	_, err := OpenPTT("dtr:" + guestPort)
	wantError(t, err, "both the decoder's power and PTT")

	ptt := must(OpenPTT("rts:" + guestPort))
	must(0, ptt.Set(true))
	wantOutputs(t, "keyed", "RTS DTR")
	must(0, ptt.Close())
	wantOutputs(t, "PTT closed", "DTR")
}

// guestBreak is checked by the host, which sees what is written to the UART.
func guestBreak(t *testing.T) {
	keyer := must(OpenKeyer("txd:" + guestPort))
	space := []float32{uart8250.Space}
	if err := errors.Join(keyer.Write(t.Context(), space), keyer.Drain(t.Context()), keyer.Close()); err != nil {
		t.Error(err)
	}
}

func guestStuckLine(t *testing.T) {
	_, heard := startBox(t, BoxOptions{Device: guestPort, Line: DCD})
	time.Sleep(firstSilence + time.Second)
	if len(heard.messages) != 1 || len(heard.chars) != 0 {
		t.Fatalf("%d messages and %d characters, want one hint alone", len(heard.messages), len(heard.chars))
	}
	heard.await("DCD of /dev/ttyS1 stays at")
}

func guestStatusLine(t *testing.T, line Line, baud float64, reversed bool) {
	box, heard := startBox(t, BoxOptions{Device: guestPort, Line: line})
	port := descriptor(box.shared.port)
	loopback, out2 := sideLine{port, tiocmLoopback}, sideLine{port, tiocmOut2}
	must(0, loopback.Set(true))
	defer func() { must(0, errors.Join(loopback.Set(false), out2.Set(true))) }() // OUT2 lets a PC's interrupt through
	keyer := newKeyer(out2)
	if line != DCD {
		spec := map[bool]string{true: "!"}[reversed] + map[Line]string{CTS: "rts:", DSR: "dtr:"}[line]
		keyer = must(OpenKeyer(spec + guestPort))
	}
	defer keyer.Close()

	keyText(t, keyer, baud)

	got, status := heard.take(len(heard.chars)).Text(), box.Status()
	if got != guestText || math.Abs(status.Baud/baud-1) > 0.01 || status.Found.Reverse != reversed || status.Mark == reversed {
		t.Errorf("got %q with %+v", got, status)
	}
}

func keyText(t *testing.T, keyer *Keyer, baud float64) {
	transmitter := must(uart8250.NewTransmitter(uart8250.Format{Baud: baud, Bits: 5, StopBits: 1.5}, keyerRate))
	levels := transmitter.Hold(nil, uart8250.Mark, 20)
	for _, code := range baudotCodes(guestText) {
		levels = transmitter.Send(levels, code)
	}
	levels = transmitter.Hold(levels, uart8250.Mark, baud) // a second, for the last to be decided
	must(0, errors.Join(keyer.Ready(), keyer.Write(t.Context(), levels), keyer.Drain(t.Context())))
}

// guestRxD takes from the host a break and then guestText.
func guestRxD(t *testing.T) {
	box, heard := startBox(t, BoxOptions{Device: guestPort})
	must(0, box.shared.use(func(port serial.Port) error { _, err := port.Write([]byte{guestReady}); return err }))
	if got := heard.take(len(baudotCodes(guestText))).Text(); got != guestText || box.Status().ErrorShare == 0 {
		t.Errorf("got %q with %+v", got, box.Status())
	}
	if err := box.Tune(modem.Settings{Mode: modem.ASCII, Bits: 7, Parity: modem.OddParity, StopBits: 1}); err != nil {
		t.Error(err)
	}
}

// guestProgram has "markspace box" receive and record, and stops it while it sends.
func guestProgram(t *testing.T) {
	failing := exec.CommandContext(t.Context(), "/markspace", "box", "--serial", guestPort, "--ptt", "!rts:"+guestPort, "--text", "pty:/proc/no")
	wantError(t, failing.Run(), "exit status 1")
	wantOutputs(t, "after a failed start with inverted PTT", "RTS")

	side := must(unix.Open(guestPort, unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0))
	defer unix.Close(side) // until then, the system lowers no line for the program
	var text bytes.Buffer
	program := exec.CommandContext(t.Context(), "/markspace", "box", "--serial", guestPort, "--line", "cts", "--mode", "rtty",
		"--record", "/levels.vcd", "--text", "pty:/tnc", "--fsk", "txd:"+guestPort, "--ptt", "dtr:"+guestPort)
	program.Stdout, program.Stderr = &text, os.Stderr
	must(0, program.Start())
	time.Sleep(time.Second) // of the guest's own clock, which a busy host does not hurry
	_, err := OpenPTT("rts:" + guestPort)
	wantError(t, err, fmt.Sprint("in use by process ", program.Process.Pid))
	wantOutputs(t, "started", "")

	must(0, sideLine{side, tiocmLoopback}.Set(true))
	keyText(t, newKeyer(sideLine{side, unix.TIOCM_RTS}), 50)
	terminal := must(os.OpenFile("/tnc", os.O_RDWR|unix.O_NOCTTY, 0))
	defer terminal.Close()
	must(terminal.WriteString("THIS IS NEVER FINISHED"))
	time.Sleep(time.Second)
	wantOutputs(t, "sending", "DTR")
	must(0, errors.Join(program.Process.Signal(unix.SIGTERM), program.Wait()))
	wantOutputs(t, "stopped", "")

	again := must(exec.CommandContext(t.Context(), "/markspace", "decode", "/levels.vcd").Output())
	if want := guestText + "\n"; text.String() != want || string(again) != want {
		t.Errorf("it printed %q and recorded %q", &text, again)
	}
}
