package audio

import (
	"bufio"
	"cmp"
	"fmt"
	"net"
	"strconv"
	"strings"

	"markspace/internal/audio/iq"
	"markspace/internal/base/usage"
)

// rtlTCPPort is where rtl_tcp listens unless it is told otherwise.
const rtlTCPPort = "1234"

// IsDongle reports whether an input is an rtl_tcp server.
func IsDongle(spec string) bool { return strings.HasPrefix(spec, rtlTCPPrefix) }

// rtlTCPAddress turns what stands behind "rtl_tcp:" into HOST:PORT. Either may be left out.
func rtlTCPAddress(written string) (string, error) {
	host, port, err := net.SplitHostPort(strings.TrimPrefix(written, "//"))
	if err != nil && strings.Trim(written, "0123456789") == "" {
		host, port = "", cmp.Or(written, rtlTCPPort)
	} else if err != nil {
		host, port = written, rtlTCPPort
	}
	if number, errPort := strconv.ParseUint(port, 10, 16); errPort != nil || number == 0 || err != nil && strings.Contains(host, ":") {
		return "", wrongUse("%s is not an address; use rtl_tcp:HOST:PORT, with a port from 1 to 65535", rtlTCPPrefix+written)
	}
	return net.JoinHostPort(cmp.Or(host, "127.0.0.1"), port), nil
}

func (s *source) openDongle(written string, o Options) (stream, error) {
	s.name = rtlTCPPrefix + written
	address, err := rtlTCPAddress(written)
	if err != nil {
		return stream{}, err
	}
	if !strings.EqualFold(o.IQ.Format, iq.Auto) && iq.FormatNamed(o.IQ.Format) != iq.CU8 {
		return stream{}, wrongUse("rtl_tcp sends cu8, not %s; leave out --iq", o.IQ.Format)
	}
	dongle, tuning, err := o.IQ.Dongle(address, o.Rate)
	if err != nil {
		return stream{}, usage.Wrong(err)
	}
	samples, err := dongle.Open(s.ctx, o.Patient, s.log)
	if err != nil {
		return stream{}, fmt.Errorf("cannot use %s: %w", s.name, err)
	}
	s.release = samples.Wait
	wide := stream{newPCMReader(bufio.NewReaderSize(samples, inputBytes), unsigned8(), 2, toTheEnd), dongle.Rate, 2}
	return s.channelize(wide, dongle.Band(), tuning)
}
