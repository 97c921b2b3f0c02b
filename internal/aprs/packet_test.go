package aprs

import (
	"testing"

	"markspace/internal/ax25"
)

func TestAPacketKeepsItsBytesAndHasOneStar(t *testing.T) {
	const info = ":\x00\xff>a:b \r "
	packet, err := ParsePacket([]byte("n0call-AB>APRS,ONE*,TWO*,qAR,T2TEST:" + info))
	if got := string(packet.Bytes()); err != nil || got != "n0call-AB>APRS,ONE,TWO*,qAR,T2TEST:"+info {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestABadHeaderIsRefused(t *testing.T) {
	for _, line := range []string{
		"", "A>B", "A:B>C", ">B:", "A>:", "A>B,:", "A*>B:", "A>B*:", "A>B,C**:", "A>B>C:", "A B>C:", "A>B\r:", "A>B\n:", "TENLETTERS>B:", "Ä>B:",
	} {
		if packet, err := ParsePacket([]byte(line)); err == nil {
			t.Errorf("%q gave %+v", line, packet)
		}
	}
}

func TestOnlyAUIFrameOfTextIsAPacket(t *testing.T) {
	const line = "N0CALL-7>APRS,N1CALL,WIDE1*,WIDE2-1:>hi"
	data, _ := ax25.ParseMonitor(line)
	frame, _ := ax25.Parse(data)
	if packet, is := PacketOf(frame); !is || string(packet.Bytes()) != line || packet.Check() != nil {
		t.Errorf("got %q, %t", packet.Bytes(), is)
	}
	linked, netrom, odd := frame, frame, frame
	linked.Kind, netrom.PID, odd.From.Call = ax25.I, 0xCF, "A B"
	for _, other := range []ax25.Frame{linked, netrom} {
		if _, is := PacketOf(other); is {
			t.Errorf("%+v is taken", other)
		}
	}
	if packet, _ := PacketOf(odd); packet.Check() == nil {
		t.Error("a call sign with a space passes the check")
	}
}
