//go:build linux

package e2e

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestTypographyIsSentAsPlainTextOnEveryPath(t *testing.T) {
	t.Parallel()
	const want = "DE N0CALL IT'S 5-9 FACADE OK"
	const inUTF8, inWindows1252 = "DE NØCALL\u00a0IT’S 5–9 FAÇADE OK", "DE N\xd8CALL\xa0IT\x92S 5\x969 FA\xc7ADE OK"
	typeAt := func(flag, before, after string) func(*testing.T, string, string) (*Process, string) {
		return func(t *testing.T, mode, text string) (*Process, string) {
			tnc := StartTNC(t, Markspace("run --in - --out sent.wav --mycall N0CALL "+flag+" tcp:0 "+mode))
			client := Connect(t, tnc.Ports[0])
			for _, key := range []byte(before + text + after) {
				client.Send(string([]byte{key}))
			}
			tnc.Messages.Await(t, "'Ç'")
			return tnc.Process, tnc.Dir
		}
	}
	for path, send := range map[string]func(t *testing.T, mode, text string) (sender *Process, folder string){
		"text port": typeAt("--text", "", ""),
		"prompt":    typeAt("--command", "x\r", "\x04"),
		"panel": func(t *testing.T, mode, text string) (*Process, string) {
			tnc, post := startWithPanel(t, "--text tcp:0 "+mode)
			post("send", `{"text": "`+text+`"}`)
			return tnc.Process, tnc.Dir
		},
		"encode": func(t *testing.T, mode, text string) (*Process, string) {
			folder := t.TempDir()
			encoder := Start(t, Markspace("encode "+mode+" -o", filepath.Join(folder, "sent.wav")))
			Must(encoder.Input.Write([]byte(text)))
			return encoder, folder
		},
	} {
		for mode, text := range map[string]string{"--mode rtty": inUTF8, "--mode cw": inUTF8, "--mode ascii --bits 7": inWindows1252} {
			t.Run(path+" "+mode, func(t *testing.T) {
				t.Parallel()
				sender, folder := send(t, mode+" --rate 8000", text)
				sender.Finish()
				heard := Must(Markspace("decode "+mode, filepath.Join(folder, "sent.wav")).Output())
				if got := strings.Join(strings.Fields(string(heard)), " "); got != want {
					t.Errorf("sent %q", got)
				}
				for _, warning := range []string{`no 'Ø', so "0" is sent`, "(a no-break space), so a space is sent"} {
					sender.Messages.Await(t, warning)
				}
			})
		}
	}
}
