package kiss

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func decodeAll(wire []byte) (frames []Frame, dropped int) {
	var decoder Decoder
	for _, b := range wire {
		if frame, err := decoder.Decode(b); err != nil {
			dropped++
		} else if frame != nil {
			frames = append(frames, *frame)
		}
	}
	return frames, dropped
}

func TestDecode(t *testing.T) {
	longest := strings.Repeat("x", maxData)
	for _, c := range []struct {
		name, wire, want string
		dropped          int
	}{
		{"escapes", "\xC0\x00\xDB\xDC\xDB\xDD\xDC\xC0", "[{0 0 [192 219 220]}]", 0},
		{"escaped first byte", "\xC0\xDB\xDC\x01\xC0", "[{12 0 [1]}]", 0},
		{"shared delimiter", "\xC0\x01\x1E\xC0\x12\x3F\xC0", "[{0 1 [30]} {1 2 [63]}]", 0},
		{"noise and idle delimiters", "RESET\r\xC0\xC0\xC0\xFF\xC0\xC0", "[{0 255 []}]", 0},
		{"bad escape", "\xC0\x00\xDB\x01\xC0\x00\x02\xC0", "[{0 0 [2]}]", 1},
		{"cut off in an escape", "\xC0\x00\xDB\xC0\x00\xDC\xC0", "[{0 0 [220]}]", 1},
		{"longest", "\xC0\x0C" + longest + "\xC0", fmt.Sprint([]Frame{{0, AckMode, []byte(longest)}}), 0},
		{"too long", "\xC0\x0Cx" + longest + "\xC0\x00\x02\xC0", "[{0 0 [2]}]", 1},
	} {
		frames, dropped := decodeAll([]byte(c.wire))
		if got := fmt.Sprint(frames); got != c.want || dropped != c.dropped {
			t.Errorf("%s: got %s and %d dropped, want %s and %d", c.name, got, dropped, c.want, c.dropped)
		}
	}
}

// Whatever is decoded must survive being written and read again.
func FuzzDecode(f *testing.F) {
	f.Add([]byte("\xC0\xDB\xDC\xDB\xDD\xC0\xFF\xC0"))
	f.Add([]byte("x\xC0\x0Cab\xDB\xC0\x01\x02\xC0"))
	f.Fuzz(func(t *testing.T, wire []byte) {
		frames, _ := decodeAll(wire)
		var rewritten []byte
		for _, frame := range frames {
			rewritten = frame.Append(rewritten)
		}
		again, dropped := decodeAll(rewritten)
		if diff := cmp.Diff(frames, again); diff != "" || dropped > 0 {
			t.Errorf("%d dropped; %s", dropped, diff)
		}
	})
}
