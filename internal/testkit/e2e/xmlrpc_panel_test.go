//go:build linux

package e2e

import (
	"io"
	"net/http"
	"regexp"
	"strings"
	"testing"
)

func TestThePanelCountsAnXMLRPCClientOnce(t *testing.T) {
	t.Parallel()
	tnc := StartTNC(t, Markspace("run --mode cw --in - --xmlrpc tcp:0 --panel 0"))
	panel := panelOf(t, tnc)
	tnc.Messages.Await(t, "XML-RPC port on")
	address := regexp.MustCompile(`XML-RPC port on tcp:(\S+)`).FindStringSubmatch(tnc.Messages.String())[1]
	logger := http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	for range 5 {
		call := strings.NewReader("<methodCall><methodName>modem.get_name</methodName></methodCall>")
		Must(logger.Post("http://"+address, "text/xml", call)).Body.Close()
	}
	for route, want := range map[string]string{"metrics": "\nmarkspace_clients 1\n", "api/status": `"protocol":"XML-RPC"`} {
		response := Must(http.Get(panel + route))
		if got := string(Must(io.ReadAll(response.Body))); !strings.Contains(got, want) {
			t.Errorf("%s lacks %q:\n%s", route, want, got)
		}
		response.Body.Close()
	}
	tnc.Finish()
	if messages := tnc.Messages.String(); strings.Count(messages, "XML-RPC client") != 1 {
		t.Errorf("the messages are:\n%s", messages)
	}
}
