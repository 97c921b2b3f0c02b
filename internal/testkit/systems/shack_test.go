//go:build linux

package systems

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
	"time"

	"markspace/internal/testkit/e2e"
)

// A shack is a guest with a radio, and another station outside it.
//
// QEMU's USB sound card can only play. So the far station hears that card, and
// its own sound goes through a virtio port and aplay into the kernel's snd-aloop.
type shack struct {
	*guest
	farKISS, farPrompt *e2e.Client
}

const bytesPerMillisecond = 192 // of that card: 48 kHz, 16 bits, stereo

var (
	card    = map[string]any{"id": "card", "driver": "usb-audio", "audiodev": "speaker", "buffer": 128 * bytesPerMillisecond}
	adapter = map[string]any{"id": "adapter", "driver": "usb-serial", "chardev": "nothing", "always-plugged": true, "serial": "PTT"}
)

func startShack(t *testing.T) *shack {
	farHears, speaker := e2e.Pipe(t)
	farSends, farOutput := e2e.Pipe(t)
	air, antenna := socketPair(t)
	command := linux(t, "run --mode afsk1200 --in - --out - --mycall N1CALL --kiss tcp:0 --command tcp:0")
	command.Stdin, command.Stdout = farHears, farOutput
	far := e2e.StartTNC(t, command)
	go carry(air, farSends)

	return &shack{farKISS: e2e.Connect(t, far.Ports[0]), farPrompt: e2e.Connect(t, far.Ports[1]), guest: bootGuest(t, []*os.File{speaker, antenna},
		"-device", "qemu-xhci", "-chardev", "null,id=nothing", "-trace", "usb_serial_handle_control",
		"-audiodev", "wav,id=speaker,path=/dev/fd/3,out.frequency=48000,out.channels=1",
		"-chardev", "socket,id=air,fd=4", "-device", "virtio-serial", "-device", "virtserialport,chardev=air,name=air",
		"-virtfs", "local,mount_tag=dist,security_model=none,readonly=on,path="+filepath.Dir(built(t, debianPackage)),
	)}
}

// carry follows each transmission with silence, since aplay plays only whole buffers.
func carry(air io.Writer, transmissions *os.File) {
	for {
		_ = transmissions.SetReadDeadline(time.Now().Add(200 * time.Millisecond)) // a closed pipe shows below
		sent, err := io.Copy(air, transmissions)
		if !errors.Is(err, os.ErrDeadlineExceeded) {
			return
		}
		if sent > 0 {
			_, _ = air.Write(e2e.Silence(300 * time.Millisecond))
		}
	}
}

func (s *shack) connectAntenna(t *testing.T) {
	s.run(t, "systemd-run --collect --unit antenna -p KillSignal=KILL "+ // it ignores the others while it waits for sound
		"aplay -q -D plughw:Loopback,1 -t raw -f S16_LE -r 48000 -B 200000 /dev/virtio-ports/air")
}

func (s *shack) plugIn(t *testing.T) {
	s.order(t, "device_add", card)
	s.order(t, "device_add", adapter)
	s.await(t, "[ -e /dev/serial/by-id ] && [ -e /dev/snd/by-id ]")
}

func (s *shack) unplug(t *testing.T) {
	s.order(t, "device_del", map[string]any{"id": card["id"]})
	s.order(t, "device_del", map[string]any{"id": adapter["id"]})
	s.await(t, "[ ! -e /dev/serial/by-id ] && [ ! -e /dev/snd/by-id ]")
}

// modemControl is the USB request that sets an FTDI chip's outputs, in QEMU's trace.
var modemControl = regexp.MustCompile(`got control 0x4001, value 0x([0-9a-f]+)`)

// keying returns the changes of the adapter's RTS so far: + for a rise, - for a
// fall, and o for the rise together with DTR that Linux makes on opening a port.
func (s *shack) keying() (edges string) {
	const setsRTS, rtsHigh, dtrHigh = 0x200, 0x002, 0x001
	wasHigh := false
	for _, request := range modemControl.FindAllStringSubmatch(s.qemu.Messages.String(), -1) {
		value := e2e.Must(strconv.ParseUint(request[1], 16, 16))
		high := value&rtsHigh != 0
		switch {
		case value&setsRTS == 0 || high == wasHigh:
			continue
		case !high:
			edges += "-"
		case value&dtrHigh != 0:
			edges += "o"
		default:
			edges += "+"
		}
		wasHigh = high
	}
	return edges
}
