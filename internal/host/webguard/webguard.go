// Package webguard keeps strangers, and the web sites that the user has open,
// from retuning or keying the radio through a port that speaks HTTP.
package webguard

import (
	"cmp"
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"net"
	"net/http"
	"net/url"
	"os"
	"strconv"
	"strings"
)

// The reasons for which a request is refused.
var (
	ErrForeignName = errors.New("only the name localhost is answered")
	ErrAnotherSite = errors.New("a web page may not use this port")
	ErrToken       = errors.New("the token is missing or old; use the address that markspace printed when it started")
)

// A Guard judges the requests that come to one address.
type Guard struct {
	Address *net.TCPAddr
	Token   string // empty on loopback, which only this machine can reach
}

// New makes a Guard. Beyond loopback it asks for the token, or for a random one if that is empty.
func New(address *net.TCPAddr, token string) Guard {
	if address.IP.IsLoopback() {
		return Guard{Address: address}
	}
	return Guard{Address: address, Token: cmp.Or(token, rand.Text())}
}

// Link is the address of a path, with the token if one is needed.
func (g Guard) Link(path string) string {
	host := g.Address.IP.String()
	if name, err := os.Hostname(); err == nil && g.Address.IP.IsUnspecified() {
		host = name
	}
	link := url.URL{Scheme: "http", Host: net.JoinHostPort(host, strconv.Itoa(g.Address.Port)), Path: path}
	if g.Token != "" {
		link.RawQuery = "token=" + g.Token
	}
	return link.String()
}

// Check returns nil, or why the request is refused. The token may be in the link
// or in a header; failing those, the one from the caller's cookie counts.
func (g Guard) Check(r *http.Request, inCookie string) error {
	offered := cmp.Or(r.URL.Query().Get("token"), strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer "), inCookie)
	switch {
	case g.Token == "" && !isLoopbackName(r.Host):
		// Another site can point its own name at 127.0.0.1, but cannot hide that name.
		return ErrForeignName
	case isFromAnotherSite(r):
		return ErrAnotherSite
	case g.Token != "" && subtle.ConstantTimeCompare([]byte(offered), []byte(g.Token)) != 1:
		return ErrToken
	}
	return nil
}

func isLoopbackName(hostAndPort string) bool {
	name := (&url.URL{Host: hostAndPort}).Hostname()
	return strings.EqualFold(name, "localhost") || net.ParseIP(name).IsLoopback()
}

// isFromAnotherSite goes by Origin, which a browser sends with every request
// that could change something and no page can forge.
func isFromAnotherSite(r *http.Request) bool {
	origin := r.Header.Get("Origin")
	from, err := url.Parse(origin)
	return origin != "" && (err != nil || !strings.EqualFold(from.Host, r.Host))
}
