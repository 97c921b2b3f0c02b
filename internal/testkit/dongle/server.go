package dongle

import (
	"context"
	"encoding/binary"
	"io"
	"math"
	"net"
	"sync"
	"time"

	"markspace/internal/base/crash"
)

const (
	// greeting is that of an R820T, which has 29 gains.
	greeting = "RTL0\x00\x00\x00\x05\x00\x00\x00\x1d"
	// writeBytes is odd, since TCP need not keep an I with its Q.
	writeBytes = 16_383
)

// A Server speaks as rtl_tcp does, to one client at a time.
type Server struct {
	Address string

	cancel  context.CancelFunc
	serving sync.WaitGroup
}

// Serve listens at address. Once a client has set the gain, which it should do last,
// it gets what record returns for its settings, over and over. A pace of 1 is real time.
func Serve(address string, pace float64, record func(Tuning) []byte) (*Server, error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(context.Background())
	s := &Server{Address: listener.Addr().String(), cancel: cancel}
	s.serving.Go(func() {
		defer crash.Guard()
		<-ctx.Done()
		listener.Close()
	})
	s.serving.Go(func() {
		defer crash.Guard()
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			keep := context.AfterFunc(ctx, func() { conn.Close() })
			if tuning, err := handshake(conn); err == nil {
				play(conn, record(tuning), 2*pace*float64(tuning.Rate))
			}
			keep()
			conn.Close()
		}
	})
	return s, nil
}

// Kill ends the server at once, wherever it is in a sample.
func (s *Server) Kill() {
	s.cancel()
	s.serving.Wait()
}

func handshake(conn net.Conn) (tuning Tuning, err error) {
	const frequency, sampleRate, gainMode, gain, correction = 1, 2, 3, 4, 5
	_, err = io.WriteString(conn, greeting)
	for err == nil {
		var command struct {
			Code  byte
			Value uint32
		}
		switch err = binary.Read(conn, binary.BigEndian, &command); command.Code {
		case frequency:
			tuning.CenterHz = float64(command.Value)
		case sampleRate:
			tuning.Rate = int(command.Value)
		case correction:
			tuning.PPM = int(int32(command.Value))
		case gain:
			tuning.GainDB = float64(int32(command.Value)) / 10
			return tuning, err
		case gainMode:
			if tuning.GainDB = math.NaN(); command.Value == 0 {
				return tuning, err
			}
		}
	}
	return tuning, err
}

func play(conn net.Conn, data []byte, bytesPerSecond float64) {
	start := time.Now()
	for sent := int64(0); ; {
		rest := data[sent%int64(len(data)):]
		n, err := conn.Write(rest[:min(len(rest), writeBytes)])
		if err != nil {
			return
		}
		sent += int64(n)
		time.Sleep(time.Until(start.Add(time.Duration(float64(sent) / bytesPerSecond * float64(time.Second)))))
	}
}
