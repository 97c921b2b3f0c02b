package il2p

import (
	"bytes"
	"encoding/hex"
	"slices"
	"testing"

	"markspace/modem/packet/internal/hdlc"
	"markspace/modem/packet/internal/reedsolomon"
)

// clean is a Source in which nothing is doubted.
type clean []byte

func (c clean) Len() int { return len(c) }
func (c clean) Word(first, count int) reedsolomon.Word {
	return reedsolomon.Word{Bytes: c[first:][:count], Risk: 2e-5}
}

// decode returns no frame unless the odds are good.
func decode(heard []byte) Frame {
	var d Decoder
	source := clean(slices.Concat(heard, bytes.Repeat([]byte{Preamble}, MaxWaitBytes)))
	d.Needs(source)
	if frame := d.Decode(source, 1); frame.Odds >= 1e4 {
		return frame
	}
	return Frame{}
}

func fromHex(text string) []byte {
	data, _ := hex.DecodeString(text)
	return data
}

// addresses are those of a command from N0CALL-7 to CQ.
var addresses = fromHex("86A240404040E09C60868298986F")

func withInfo(length int) []byte {
	return slices.Concat(addresses, []byte{uiControl, 0xF0}, bytes.Repeat([]byte("IL2P."), length)[:length])
}

// These are the three of the specification, in which the reserved bit is 0.
func TestTheSpecificationsExamples(t *testing.T) {
	for frameHex, encodedHex := range map[string]string{
		"968264888AAEE4969668908A946F81":                     "26574D57F1D2A8F06AF27BAD23BDC07F001D2B",
		"86A24040404060969668908A94FF03F0":                   "6AEA9CC20111FC141FDA6EF25391BD476C5454",
		"968264888AAEE4969668908A9465B8CF303132333435363738": "26136D028CFEFBE8AA942D6A3443353C699F0C755A38A17FA5DAD8F6EA57373DB12AB0DE44A820D01D5A2B38",
	} {
		frame, want := fromHex(frameHex), fromHex(encodedHex)
		h, payload := headerFor(frame)
		if got := appendCheck(appendBlocks(nil, h, payload, strongLayout(len(payload))), hdlc.CheckSequence(frame)); !bytes.Equal(got, want) {
			t.Errorf("%X is sent as\n%X, want\n%X", frame, got, want)
		}
		if got := decode(want); !bytes.Equal(got.Data, frame) || !got.Checked {
			t.Errorf("%X is received as %+v", want, got)
		}
	}
}

func TestEveryControlByteAndProtocolComesBackTheSame(t *testing.T) {
	type1 := 0
	for control := range 256 {
		for _, rest := range [][]byte{nil, {0xF0}, {0xCF, 'x'}, {0x10, 'x'}, {0x00}} {
			frame := slices.Concat(addresses, []byte{byte(control)}, rest)
			encoded, _ := Encode(nil, frame, false)
			if got := decode(encoded); !bytes.Equal(got.Data, frame) || got.Checked {
				t.Fatalf("%X came back as %+v", frame, got)
			}
			h, _ := headerFor(frame)
			type1 += h.get(typeField)
		}
	}
	// I and UI frames with two of those protocols, bare S frames, and other U frames with anything.
	if want := (128+2)*2 + 64 + 14*5; type1 != want {
		t.Errorf("%d frames had a header of type 1, want %d", type1, want)
	}
}

func TestEachBlockMendsEightBytesAndTheHeaderOne(t *testing.T) {
	for _, length := range []int{1, 239, 240, 478, 479, 1023} {
		for _, withCheck := range []bool{false, true} {
			frame, blocks := withInfo(length), strongLayout(length)
			encoded, _ := Encode(nil, frame, withCheck)
			encoded[length%HeaderBytes] ^= 0xA7
			for block, first := 0, HeaderBytes; block < blocks.count; block, first = block+1, first+blocks.size(block)+blockParity {
				for i := range 8 {
					encoded[first+2*i] ^= 0xFF
				}
			}
			if got := decode(encoded); !bytes.Equal(got.Data, frame) || got.Corrected != 1+8*blocks.count || got.Checked != withCheck || got.BeyondCode {
				t.Errorf("%d bytes, check %t: got %d bytes, %d corrected, check %t", length, withCheck, len(got.Data), got.Corrected, got.Checked)
			}
		}
	}
}

func TestTheWeakCodeOfOlderSendersIsReceived(t *testing.T) {
	for length, parity := range map[int]int{61: 2, 62: 4, 123: 4, 124: 6, 185: 6, 186: 8, 247: 8, 248: 12} {
		frame := withInfo(length)
		h, payload := headerFor(frame)
		encoded := appendBlocks(nil, h, payload, weakLayout(length))
		if len(encoded) != HeaderBytes+length+parity || !bytes.Equal(decode(encoded).Data, frame) {
			t.Errorf("%d bytes took %d, and came back as %X", length, len(encoded), decode(encoded).Data)
		}
	}
}

func TestTheCheckSequenceHasTheLastWord(t *testing.T) {
	frame := withInfo(20)
	unchecked, _ := Encode(nil, frame, false)
	if got := decode(appendCheck(bytes.Clone(unchecked), hdlc.CheckSequence(frame)^0x0100)); got.Data != nil {
		t.Errorf("a wrong check sequence gave %+v", got)
	}

	checked := appendCheck(bytes.Clone(unchecked), hdlc.CheckSequence(frame))
	for i := range CheckBytes {
		checked[len(unchecked)+i] ^= 1 << i
	}
	if got := decode(checked); !bytes.Equal(got.Data, frame) || !got.Checked {
		t.Errorf("a wrong bit in each byte of the check sequence gave %+v", got)
	}

	frame[sourceEnd] |= commandBit // which type 1 cannot say, but some senders use it nonetheless
	if got := decode(appendCheck(unchecked, hdlc.CheckSequence(frame))); !bytes.Equal(got.Data, frame) || !got.Checked {
		t.Errorf("a frame that is neither command nor response gave %+v", got)
	}
}

func TestSilenceAfterAHeaderIsNoPayload(t *testing.T) {
	encoded, _ := Encode(nil, withInfo(30), true)
	if clear(encoded[HeaderBytes:]); decode(encoded).Data != nil {
		t.Errorf("got %X", decode(encoded).Data)
	}
}

// FuzzHeader gives any header good parity, so that it gets as far as can be.
func FuzzHeader(f *testing.F) {
	h, _ := headerFor(withInfo(0))
	f.Add(h[:], []byte("payload"))
	f.Add([]byte{}, withInfo(300))
	f.Fuzz(func(t *testing.T, start, payload []byte) {
		var h header
		copy(h[:], start)
		payload = payload[:min(len(payload), maxPayload)]
		frame := decode(appendBlocks(nil, h, payload, strongLayout(len(payload)))).Data
		if len(frame) > controlAt+2+maxPayload {
			t.Fatalf("a frame of %d bytes", len(frame))
		}
		// Whatever can be received can be passed on.
		if encoded, ok := Encode(nil, frame, true); ok && len(frame) > 0 && !bytes.Equal(decode(encoded).Data, frame) {
			t.Fatalf("%X came back as %X", frame, decode(encoded).Data)
		}
	})
}
