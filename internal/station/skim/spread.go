package skim

import (
	"cmp"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"markspace/internal/base/crash"
)

// spread runs jobs on all cores, the caller's among them. Jobs differ in length,
// so each goroutine takes the next when it is free. A panic in any is the caller's.
func spread(count int, job func(index int)) {
	var taken atomic.Int32
	work := func() error {
		for index := int(taken.Add(1)) - 1; index < count; index = int(taken.Add(1)) - 1 {
			job(index)
		}
		return nil
	}
	var others errgroup.Group
	for range min(count, runtime.GOMAXPROCS(0)) - 1 {
		others.Go(crash.Recover(work))
	}
	own := crash.Recover(work)()
	if err := cmp.Or(others.Wait(), own); err != nil {
		panic(err)
	}
}
