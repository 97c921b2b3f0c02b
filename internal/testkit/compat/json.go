package compat

import (
	"cmp"
	"encoding"
	"reflect"
	"strings"
)

// JSONFields lists the fields that an object can have in JSON, such as
// "status.box.connected boolean". It takes a struct's from its type, so that
// those which are left out at the moment count too.
func JSONFields(name string, object any) []string {
	return fieldsOf(name, reflect.ValueOf(object), "")
}

func fieldsOf(path string, value reflect.Value, note string) []string {
	switch value.Kind() {
	case reflect.Interface:
		return fieldsOf(path, value.Elem(), note)
	case reflect.Pointer:
		return fieldsOf(path, reflect.Zero(value.Type().Elem()), note+", or null")
	}
	kind := kindInJSON(value.Type())
	items := []string{path + " " + kind + note}
	switch {
	case value.Kind() == reflect.Map:
		for key, element := range value.Seq2() {
			items = append(items, fieldsOf(path+"."+key.String(), element, "")...)
		}
	case kind == "list":
		items = append(items, fieldsOf(path+"[]", reflect.Zero(value.Type().Elem()), "")...)
	case kind == "object":
		items = append(items, fieldsOfStruct(path, value)...)
	}
	return items
}

func fieldsOfStruct(path string, value reflect.Value) (items []string) {
	for _, field := range reflect.VisibleFields(value.Type()) {
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		if !field.IsExported() || field.Anonymous || name == "-" {
			continue
		}
		note := ""
		member, err := value.FieldByIndexErr(field.Index)
		if err != nil { // it is of an embedded pointer, which is nil
			member = reflect.Zero(field.Type)
		}
		if err != nil || strings.Contains(options, "omit") {
			note = ", or left out"
		}
		items = append(items, fieldsOf(path+"."+cmp.Or(name, field.Name), member, note)...)
	}
	return items
}

func kindInJSON(of reflect.Type) string {
	switch zero := reflect.Zero(of); {
	case of.Kind() == reflect.String || of.Implements(reflect.TypeFor[encoding.TextMarshaler]()):
		return "string"
	case of.Kind() == reflect.Bool:
		return "boolean"
	case zero.CanInt() || zero.CanUint():
		return "integer"
	case zero.CanFloat():
		return "number"
	case of.Kind() == reflect.Struct || of.Kind() == reflect.Map:
		return "object"
	case of.Kind() == reflect.Slice:
		return "list"
	}
	return of.String()
}
