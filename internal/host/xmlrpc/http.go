package xmlrpc

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"time"

	"markspace/internal/host/webguard"
)

const (
	// maxBodyBytes holds the longest text to send, however it is escaped.
	maxBodyBytes, maxHeaderBytes = 1 << 20, 16 << 10
	// patience is how long a request may take from its first byte, and its answer as long again.
	patience = 5 * time.Second
	// linger lets a client that is still sending read its refusal. Closing at once would destroy that.
	linger = 200 * time.Millisecond
)

var errHuge = fmt.Errorf("the request is over the limit of %d MiB", maxBodyBytes>>20)

// A connection carries one client's requests, one after another. It does without
// http.Server, which refuses a request that has no Host. fldigi takes those, and
// loggers that write their HTTP by hand have only been tried against fldigi.
type connection struct {
	net.Conn
	server *Server
	guard  webguard.Guard
	limit  io.LimitedReader
	input  *bufio.Reader
}

// serveConnection answers until the client leaves or errs. It calls answered after each good request.
func (s *Server) serveConnection(conn net.Conn, guard webguard.Guard, answered func()) {
	c := &connection{Conn: conn, server: s, guard: guard, limit: io.LimitedReader{R: conn}}
	c.input = bufio.NewReader(&c.limit)
	for c.awaitRequest() {
		request, body, status, err := c.read()
		if err != nil {
			c.refuse(status, err)
			return
		}
		answered()
		if c.write(http.StatusOK, s.answer(body), request.Close) != nil || request.Close {
			return
		}
	}
}

// awaitRequest waits as long as the client likes, and skips the line ends and NULs that some add to a body.
func (c *connection) awaitRequest() bool {
	c.limit.N = maxHeaderBytes
	for err := c.SetDeadline(time.Time{}); err == nil; {
		var first byte
		if first, err = c.input.ReadByte(); err == nil && first != '\r' && first != '\n' && first != 0 {
			return cmp.Or(c.input.UnreadByte(), c.SetDeadline(time.Now().Add(patience))) == nil
		}
	}
	return false
}

// read returns a request with its body, or else the status and the reason of its refusal.
func (c *connection) read() (_ *http.Request, body []byte, status int, _ error) {
	request, err := http.ReadRequest(c.input)
	if err != nil {
		return nil, nil, http.StatusBadRequest, fmt.Errorf("a request must be HTTP, with up to %d KiB of headers, and arrive within %v", maxHeaderBytes>>10, patience)
	}
	request.Host = cmp.Or(request.Host, "localhost") // a browser always names one
	switch err := c.guard.Check(request, ""); {
	case errors.Is(err, webguard.ErrToken):
		return nil, nil, http.StatusUnauthorized, err
	case err != nil:
		return nil, nil, http.StatusForbidden, err
	case request.Method != http.MethodPost:
		return nil, nil, http.StatusMethodNotAllowed, errors.New("XML-RPC takes only POST; the web page is on the port that --panel names")
	case request.ContentLength > maxBodyBytes:
		return nil, nil, http.StatusRequestEntityTooLarge, errHuge
	case strings.EqualFold(request.Header.Get("Expect"), "100-continue") && request.ProtoAtLeast(1, 1): // as .NET asks
		_, _ = io.WriteString(c, "HTTP/1.1 100 Continue\r\n\r\n") // if it has gone, the read fails too
	}
	c.limit.N = 2 * maxBodyBytes // chunks take more than their content
	switch body, err = io.ReadAll(io.LimitReader(request.Body, maxBodyBytes+1)); {
	case len(body) > maxBodyBytes:
		return nil, nil, http.StatusRequestEntityTooLarge, errHuge
	case err != nil:
		return nil, nil, http.StatusBadRequest, fmt.Errorf("a request must be as long as it says, and arrive within %v", patience)
	}
	return request, body, http.StatusOK, nil
}

func (c *connection) refuse(status int, why error) {
	c.server.warn("refused a request on the XML-RPC port: " + why.Error())
	if c.write(status, responseOf(nil, why), true) == nil && c.SetDeadline(time.Now().Add(linger)) == nil {
		_, _ = io.Copy(io.Discard, c.Conn) // it is closed next, whatever happens
	}
}

// write sends head and body together and spelt as by fldigi, for clients that read only once.
func (c *connection) write(status int, body []byte, isLast bool) error {
	response := fmt.Appendf(nil, "HTTP/1.1 %d %s\r\nServer: markspace\r\nContent-Type: text/xml\r\n", status, http.StatusText(status))
	if isLast {
		response = append(response, "Connection: close\r\n"...)
	}
	if err := c.SetDeadline(time.Now().Add(patience)); err != nil {
		return err
	}
	_, err := c.Write(fmt.Appendf(response, "Content-length: %d\r\n\r\n%s", len(body), body))
	return err
}
