package panel

import (
	"errors"
	"fmt"
	"net/http"

	"markspace/internal/host/webguard"
)

// contentPolicy lets the page load its own files and nothing else, and lets no
// other page frame it.
const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"

// A guard adds what a browser needs: the headers that confine the page, and a
// cookie, so that the page's own requests get in too.
type guard struct{ webguard.Guard }

func (g guard) protect(next http.Handler) http.Handler {
	cookieName := fmt.Sprintf("markspace-%d", g.Address.Port) // cookies are shared between ports
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", contentPolicy)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "same-origin")
		w.Header().Set("Cross-Origin-Resource-Policy", "same-origin")
		w.Header().Set("Cache-Control", "no-store")
		var inCookie string
		if cookie, err := r.Cookie(cookieName); err == nil {
			inCookie = cookie.Value
		}
		switch err := g.Check(r, inCookie); {
		case errors.Is(err, webguard.ErrForeignName):
			refuse(w, http.StatusForbidden, "the panel answers only to localhost; to reach it by another name, give --panel a host")
		case errors.Is(err, webguard.ErrAnotherSite):
			refuse(w, http.StatusForbidden, "another web site may not use the panel")
		case err != nil:
			refuse(w, http.StatusUnauthorized, "the token is missing or old; open the link that markspace printed when it started")
		default:
			if g.Token != "" && r.URL.Query().Get("token") != "" {
				http.SetCookie(w, &http.Cookie{Name: cookieName, Value: g.Token, Path: "/", HttpOnly: true, SameSite: http.SameSiteStrictMode})
			}
			next.ServeHTTP(w, r)
		}
	})
}
