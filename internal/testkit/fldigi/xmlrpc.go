package fldigi

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"net/http"

	"markspace/internal/base/crash"
	"markspace/internal/testkit/channel"
)

func (f *Fldigi) set(method string, params ...any) error {
	_, err := f.call(method, params...)
	return err
}

// call plays silence during a request, as fldigi answers only while audio flows.
func (f *Fldigi) call(method string, params ...any) (result string, err error) {
	answered := make(chan struct{})
	go func() {
		defer crash.Guard()
		defer close(answered)
		result, err = f.request(method, params...)
	}()
	for {
		errPlay := f.play(channel.Silence(0.2, Rate))
		select {
		case <-answered:
			return result, cmp.Or(err, errPlay)
		default:
		}
	}
}

// request makes an XML-RPC request, and returns the text of its one result.
func (f *Fldigi) request(method string, params ...any) (string, error) {
	request := bytes.NewBufferString(`<?xml version="1.0"?><methodCall><methodName>` + method + "</methodName><params>")
	for _, param := range params {
		kind := fmt.Sprintf("%T", param)
		if on, isBool := param.(bool); isBool {
			kind, param = "boolean", map[bool]int{true: 1}[on]
		}
		fmt.Fprintf(request, "<param><value><%s>%v</%[1]s></value></param>", kind, param)
	}
	request.WriteString("</params></methodCall>")
	post, err := http.NewRequestWithContext(f.ctx, http.MethodPost, f.url, request)
	if err != nil {
		return "", err
	}
	post.Header.Set("Content-Type", "text/xml")
	response, err := (&http.Client{Timeout: patience}).Do(post)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	var result struct {
		Value struct {
			Typed string `xml:",any"`
			Plain string `xml:",chardata"` // a string needs no type
		} `xml:"params>param>value"`
		Fault *struct{} `xml:"fault"`
	}
	if err = xml.NewDecoder(response.Body).Decode(&result); err == nil && result.Fault != nil {
		err = fmt.Errorf("fldigi refused %s", method)
	}
	return cmp.Or(result.Value.Typed, result.Value.Plain), err
}
