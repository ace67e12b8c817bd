package service

import (
	"crypto/subtle"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// guard keeps out other sites that a user's browser visits, and all who lack the token.
func (s *Service) guard(r *http.Request) error {
	// Another site can make its own name point here, but not an address or localhost.
	host := strings.TrimSuffix((&url.URL{Host: r.Host}).Hostname(), ".")
	known := func(name string) bool { return strings.EqualFold(name, host) }
	if net.ParseIP(host) == nil && !known("localhost") && !slices.ContainsFunc(s.Hosts, known) {
		return refuse(http.StatusForbidden, "this server does not answer to the name %q: start it with --host for that", host)
	}
	if origin := r.Header.Get("Origin"); origin != "" && !strings.EqualFold(origin, "http://"+r.Host) && !strings.EqualFold(origin, "https://"+r.Host) {
		return refuse(http.StatusForbidden, "requests from the origin %q are refused", origin)
	}
	if !strings.HasPrefix(r.URL.Path, "/api/") {
		return nil
	}
	if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") && s.admits(token) {
		return nil
	}
	// A browser sends its cookies to all ports of a host, whichever of them has asked.
	site := r.Header.Get("Sec-Fetch-Site")
	if cookie, err := r.Cookie(cookieName(r)); err == nil && s.admits(cookie.Value) && site != "same-site" && site != "cross-site" {
		return nil
	}
	return refuse(http.StatusUnauthorized, "the token is missing or wrong: open the address that settle serve has printed, or send it as Authorization: Bearer")
}

func (s *Service) admits(token string) bool {
	return token != "" && subtle.ConstantTimeCompare([]byte(token), []byte(s.Token)) == 1
}

func cookieName(r *http.Request) string { return "settle" + (&url.URL{Host: r.Host}).Port() }

// signIn moves the token from the address into a cookie.
func (s *Service) signIn(w http.ResponseWriter, r *http.Request) {
	if s.admits(r.URL.Query().Get("token")) {
		http.SetCookie(w, &http.Cookie{Name: cookieName(r), Value: s.Token, Path: "/api/", HttpOnly: true, SameSite: http.SameSiteStrictMode})
	}
	http.Redirect(w, r, "/", http.StatusSeeOther)
}
