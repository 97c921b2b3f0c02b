//go:build !unix

package tnc

func refuseSuspension() {}
