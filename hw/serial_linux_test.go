package hw

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/user"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
	"go.bug.st/serial"
	"golang.org/x/sys/unix"

	"markspace/modem"
	"markspace/uart8250"
)

// plugIn makes a pty stand in for an adapter at the given path, and returns
// the far end of its cable.
func plugIn(t testing.TB, path string) *os.File {
	far, near, err := pty.Open()
	must(0, err)
	t.Cleanup(func() { _ = far.Close() })
	_ = os.Remove(path)
	must(0, os.Symlink(near.Name(), path))
	must(0, near.Close())
	return far
}

func newAdapter(t testing.TB) (path string, far *os.File) {
	path = filepath.Join(t.TempDir(), "adapter")
	return path, plugIn(t, path)
}

func TestSerialCarriesEveryByteAndCloseEndsAWait(t *testing.T) {
	path, far := newAdapter(t)
	port := must(OpenSerial(path, 9600))
	sent, got := make([]byte, 256), make([]byte, 256)
	for i := range sent {
		sent[i] = byte(i)
	}
	for _, ends := range [][2]io.ReadWriter{{far, port}, {port, far}} {
		must(ends[0].Write(sent))
		if must(io.ReadFull(ends[1], got)); !bytes.Equal(got, sent) {
			t.Errorf("got % x", got)
		}
	}

	ended := make(chan error)
	go func() { _, err := port.Read(got); ended <- err }()
	go func() { _, err := port.Write(make([]byte, 1<<20)); ended <- err }()
	must(far.Read(make([]byte, 1))) // the write has begun, and cannot finish
	must(0, port.Close())
	if first, second := <-ended, <-ended; first == nil || second == nil {
		t.Error("a call on the closed port succeeded")
	}
}

func TestOpeningSaysWhatIsWrong(t *testing.T) {
	path, _ := newAdapter(t)
	_, err := OpenSerial(path+"2", 9600)
	wantError(t, err, "there is no serial port")
	_, err = OpenSerial(os.DevNull, 9600)
	wantError(t, err, "does not work as a serial port")
	_, err = OpenBox(BoxOptions{Device: path, Line: CTS})
	wantError(t, err, "has no CTS line")
	_, err = OpenPTT("rts:" + path)
	wantError(t, err, "has no RTS line for PTT")
	_, err = OpenCable(path, 9600, Wires{DCD: dtr})
	wantError(t, err, "has no DTR line for DCD")
	_, err = OpenBox(BoxOptions{Device: path, Settings: modem.Settings{Reverse: true}})
	wantError(t, err, "the decoder's own switch")
	_, err = OpenBox(BoxOptions{Device: path, Line: "ri"})
	wantError(t, err, "use rxd, cts, dsr or dcd")

	defer must(OpenSerial(path, 9600)).Close() // the failures have left it free
	_, err = OpenBox(BoxOptions{Device: path})
	wantError(t, err, "is in use by")
}

// A pty keeps the setting but lacks the lines, which guestCable tries.
func TestACableHasFlowControlOnlyIfAskedAndNoLineOnceClosed(t *testing.T) {
	path, _ := newAdapter(t)
	for _, asked := range []bool{true, false} {
		cable := must(OpenCable(path, 9600, Wires{RTSCTS: asked}))
		if got := must(unix.IoctlGetTermios(descriptor(cable.port), unix.TCGETS)).Cflag&unix.CRTSCTS != 0; got != asked {
			t.Errorf("flow control is %v, want %v", got, asked)
		}
		must(0, cable.Close())
		wantError(t, cable.SetDCD(true), "closed")
	}
}

// asCATProgram opens a port as rig control programs do, and returns what reads its settings.
func asCATProgram(t *testing.T, path string) (settings func() unix.Termios) {
	handle := must(unix.Open(path, unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0))
	t.Cleanup(func() { _ = unix.Close(handle) })
	must(0, unix.IoctlSetTermios(handle, unix.TCSETS, &unix.Termios{
		Iflag: unix.IGNBRK, Cflag: unix.B38400 | unix.CS8 | unix.CSTOPB | unix.CREAD | unix.CLOCAL | unix.HUPCL,
	}))
	return func() unix.Termios { return *must(unix.IoctlGetTermios(handle, unix.TCGETS)) }
}

// A pty lacks the lines, so only opening and closing are tried here; guestCAT keys too.
func TestOpeningForPTTLeavesACATProgramsSettingsAlone(t *testing.T) {
	path, _ := newAdapter(t)
	settings := asCATProgram(t, path)
	before := settings()
	_, err := OpenPTT("rts:" + path)
	if wantError(t, err, "has no RTS line"); settings() != before {
		t.Errorf("the settings went from %+v to %+v", before, settings())
	}
}

func TestNoPermissionNamesTheGroup(t *testing.T) {
	path := filepath.Join(t.TempDir(), "device")
	must(0, os.WriteFile(path, nil, 0o600))
	wantError(t, explainOpen(path, os.ErrPermission), "udev rule")
	must(0, os.Chmod(path, 0o660))
	group := strconv.Itoa(os.Getegid())
	if named, err := user.LookupGroupId(group); err == nil {
		group = named.Name
	}
	wantError(t, explainOpen(path, os.ErrPermission), "usermod -aG "+group+" ")
}

func TestPortsAreListedFromSysfs(t *testing.T) {
	const usb, isa = "sys/devices/usb1/1-1", "sys/devices/pnp0/00:01"
	root := t.TempDir()
	for name, content := range map[string]string{
		"sys/devices/usb1/product":     "Host Controller",
		usb + "/idVendor":              "0403",
		usb + "/manufacturer":          "FTDI\n",
		usb + "/product":               "FT232R USB UART\n",
		usb + "/1-1:1.0/port/driver":   "-> bus/usb-serial/drivers/ftdi_sio",
		isa + "/driver":                "-> bus/pnp/drivers/serial",
		isa + "/ctrl/port/driver":      "-> bus/serial-base/drivers/port",
		"sys/class/tty/ttyUSB0/device": "-> " + usb + "/1-1:1.0/port",
		"sys/class/tty/ttyS0/device":   "-> " + isa + "/ctrl/port",
		"sys/class/tty/ttyS0/type":     "4\n",
		"sys/class/tty/ttyS1/device":   "-> " + isa,
		"sys/class/tty/ttyS1/type":     "0\n",
		"sys/class/tty/tty1/dev":       "4:1\n",
		"dev/serial/by-id/usb-FTDI":    "-> dev/ttyUSB0",
	} {
		path := filepath.Join(root, name)
		must(0, os.MkdirAll(filepath.Dir(path), 0o700))
		if target, isLink := strings.CutPrefix(content, "-> "); isLink {
			must(0, os.Symlink(filepath.Join(root, target), path))
		} else {
			must(0, os.WriteFile(path, []byte(content), 0o600))
		}
	}
	want := []Port{
		{Name: "/dev/ttyS0", Driver: "serial"},
		{"/dev/ttyUSB0", "/dev/serial/by-id/usb-FTDI", "ftdi_sio", "FTDI FT232R USB UART"},
	}
	if got := must(listPortsUnder(root)); !slices.Equal(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestBoxOnRxDSurvivesReplugging(t *testing.T) {
	const text = "CQ 599 K"
	codes := baudotCodes(text)
	path, far := newAdapter(t)
	box, heard := startBox(t, BoxOptions{Device: path})
	for range 2 {
		must(far.Write(codes))
		got := heard.take(len(codes))
		if got.Text() != text || got.Chars[1].Code != codes[1] || !box.Status().Connected {
			t.Errorf("got %+v with %+v", got.Chars, box.Status())
		}
		// The link goes first, as the number of a closed pty may pass to a stranger.
		must(0, os.Remove(path))
		must(0, far.Close())
		if heard.await("has gone"); box.Status().Connected {
			t.Error("connected without an adapter")
		}
		far = plugIn(t, path)
		heard.await("is back")
	}
}

func TestAnIdleDeviceIsLetGoWhenUnplugged(t *testing.T) {
	path, far := newAdapter(t)
	shared, chip := must(share(path)), must(OpenPTT("cm108:"+path))
	defer shared.release()
	device := must(os.Readlink(path))
	held := func() (count int) {
		for _, descriptor := range must(filepath.Glob("/proc/self/fd/*")) {
			if target, _ := os.Readlink(descriptor); strings.TrimSuffix(target, " (deleted)") == device {
				count++
			}
		}
		return count
	}
	if time.Sleep(2 * watchInterval); held() != 2 {
		t.Fatalf("the device is open %d times, not twice", held())
	}
	must(0, far.Close())
	for began := time.Now(); held() > 0; time.Sleep(watchInterval) {
		if time.Since(began) > time.Minute {
			t.Fatal("the device is still open")
		}
	}
	if err := chip.Close(); err != nil {
		t.Error(err)
	}
}

func TestBoxOnRxDCanBeRetuned(t *testing.T) {
	path, far := newAdapter(t)
	box, heard := startBox(t, BoxOptions{Device: path})
	wantError(t, box.Tune(modem.Settings{Mode: modem.CW}), "use auto, rtty or ascii")
	// After the first round the box is waiting in a read, which the race detector must see.
	for range 20 {
		must(0, box.Tune(modem.Settings{Mode: modem.ASCII}))
		must(far.WriteString("a\xff\x00b"))
		if got := heard.take(4).Text(); got != "aÿ\x00b" {
			t.Fatalf("got %q in ASCII", got)
		}
		must(0, box.Tune(modem.Settings{Mode: modem.RTTY}))
		codes := baudotCodes("RY")
		must(far.Write(codes))
		if got := heard.take(len(codes)).Text(); got != "RY" {
			t.Fatalf("got %q in RTTY", got)
		}
	}
}

// A wiredPort is a pty with a CTS line, on which a teleprinter sends RY.
type wiredPort struct {
	serial.Port
	start  time.Time
	levels []float32 // a millisecond each
}

func (w wiredPort) GetModemStatusBits() (*serial.ModemStatusBits, error) {
	_, _ = w.Port.GetModemStatusBits() // for the cost of the system call
	return &serial.ModemStatusBits{CTS: w.levels[time.Since(w.start).Milliseconds()%int64(len(w.levels))] < 0}, nil
}

// BenchmarkPolling reports the share of a core that a Box takes to poll a
// status line and search all formats. A real driver's own time comes on top.
func BenchmarkPolling(b *testing.B) {
	for _, baud := range []float64{50, 100} {
		b.Run(fmt.Sprint(baud, "Bd"), func(b *testing.B) { benchmarkPolling(b, baud) })
	}
}

func benchmarkPolling(b *testing.B, baud float64) {
	path, _ := newAdapter(b)
	box := must(OpenBox(BoxOptions{Device: path}))
	defer box.Close()
	transmitter := must(uart8250.NewTransmitter(uart8250.Format{Baud: baud, Bits: 5, StopBits: 1.5}, 1000))
	box.shared.port = wiredPort{box.shared.port, time.Now(), transmitter.Send(transmitter.Send(nil, 10), 21)}
	box.options.Line, box.reader = CTS, &polledLine{box: box}
	must(0, box.Tune(modem.Settings{}))
	box.setSink(&modem.Transcript{})

	used := func() time.Duration {
		var usage unix.Rusage
		must(0, unix.Getrusage(unix.RUSAGE_SELF, &usage))
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	before := used()
	for b.Loop() {
		must(0, box.reader.fetch())
		box.take()
	}
	b.ReportMetric(100*float64(used()-before)/float64(b.Elapsed()), "%core")
}
