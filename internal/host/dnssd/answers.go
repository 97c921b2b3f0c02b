package dnssd

import (
	"slices"

	dns "golang.org/x/net/dns/dnsmessage"
)

func response(answers []dns.Resource, additionals ...dns.Resource) dns.Message {
	return dns.Message{Header: dns.Header{Response: true, Authoritative: true}, Answers: answers, Additionals: additionals}
}

// canAnswer reports whether a query asks for a record of ours that it does not list as known (RFC 6762, 7.1).
func (s service) canAnswer(query dns.Message, l *link) bool {
	return slices.ContainsFunc(append(s.records(l.addresses), s.noOtherAddresses(l.addresses)), func(ours dns.Resource) bool {
		return asksFor(query, ours) && !slices.ContainsFunc(query.Answers, func(known dns.Resource) bool {
			return sameRecord(known, ours) && known.Header.TTL >= lifetime/2
		})
	})
}

func asksFor(query dns.Message, record dns.Resource) bool {
	kind := record.Header.Type
	return slices.ContainsFunc(query.Questions, func(question dns.Question) bool {
		return sameName(question.Name, record.Header.Name) && (question.Type == kind || question.Type == dns.TypeALL || kind == typeNSEC)
	})
}

// plainAnswer is for a client that asks once from a port of its own, as many apps do (RFC 6762, 6.7).
func (s service) plainAnswer(query dns.Message, l *link) dns.Message {
	answer := response(nil)
	answer.ID, answer.Questions = query.ID, query.Questions
	for _, ours := range s.records(l.addresses) {
		ours.Header.Class, ours.Header.TTL = dns.ClassINET, plainDNSLifetime
		if asksFor(query, ours) {
			answer.Answers = append(answer.Answers, ours)
		} else if ours.Header.Type != dns.TypePTR {
			answer.Additionals = append(answer.Additionals, ours)
		}
	}
	return answer
}
