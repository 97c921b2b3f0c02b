package panel

import (
	"cmp"
	"crypto/rand"
	"crypto/subtle"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"strconv"
	"strings"
)

// contentPolicy lets the page load its own files and nothing else, and lets no
// other page frame it.
const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"

// A guard keeps strangers, and other web sites that the user has open, from
// retuning or keying the radio.
type guard struct {
	address *net.TCPAddr
	token   string // empty on loopback, which only this machine can reach
}

func newGuard(address *net.TCPAddr, token string) guard {
	if address.IP.IsLoopback() {
		return guard{address: address}
	}
	return guard{address: address, token: cmp.Or(token, rand.Text())}
}

func (g guard) link() string {
	host := g.address.IP.String()
	if name, err := os.Hostname(); err == nil && g.address.IP.IsUnspecified() {
		host = name
	}
	link := url.URL{Scheme: "http", Host: net.JoinHostPort(host, strconv.Itoa(g.address.Port)), Path: "/"}
	if g.token != "" {
		link.RawQuery = "token=" + g.token
	}
	return link.String()
}

func (g guard) protect(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", contentPolicy)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "same-origin")
		w.Header().Set("Cross-Origin-Resource-Policy", "same-origin")
		w.Header().Set("Cache-Control", "no-store")
		switch {
		case g.token == "" && !isLoopbackName(r.Host):
			// Another site can point its own name at 127.0.0.1, but cannot hide that name.
			refuse(w, http.StatusForbidden, "the panel answers only to localhost; to reach it by another name, give --panel a host")
		case isFromAnotherSite(r):
			refuse(w, http.StatusForbidden, "another web site may not use the panel")
		case g.token != "" && !g.admit(w, r):
			refuse(w, http.StatusUnauthorized, "the token is missing or old; open the link that markspace printed when it started")
		default:
			next.ServeHTTP(w, r)
		}
	})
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

// admit looks for the token in the link, in a header or in the cookie, which
// it sets so that the page's own requests get in too.
func (g guard) admit(w http.ResponseWriter, r *http.Request) bool {
	name := fmt.Sprintf("markspace-%d", g.address.Port) // cookies are shared between ports
	inLink := r.URL.Query().Get("token")
	offered := cmp.Or(inLink, strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer "))
	if cookie, err := r.Cookie(name); offered == "" && err == nil {
		offered = cookie.Value
	}
	admitted := subtle.ConstantTimeCompare([]byte(offered), []byte(g.token)) == 1
	if admitted && inLink != "" {
		http.SetCookie(w, &http.Cookie{Name: name, Value: g.token, Path: "/", HttpOnly: true, SameSite: http.SameSiteStrictMode})
	}
	return admitted
}
