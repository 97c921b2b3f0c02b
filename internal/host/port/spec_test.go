package port

import "testing"

func TestParse(t *testing.T) {
	for given, want := range map[string]string{
		"pty:tnc":                  "pty:tnc",
		"PTY:/tmp/a:b":             "pty:/tmp/a:b",
		"tcp:8001":                 "tcp:127.0.0.1:8001",
		"tcp::8001":                "tcp:127.0.0.1:8001",
		"tcp:0.0.0.0:0":            "tcp:0.0.0.0:0",
		"tcp:[::1]:8001":           "tcp:[::1]:8001",
		"8001":                     "tcp:127.0.0.1:8001",
		"0.0.0.0:8001":             "tcp:0.0.0.0:8001",
		"localhost:8001":           "tcp:localhost:8001",
		"serial:COM3":              "serial:COM3@9600",
		"serial:/dev/ttyUSB0@1200": "serial:/dev/ttyUSB0@1200",

		"serial:COM3,RTSCTS,dcd=DTR": "serial:COM3@9600,dcd=dtr,rtscts",
		"serial:COM3@1200,dcd=rts":   "serial:COM3@1200,dcd=rts",
		"serial:/dev/a,b":            "serial:/dev/a,b@9600",
		"serial:/dev/a,dcd=dtr@300":  "serial:/dev/a,dcd=dtr@300",
	} {
		if spec, err := Parse(given); err != nil || spec.String() != want {
			t.Errorf("%s: got %s, %v; want %s", given, spec, err, want)
		}
	}
	for _, bad := range []string{
		"", "tnc", "65536", "telnet:23", "pty:", "udp:1", "tcp:", "tcp:65536", "tcp:-1", "tcp:http", "tcp:host:",
		"serial:@9600", "serial:COM3@", "serial:COM3@0", "serial:COM3@fast", "serial:COM3@99999999999999999999",
		"serial:,rtscts", "serial:COM3,dcd=cts", "serial:COM3,dcd=rts,rtscts", "serial:COM3@9600,xonxoff", "serial:COM3@9600,dcd=",
	} {
		if spec, err := Parse(bad); err == nil {
			t.Errorf("%q was read as %s", bad, spec)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"pty:tnc", "tcp:[::1]:1", "serial:COM3@300", "serial:a,b,dcd=dtr,rtscts"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, given string) {
		spec, err := Parse(given)
		if again, errAgain := Parse(spec.String()); err == nil && again != spec {
			t.Errorf("%q is %+v, but written and read again %+v, %v", given, spec, again, errAgain)
		}
	})
}
