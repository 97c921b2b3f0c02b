package xmlrpc

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"markspace/internal/base/keyboard"
)

const (
	// maxDepth is twice that of the deepest call with a use: a list in a multicall.
	maxDepth = 32
	// maxElements holds the longest multicall, with parameters.
	maxElements = 32 * maxCalls
)

// An element is one of the XML, without its attributes, for which XML-RPC has no use.
type element struct {
	name     string
	text     []byte
	children []*element
}

// parseCall reads a methodCall. Each parameter is a string, int, float64, bool,
// []byte, []any, map[string]any or nil.
func parseCall(request []byte) (method string, params []any, err error) {
	document, err := parseXML(request)
	if err != nil {
		return "", nil, err
	}
	call := document.child("methodCall")
	if method = call.child("methodName").word(); method == "" || len(document.children) > 1 {
		return "", nil, errors.New("it must be one methodCall with a methodName")
	}
	for _, param := range call.child("params").children {
		value, err := param.child("value").value()
		if err != nil {
			return "", nil, err
		}
		params = append(params, value)
	}
	return method, params, nil
}

// parseXML returns the document, whose child is the root. It knows no entities but XML's own.
func parseXML(request []byte) (*element, error) {
	// Clients send UTF-8 or their Windows code page, whatever they declare.
	var text keyboard.Decoder
	decoder := xml.NewDecoder(strings.NewReader(strings.Map(hideControl, text.Decode(request)+text.Flush())))
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }

	open, count := []*element{{}}, 0
	for {
		token, err := decoder.Token()
		inner := open[len(open)-1]
		if errors.Is(err, io.EOF) { // within an element, the end is a syntax error
			return inner, nil
		} else if err != nil {
			return nil, fmt.Errorf("%.100s", err.Error()) // which may quote a huge name
		}
		switch token := token.(type) {
		case xml.StartElement:
			if count++; count > maxElements || len(open) > maxDepth {
				return nil, fmt.Errorf("it is over the limit of %d elements, or of %d within each other", maxElements, maxDepth)
			}
			child := &element{name: token.Name.Local}
			inner.children, open = append(inner.children, child), append(open, child)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			inner.text = append(inner.text, bytes.Map(restoreControl, token)...)
		case xml.Directive:
			return nil, errors.New("XML-RPC has no DOCTYPE; leave it out")
		}
	}
}

// XML forbids most control characters, but Python's library sends them raw, and clients
// written by hand may end the document with a NUL. They pass the decoder as the 32
// code points from firstStandIn, which Unicode keeps for a program's own use.
const firstStandIn = 0xFDD0

func hideControl(char rune) rune {
	if char < ' ' && char != '\t' && char != '\n' && char != '\r' {
		return firstStandIn + char
	}
	return char
}

func restoreControl(char rune) rune {
	if char >= firstStandIn && char < firstStandIn+' ' {
		return char - firstStandIn
	}
	return char
}

// child is the first of that name, or else an empty element.
func (e *element) child(name string) *element {
	for _, child := range e.children {
		if child.name == name {
			return child
		}
	}
	return &element{}
}

func (e *element) word() string { return string(bytes.TrimSpace(e.text)) }

// value reads a <value>. One that names no type is a string.
func (e *element) value() (any, error) {
	if e.name != "value" || len(e.children) > 1 {
		return nil, errors.New("each parameter, item and member must be one value")
	} else if len(e.children) == 0 {
		return string(e.text), nil
	}
	typed := e.children[0]
	switch typed.name {
	case "array":
		return typed.array()
	case "struct":
		return typed.members()
	}
	if value, ok := typed.scalar(); ok && len(typed.children) == 0 {
		return value, nil
	}
	return nil, fmt.Errorf("%.20q is no value of type %.20q", typed.text, typed.name)
}

func (e *element) scalar() (value any, ok bool) {
	switch e.name {
	case "string", "dateTime.iso8601":
		return string(e.text), true
	case "int", "i4", "i8":
		number, err := strconv.Atoi(e.word())
		return number, err == nil
	case "double":
		number, err := strconv.ParseFloat(e.word(), 64)
		return number, err == nil && !math.IsNaN(number) && !math.IsInf(number, 0)
	case "boolean":
		truth, err := strconv.ParseBool(e.word())
		return truth, err == nil
	case "base64":
		data, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(e.word()), ""))
		return data, err == nil
	}
	return nil, e.name == "nil"
}

func (e *element) array() (items []any, err error) {
	for _, child := range e.child("data").children {
		item, errItem := child.value()
		items, err = append(items, item), cmp.Or(err, errItem)
	}
	return items, err
}

func (e *element) members() (members map[string]any, err error) {
	members = map[string]any{}
	for _, child := range e.children {
		value, errValue := child.child("value").value()
		members[child.child("name").word()], err = value, cmp.Or(err, errValue)
	}
	return members, err
}
