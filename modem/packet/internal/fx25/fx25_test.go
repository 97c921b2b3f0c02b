package fx25

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"strings"
	"testing"

	"markspace/modem/packet/internal/reedsolomon"
)

// frame is N0CALL>APRS:A, as a frame that is neither command nor response.
var frame, _ = hex.DecodeString("82A0A4A64040E09C6086829898E103F041")

func decode(b Block, encoded []byte) (Frame, bool) {
	return new(Decoder).Decode(b, reedsolomon.Word{Bytes: encoded[TagBytes:]}, 0)
}

// Dire Wolf 1.6 mends and copies this block.
func TestAKnownBlock(t *testing.T) {
	want := "EE609636B46E058F" + "7E82A0A4A64040E09C6086829898E103E003CD2EFA" + strings.Repeat("F9", 11) + "80A1FE6AEDF575800D368207D76F7368"
	if got, _ := Encode(nil, frame); fmt.Sprintf("%X", got) != want {
		t.Errorf("got\n%X, want\n%s", got, want)
	}
}

func TestEveryBlockMendsHalfItsParityAndAnyOfItsPadding(t *testing.T) {
	const padding = 3 // wrong bytes
	for _, b := range Blocks {
		encoded, _ := b.Encode(nil, frame)
		for i := range b.Parity / 4 {
			encoded[TagBytes+1+i] ^= 0xFF
			encoded[len(encoded)-1-i] ^= 0x5A
		}
		for i := range padding {
			encoded[TagBytes+b.Data-2-2*i] ^= 0x10
		}
		if got, ok := decode(b, encoded); !ok || !bytes.Equal(got.Data, frame) || got.Corrected != b.Parity/2+padding {
			t.Errorf("%d+%d bytes gave %+v", b.Data, b.Parity, got)
		}
	}
}

func FuzzBlock(f *testing.F) {
	encoded, _ := Encode(nil, frame)
	f.Add(uint8(0), encoded[TagBytes:], []byte{0, 1, 0xFF})
	f.Fuzz(func(t *testing.T, kind uint8, start, errors []byte) {
		b := Blocks[int(kind)%len(Blocks)]
		data := append(bytes.Clone(start), make([]byte, b.Data)...)[:b.Data]
		heard := b.code().AppendParity(append(make([]byte, TagBytes), data...), data)
		want, wantOK := decode(b, heard)
		for i, flips := range errors[:min(len(errors), b.Parity/4)] {
			heard[TagBytes+3*i] ^= flips
		}
		if got, ok := decode(b, heard); wantOK && (!ok || !bytes.Equal(got.Data, want.Data)) {
			t.Fatalf("errors %X turned %X into %X", errors, want.Data, got.Data)
		}
	})
}
