package xmlrpc

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"maps"
	"slices"
)

// faultCode is the one that fldigi gives for everything.
const faultCode = -1

// responseOf lays out a result or a fault as fldigi does, to the byte,
// since some loggers cut the answer out by searching for its tags.
func responseOf(result any, err error) []byte {
	head := []byte("<?xml version=\"1.0\"?>\r\n")
	if err != nil {
		return fmt.Appendf(head, "<methodResponse><fault>\r\n\t%s\r\n</fault></methodResponse>\r\n", appendValue(nil, faultOf(err)))
	}
	return fmt.Appendf(head, "<methodResponse><params><param>\r\n\t%s\r\n</param></params></methodResponse>\r\n", appendValue(nil, result))
}

func faultOf(err error) map[string]any {
	return map[string]any{"faultCode": faultCode, "faultString": err.Error()}
}

// An encoded value has been through appendValue already.
type encoded []byte

// appendValue writes any type that parseCall reads. A string has no tag of its
// own, which CQRLOG would take for part of it; and nothing is an empty string.
func appendValue(dst []byte, value any) []byte {
	if done, isDone := value.(encoded); isDone {
		return append(dst, done...)
	}
	dst = append(dst, "<value>"...)
	switch value := value.(type) {
	case string:
		dst = appendEscaped(dst, value)
	case int:
		dst = fmt.Appendf(dst, "<i4>%d</i4>", value)
	case float64:
		dst = fmt.Appendf(dst, "<double>%f</double>", value)
	case bool:
		dst = fmt.Appendf(dst, "<boolean>%d</boolean>", map[bool]int{true: 1}[value])
	case []byte:
		dst = fmt.Appendf(dst, "<base64>%s</base64>", base64.StdEncoding.EncodeToString(value))
	case []any:
		dst = append(dst, "<array><data>"...)
		for _, item := range value {
			dst = appendValue(dst, item)
		}
		dst = append(dst, "</data></array>"...)
	case map[string]any:
		dst = append(dst, "<struct>"...)
		for _, name := range slices.Sorted(maps.Keys(value)) {
			dst = append(appendEscaped(append(dst, "<member><name>"...), name), "</name>"...)
			dst = append(appendValue(dst, value[name]), "</member>"...)
		}
		dst = append(dst, "</struct>"...)
	}
	return append(dst, "</value>"...)
}

// appendEscaped puts U+FFFD for what XML cannot hold at all.
func appendEscaped(dst []byte, text string) []byte {
	buffer := bytes.NewBuffer(dst)
	_ = xml.EscapeText(buffer, []byte(text)) // a Buffer cannot fail
	return buffer.Bytes()
}
