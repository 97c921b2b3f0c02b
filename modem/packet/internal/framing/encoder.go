package framing

import (
	"markspace/modem"
	"markspace/modem/packet/internal/fx25"
	"markspace/modem/packet/internal/hdlc"
	"markspace/modem/packet/internal/il2p"
)

// An Encoder turns one transmission after another into levels.
type Encoder interface {
	// Fill appends FillBits of what is sent before the first frame and after the last.
	Fill(levels []byte) []byte
	// Frame appends a frame, with all that its framing adds. One that is too long for a
	// code goes in plain HDLC.
	Frame(levels, frame []byte) []byte
}

// NewEncoder makes the Encoder of a framing.
func NewEncoder(framing modem.Framing, format Format) Encoder {
	plain := hdlcEncoder{line: hdlc.Line{Scrambled: format.Scrambled}}
	switch framing {
	case modem.FX25:
		return &fx25Encoder{plain}
	case modem.IL2P, modem.IL2PCRC:
		return &il2pEncoder{withCheck: framing == modem.IL2PCRC, fallback: plain}
	default:
		return &plain
	}
}

type hdlcEncoder struct{ line hdlc.Line }

func (e *hdlcEncoder) Fill(levels []byte) []byte {
	return e.encode(hdlc.AppendFlag(levels), len(levels))
}

func (e *hdlcEncoder) Frame(levels, frame []byte) []byte {
	return e.encode(hdlc.AppendFlag(hdlc.AppendFrame(levels, frame)), len(levels))
}

// encode turns the bits from an index on into levels.
func (e *hdlcEncoder) encode(levels []byte, first int) []byte {
	for i := first; i < len(levels); i++ {
		levels[i] = e.line.Encode(levels[i])
	}
	return levels
}

type fx25Encoder struct{ hdlcEncoder }

func (e *fx25Encoder) Frame(levels, frame []byte) []byte {
	block, ok := fx25.Encode(nil, frame)
	if !ok {
		return e.hdlcEncoder.Frame(levels, frame)
	}
	first := len(levels)
	for i := range 8 * len(block) {
		levels = append(levels, block[i/8]>>(i%8)&1)
	}
	return e.Fill(e.encode(levels, first)) // the flag opens a plain frame, should one follow
}

type il2pEncoder struct {
	withCheck bool
	fallback  hdlcEncoder
}

func (e *il2pEncoder) Fill(levels []byte) []byte { return appendHighFirst(levels, il2p.Preamble) }

func (e *il2pEncoder) Frame(levels, frame []byte) []byte {
	const openingFlags = 4 // fill a descrambler, and leave one
	sync := []byte{il2p.SyncWord >> 16, il2p.SyncWord >> 8 & 0xFF, il2p.SyncWord & 0xFF}
	if encoded, ok := il2p.Encode(sync, frame, e.withCheck); ok {
		return appendHighFirst(levels, encoded...)
	}
	for range openingFlags {
		levels = e.fallback.Fill(levels)
	}
	return e.fallback.Frame(levels, frame)
}

func appendHighFirst(levels []byte, octets ...byte) []byte {
	for i := range 8 * len(octets) {
		levels = append(levels, octets[i/8]>>(7-i%8)&1)
	}
	return levels
}
